/** Says why tokens do not match the grammar, from the token at fault and the brackets open there. */
import type { ScriptError } from '../base/diagnostic.js';
import { commonMistakeIn } from './common-mistakes.js';
import { lineOf, quote, syntaxError } from './source.js';
import { BRACKETS, ENDS_OPERAND, KEYWORDS, type Token } from './tokens.js';

const CLOSERS = new Set([...BRACKETS.values()].flat());
const DECLARERS = ['channel', 'datatype', 'subtype', 'nametype', 'assert', 'module', 'instance'];

export function explainMismatch(tokens: readonly Token[], position: number): ScriptError {
  const [first] = tokens;
  const previous = tokens[position - 1];
  const token = tokens[position];
  const before = tokens.slice(0, position);
  const open = innermostOpen(before);
  const complete = previous !== undefined && ENDS_OPERAND.has(previous.kind);
  if (first.kind === 'include')
    return syntaxError('include takes a file name in double quotes', token ?? first);
  if (!token || token.kind === '<newline>') {
    if (!complete) return syntaxError(`something is missing after '${quote(previous)}'`, previous);
    return open ? unclosed(open) : explainUnfinished(tokens);
  }
  const found = `'${quote(token)}'`;
  const mistake = commonMistakeIn(tokens, position);
  if (mistake) return syntaxError(`unexpected ${found}: ${mistake}`, token);
  if (CLOSERS.has(token.kind) && complete) {
    if (!open) return syntaxError(`${found} closes nothing`, token);
    return syntaxError(`unexpected ${found}: ${awaited(open)}`, token);
  }
  if (previous && !complete && lineOf(previous) < lineOf(token) && DECLARERS.includes(token.kind)) {
    return syntaxError(`something is missing after '${quote(previous)}'`, previous);
  }
  return syntaxError(`unexpected ${found}${hint(before, token, open)}`, token);
}

function hint(before: readonly Token[], token: Token, open: Token | undefined): string {
  const previous = before.at(-1);
  const isDeclarer = ['channel', 'datatype', 'nametype'].includes(previous?.kind ?? '');
  if (KEYWORDS.includes(token.kind) && (isDeclarer || DECLARERS.includes(token.kind))) {
    return ': it is a keyword, so it cannot be a name';
  }
  if (!previous) return ' at the start of a declaration';
  if (token.kind === '=') {
    const lineStart = before.findIndex((other) => lineOf(other) === lineOf(token));
    const last = before[lineStart - 1];
    if (last && last.kind !== '<newline>' && before[lineStart].kind === '<name>') {
      return `: line ${lineOf(last)} ends with '${quote(last)}', so this line continues it`;
    }
    return ': to compare two values, write ==';
  }
  if (token.kind === '||')
    return ': parallel needs alphabets, as in P [A || B] Q, or write P [| A |] Q or P ||| Q';
  if (token.kind === '|' && !open) return ': choice is written [] or |~|';
  if (token.kind === '<-' && before.at(-1)?.end === token.start)
    return ': to compare with a negative, write < -';
  if (token.kind === '=>') return ': a prefix is written with ->';
  if (!ENDS_OPERAND.has(previous.kind)) return ` after '${quote(previous)}'`;
  if (open?.kind === 'if' || open?.kind === 'then') return `: ${awaited(open)}`;
  return ENDS_OPERAND.has(token.kind) ? `: an operator or a comma is missing after '${quote(previous)}'` : '';
}

function explainUnfinished(tokens: readonly Token[]): ScriptError {
  const [first] = tokens;
  if (first.kind === 'assert') {
    return syntaxError(
      'an assertion needs a claim, such as Spec [T= Impl, P :[deadlock free] or N > 0',
      first,
    );
  }
  if (tokens.some((token) => token.kind === '=') || KEYWORDS.includes(first.kind)) {
    return syntaxError(`something is missing after '${quote(tokens.at(-1)!)}'`, tokens.at(-1)!);
  }
  const continuation = ['(', '{', '{|', '<open>', '-', '#'].includes(first.kind)
    ? `; a line that starts with '${quote(first)}' does not continue the one above`
    : '';
  return syntaxError(`this is not a declaration: a definition needs '='${continuation}`, first);
}

function closersOf(kind: string): string[] | undefined {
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

function closerOf(open: Token): string {
  return closersOf(open.kind)![0].replace('<close>', '>');
}

function awaited(open: Token): string {
  return `the '${quote(open)}' on line ${lineOf(open)} still needs its '${closerOf(open)}'`;
}

function unclosed(open: Token): ScriptError {
  return syntaxError(`this '${quote(open)}' has no matching '${closerOf(open)}'`, open);
}
