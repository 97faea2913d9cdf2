/** The place where a declaration stops matching, and the questions that decide which advice is right there. */
import { textOf } from './source.js';
import { BRACKETS, ENDS_OPERAND, type Token } from './tokens.js';

/** How many of some kinds of token the grammar can follow: all of them and one more if they match in full. */
export type ViablePrefix = (kinds: readonly string[]) => number;

export type Sort = 'process' | 'boolean' | 'set';

/** Each question parses the declaration again, and people do not write declarations of more tokens than this. */
const LONGEST = 2000;

export const CLOSERS = new Set([...BRACKETS.values()].flat());
const SEPARATORS = /^(=|,|@|if|then|else|assert|<newline>|<refines>)$/;
const OF_PROCESSES = /^(->|&|;|\[\]|\|~\||\|\|\||\[>|\/\\|\\|\[\[|\]\]|\[\||\|\]|STOP|SKIP)$/;
const OF_BOOLEANS = /^([=!<>]=|<|>|and|or|not|[Tt]rue|[Ff]alse)$/;

export class Fault {
  /** There is none if the declaration ends too soon. */
  readonly token?: Token;
  readonly previous?: Token;
  /** The innermost bracket, `if` or `then` that is open. */
  readonly open?: Token;
  /** The kinds of the tokens up to a little after the fault, with ^^ before the one at fault. */
  readonly shape: string;
  private readonly kinds: string[];

  constructor(
    readonly tokens: readonly Token[],
    readonly position: number,
    private readonly reach: ViablePrefix,
  ) {
    this.token = tokens[position];
    this.previous = tokens[position - 1];
    this.open = innermostOpen(tokens.slice(0, position));
    this.kinds = position < LONGEST ? tokens.slice(0, position + 8).map(({ kind }) => kind) : [];
    this.shape = this.kinds.map((kind, i) => (i === position ? `^^ ${kind}` : kind)).join(' ');
  }

  get followsOperand(): boolean {
    return !this.startsOperand(this.position);
  }

  startsOperand(index: number): boolean {
    return !ENDS_OPERAND.has(this.tokens[index - 1]?.kind);
  }

  /** Whether a token of this kind could stand at the fault. */
  allows(kind: string): boolean {
    return this.kinds.length > 0 && this.reach([...this.kinds.slice(0, this.position), kind]) > this.position;
  }

  /** Whether one token in place of those `from` up to `to` would get past the fault and the token after. */
  isMendedBy(kind: string, from = this.position, to = from + 1): boolean {
    const { kinds, position } = this;
    const past = from + 1 + Math.max(0, position - to);
    return kinds.length > 0 && this.reach(kinds.toSpliced(from, to - from, kind)) > past;
  }

  /** What an operator at the fault seems to stand between. The grammar does not tell processes from values. */
  get sort(): Sort | undefined {
    if (this.open?.kind === 'if') return 'boolean';
    const telling = [...this.beside(-1), ...this.beside(1)]
      .map(textOf)
      .find((text) => OF_PROCESSES.test(text) || OF_BOOLEANS.test(text));
    if (telling) return OF_PROCESSES.test(telling) ? 'process' : 'boolean';
    return /\} \^\^|\^\^ \S+ \{/.test(this.shape) ? 'set' : undefined;
  }

  /** The rest of the expression on one side of the fault, nearest first, without what is in arguments and sets. */
  beside(step: 1 | -1): Token[] {
    const { tokens, position } = this;
    const groups: Token[][] = [[]];
    const inner: Token[] = [];
    for (let i = position + step; tokens[i] && Math.abs(i - position) < LONGEST; i += step) {
      const { kind } = tokens[i];
      const depth = step * (Number(BRACKETS.has(kind)) - Number(CLOSERS.has(kind)));
      if (groups.length === 1 && (depth < 0 || SEPARATORS.test(kind))) break;
      if (depth < 0) {
        const group = groups.pop()!;
        const entry = inner.pop()!;
        const opener = step > 0 ? entry : tokens[i];
        if (opener.kind === '(' && this.startsOperand(tokens.indexOf(opener))) groups.at(-1)!.push(...group);
      }
      groups.at(-1)!.push(tokens[i]);
      if (depth > 0) {
        groups.push([]);
        inner.push(tokens[i]);
      }
    }
    return groups[0];
  }
}

export function closersOf(kind: string): string[] | undefined {
  return kind === 'if' ? ['then'] : kind === 'then' ? ['else'] : BRACKETS.get(kind);
}

function innermostOpen(tokens: readonly Token[]): Token | undefined {
  const open: Token[] = [];
  for (const token of tokens) {
    if (closersOf(open.at(-1)?.kind ?? '')?.includes(token.kind)) open.pop();
    if (closersOf(token.kind)) open.push(token);
  }
  return open.at(-1);
}
