/**
 * Cuts text into declarations, each a list of tokens. This is where CSPm's context rules live: which line
 * breaks end a declaration, and which angle brackets delimit a sequence.
 */
import { collecting, ScriptError, syntaxError } from '../base/diagnostic.js';
import { awaitsArgument } from './properties.js';
import { endOfComment } from './quote.js';
import type { Source, Span } from './source.js';
import {
  ABSORBS_NEXT_NEWLINE,
  ABSORBS_PREVIOUS_NEWLINE,
  ASCII_SPELLINGS,
  BRACKETS,
  ENDS_OPERAND,
  KEYWORDS,
  SYMBOLS,
  type Token,
} from './tokens.js';

const MAX_NESTING = 20_000;
const MAX_DECLARATION_TOKENS = 1_000_000;

const longestFirst = [...SYMBOLS].sort((a, b) => b.length - a.length);
const symbols = longestFirst.map((symbol) =>
  symbol === '(|' ? '\\(\\|(?=\\s)' : symbol.replace(/\W/g, '\\$&'),
);
const word = String.raw`[A-Za-z]\w*'*`;
const PATTERNS: [string, string][] = [
  ['<name>', `${word}(?:::${word})*`],
  ['<number>', String.raw`\d+`],
  ['<char>', String.raw`'(?:[^'\\\n]|\\[^\n]\w*|[\ud800-\udbff].)'`],
  ['<string>', String.raw`"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"`],
  ['<refines>', String.raw`\[(?:T|[FRV]D?)=`],
  ['<property>', String.raw`:\s*\[[A-Za-z\s-]+(?:\[[A-Za-z\s]*\]\s*)?\](?:[ \t]*:(?!\s*\[))?`],
  ['', symbols.join('|')],
];
const TOKEN = new RegExp(PATTERNS.map(([, pattern]) => `(${pattern})`).join('|'), 'y');
/** Unlike other strings, a formula may go on to further lines, if they are indented. */
const FORMULA = /"(?:[^"\n]|\n(?=[ \t]))*"/y;
const BLANK = /[\s\u200b]+|--[^\n]*/y;
/** To FDR this is a comment, but to ProB it is an assertion. */
const PRAGMA = /^\{-#\s*(assert\w*)/i;
/** After these, a `>` inside a sequence cannot be its end. */
const COMPARAND = /[ \t]*(?!(?:and|or|then|else|within|exports|endmodule)\b)[A-Za-z\d#]/y;
const KEYWORD_SET = new Set(KEYWORDS);
const STANDS_ALONE = new Set(['exports', 'endmodule']);

export function tokenise(
  { source, start, end }: Span,
  errors: ScriptError[],
  warnings: ScriptError[],
): Token[][] {
  const lexer = new Lexer(source, errors, warnings, start, end);
  collecting(errors, () => lexer.run());
  return lexer.declarations;
}

class Lexer {
  readonly declarations: Token[][] = [];
  private tokens: Token[] = [];
  private open: string[] = [];
  /** How many `let`s and timed sections are open. Inside them a line break separates local declarations. */
  private blocks = 0;
  private timedPending = false;
  private faulty = false;

  constructor(
    private readonly source: Source,
    private readonly errors: ScriptError[],
    private readonly warnings: ScriptError[],
    private offset: number,
    private readonly end: number,
  ) {}

  run(): void {
    for (;;) {
      const brokeLine = this.skipBlanks();
      if (this.offset >= this.end) return this.endDeclaration();
      const token = this.scan(brokeLine);
      if (!token) continue;
      const previous = this.tokens.at(-1);
      if (previous && (STANDS_ALONE.has(token.kind) || STANDS_ALONE.has(previous.kind)))
        this.endDeclaration();
      else if (previous && brokeLine && this.separates(previous, token)) {
        if (this.blocks === 0) this.endDeclaration();
        else this.tokens.push({ ...token, kind: '<newline>', end: token.start });
      }
      this.add(token);
    }
  }

  private separates(previous: Token, next: Token): boolean {
    if (previous.kind === '<property>' && awaitsArgument(previous, next)) return false;
    return !ABSORBS_NEXT_NEWLINE.has(previous.kind) && !ABSORBS_PREVIOUS_NEWLINE.has(next.kind);
  }

  private endDeclaration(): void {
    if (this.tokens.length > 0 && !this.faulty) this.declarations.push(this.tokens);
    this.tokens = [];
    this.open = [];
    this.blocks = 0;
    this.faulty = this.timedPending = false;
  }

  private add(token: Token): void {
    const { kind } = token;
    const inner = this.open.at(-1);
    if (kind === 'Timed') this.timedPending = true;
    if (kind === '{' && this.timedPending && ['Timed', ')'].includes(this.tokens.at(-1)!.kind)) {
      this.timedPending = false;
      this.open.push('Timed');
      this.blocks++;
    } else if (BRACKETS.has(kind)) {
      this.open.push(kind);
      if (kind === 'let') this.blocks++;
    } else if (inner && (inner === 'Timed' ? kind === '}' : BRACKETS.get(inner)!.includes(kind))) {
      this.open.pop();
      if (inner === 'let' || inner === 'Timed') this.blocks--;
    }
    this.tokens.push(token);
    if (this.open.length > MAX_NESTING) {
      throw new ScriptError('limit', `brackets are nested deeper than the limit of ${MAX_NESTING}`, token);
    }
    if (this.tokens.length > MAX_DECLARATION_TOKENS) {
      const message = `this declaration is longer than the limit of ${MAX_DECLARATION_TOKENS} tokens`;
      throw new ScriptError('limit', message, this.tokens[0]);
    }
  }

  /** Skips space and comments, and says whether they held a line break. */
  private skipBlanks(): boolean {
    const { text } = this.source;
    let brokeLine = false;
    for (;;) {
      const start = (BLANK.lastIndex = this.offset);
      if (BLANK.test(text)) this.offset = BLANK.lastIndex;
      else if (text.startsWith('{-', start)) this.skipBlockComment();
      else return brokeLine;
      brokeLine ||= text.slice(start, this.offset).includes('\n');
    }
  }

  private skipBlockComment(): void {
    const { text } = this.source;
    const start = this.offset;
    const end = endOfComment(text, start);
    if (end === undefined) {
      const hint = /\d/.test(text[start + 2] ?? '') ? '; for a set that starts below zero, write { -' : '';
      throw syntaxError(`this comment is never closed with -}${hint}`, this.source.span(start, start + 2));
    }
    this.offset = end;
    const pragma = PRAGMA.exec(text.slice(start, this.offset))?.[1];
    if (pragma) this.warnings.push(skippedPragma(pragma, this.source.span(start, this.offset)));
  }

  private scan(brokeLine: boolean): Token | undefined {
    const { source } = this;
    const start = (TOKEN.lastIndex = FORMULA.lastIndex = this.offset);
    if (this.tokens.at(-3)?.kind === '|=' && FORMULA.test(source.text))
      return { kind: '<string>', source, start, end: (this.offset = FORMULA.lastIndex) };
    const match = TOKEN.exec(source.text);
    if (!match) return this.rejectCharacter();
    // Inside a formula, the bracket that ends an event is no part of it.
    let spelling = match[0].slice(0, this.end - start);
    let kind = PATTERNS[match.indexOf(match[0], 1) - 1][0] || spelling;
    if (KEYWORD_SET.has(spelling)) kind = spelling;
    if (kind === '<' && (brokeLine || !ENDS_OPERAND.has(this.tokens.at(-1)?.kind ?? ''))) kind = '<open>';
    if (spelling[0] === '>' && this.closesSequence(start)) {
      kind = '<close>';
      spelling = '>';
    }
    this.offset = start + spelling.length;
    return { kind, source, start, end: this.offset };
  }

  private closesSequence(start: number): boolean {
    if (this.open.at(-1) !== '<open>') return false;
    const { text } = this.source;
    if (text[start + 1] === '=') return text[start + 2] === '=' || text[start + 2] === '>';
    COMPARAND.lastIndex = start + 1;
    return !COMPARAND.test(text);
  }

  private rejectCharacter(): undefined {
    const point = this.source.text.codePointAt(this.offset)!;
    const char = String.fromCodePoint(point);
    const at = this.source.span(this.offset, (this.offset += char.length));
    if (!this.faulty)
      this.errors.push(
        syntaxError(
          explainCharacter(char, point, this.source.text.slice(Math.max(0, at.start - 4), at.end + 4)),
          at,
        ),
      );
    this.faulty = true;
    // An operator in its place keeps a line break next to it from starting a declaration of leftovers.
    this.tokens.push({ ...at, kind: /["'”’⟩✓∅]/.test(char) ? '<name>' : '+' });
    return undefined;
  }
}

function skippedPragma(name: string, at: Span): ScriptError {
  const advice = /_ltl$/i.test(name) ? ': to check it, write assert MAIN |= LTL: "..."' : '';
  return new ScriptError(
    'skipped-pragma',
    `ProB's ${name} is a comment here, so it is not checked${advice}`,
    at,
  );
}

function explainCharacter(char: string, point: number, around: string): string {
  const ascii = ASCII_SPELLINGS.get(char);
  if (ascii) return `${char} is not CSPm: write ${ascii}`;
  if (char === '"') return 'this string is not closed on its line';
  if (char === "'") return "single quotes hold one character, as in 'a'; a string takes double quotes";
  if (/\|\s*~|~\s*\|/.test(around) && char === '~') return 'internal choice is written |~|, with no space';
  if (/\p{L}/u.test(char))
    return `names are written in ASCII letters, digits and underscores, so not with ${char}`;
  const shown = /\p{C}/u.test(char) ? `U+${point.toString(16).toUpperCase().padStart(4, '0')}` : char;
  return `the character ${shown} has no meaning in CSPm`;
}
