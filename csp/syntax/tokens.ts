import type { Span } from './source.js';

const words = (text: string): string[] => text.trim().split(/\s+/);

export const KEYWORDS = words(`
  and or not if then else let within true false channel datatype subtype nametype external transparent
  assert print include module exports endmodule instance Timed`);

export const DECLARERS = words('channel datatype subtype nametype assert include module instance');

/** Operators that stand between two operands, so a line may both end and start with them. */
const INFIX = words(String.raw`
  + * / % ^ == != <= >= . .. ? ! $ & -> <- <-> ; [> /\ /+ +\ [] [+ +] |~| [| |] |> ||| || \ |\ @@ @ | |=
  [ ] = , : :: => =>*`);

export const SYMBOLS = [...INFIX, ...words('- # < > _ ( ) { } {| |} (| |) [[ ]]')];

/** Tokens whose text varies, and the two that angle brackets become around a sequence. */
const CLASSES = words('<name> <number> <char> <string> <refines> <property> <newline> <open> <close>');

const CODES = new Map(
  [...KEYWORDS, ...SYMBOLS, ...CLASSES].map((kind, i) => [kind, String.fromCharCode(0x100 + i)]),
);

/** The one character that stands for a kind of token in the text that the grammar matches. */
export function codeOf(kind: string): string {
  const code = CODES.get(kind);
  if (code === undefined) throw new Error(`no token is spelt ${kind}`);
  return code;
}

export interface Token extends Span {
  /** The spelling of a keyword or symbol, or a class such as `<name>`. */
  readonly kind: string;
}

const LITERALS = words('<number> <char> <string> true false _');
const CLOSERS = words(') } |} |) ]] <close>');

export const ENDS_OPERAND = new Set(['<name>', ...LITERALS, ...CLOSERS]);

/** A line break after one of these does not end the declaration. */
export const ABSORBS_NEXT_NEWLINE = new Set([
  ...INFIX,
  ...words('- # < ( { {| (| [[ <open> <refines>'),
  ...KEYWORDS.filter((word) => !words('true false exports endmodule').includes(word)),
]);

/** Nor does a line break before one of these. */
export const ABSORBS_PREVIOUS_NEWLINE = new Set([
  ...INFIX,
  ...LITERALS,
  ...CLOSERS,
  ...words('> [[ <refines> <property> and or not if then else let within'),
]);

/** Each opening bracket, with the tokens that may close it. */
export const BRACKETS = new Map([
  ['(', [')']],
  ['{', ['}']],
  ['{|', ['|}']],
  ['(|', ['|)']],
  ['[', [']']],
  ['[[', [']]']],
  ['[|', ['|]', '|>']],
  ['[+', ['+]']],
  ['/+', ['+\\']],
  ['<open>', ['<close>']],
  ['let', ['within']],
]);

/** The ASCII for symbols that get pasted from papers and word processors. */
export const ASCII_SPELLINGS = new Map(
  Object.entries({
    '->': '→⟶↦',
    '<-': '←⟵',
    'member(x, S), or x <- S in a generator': '∈',
    '<->': '↔',
    '=>': '⇒',
    '[]': '□◻☐◽▫⬜',
    '|~|': '⊓Π',
    '[T=, [F= or [FD=': '⊑',
    '|||': '⦀⫴',
    '[| A |] or [A || B]': '∥‖',
    '/\\': '△∆Δ',
    '[>': '▷⊳',
    '\\': '∖λ',
    'a recursive definition, as in X = a -> X': 'μµ',
    '"': '“”„',
    "'": '‘’′',
    '-': '−–—‐‑',
    '<': '⟨〈‹',
    '>': '⟩〉›',
    '<=': '≤⩽⊆',
    '>=': '≥⩾⊇',
    '!=': '≠',
    '=': '≙≜＝',
    and: '∧',
    or: '∨',
    not: '¬',
    '*': '×∗',
    '^': '⌢⁀',
    '@': '•',
    '..': '…',
    '{}': '∅',
    'union(A, B)': '∪',
    'inter(A, B)': '∩',
    SKIP: '✓',
  }).flatMap(([ascii, symbols]) => [...symbols].map((symbol): [string, string] => [symbol, ascii])),
);
