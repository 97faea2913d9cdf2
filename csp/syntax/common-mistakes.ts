/**
 * How to write in CSPm what the user has written in the manner of some other language. Advice that does not fit is
 * worse than none, so each piece first asks whether the grammar would take what it proposes.
 */
import { CLOSERS, type Fault } from './fault.js';
import { quote } from './quote.js';
import { lineOf, textOf } from './source.js';
import { nearest } from './suggest.js';
import { DECLARERS, SYMBOLS } from './tokens.js';

type Adviser = (fault: Fault) => string | false | undefined;

export const COMMENT = 'a comment starts with --, or lies between {- and -}';
const ASSERTION = 'an assertion reads like Spec [T= Impl, P :[deadlock free] or P |= LTL: "G F [a]"';
const BOOLEANS = 'for booleans write and, or and not';
const CHOICE = 'choice is written [] or |~|';
const PARALLEL = 'parallel needs alphabets, as in P [A || B] Q, or write P [| A |] Q or P ||| Q';
const ALTERNATIVES = 'alternatives are separated by |';
const GENERATOR = 'to draw from a set, write x : S or x <- S';

/** Tried on a fault's shape. These leave no doubt about what was meant. */
const SHAPES: [RegExp, string][] = [
  [/^(\^\^ \/ [/*]|# |\( \^\^ \*)|\/ \^\^ \*/, COMMENT],
  [/^(?!.*<number> \/ \^\^ \/ <number>).*\/ \^\^ \//, COMMENT],
  [/& \^\^ &/, BOOLEANS],
  [/(^| )(=|if|and|or|&|->|\[\]|\() \^\^ ! (\(|<name>(?! ->)|true|false)/, 'to negate a boolean, write not'],
  [/^[^=]*\^\^ : =( |$)/, 'a definition is written with ='],
  [/<name> \^\^ : =( |$)/, 'there is no assignment: pass the new value as an argument, as in P(x + 1)'],
  [
    /^channel (<name> , )*<name> \^\^ (\(|\.|=|::|\{)/,
    'fields follow a colon and are joined by dots, as in channel c : A.B',
  ],
  [/^(datatype|subtype|nametype) <name> \^\^ (:|==)/, 'a type is defined with ='],
  [
    /^<name> \( (<name> , )*<name> \^\^ ::? <name>/,
    'types go on a line of their own, as in P :: (Int) -> Proc',
  ],
  [/^<name> \^\^ (<name> )+=/, 'parameters go in parentheses, as in f(x) = x'],
  [/^(?!assert)[^=]*\^\^ (<property>|<refines>|\|=)/, 'an assertion starts with assert'],
  [
    /^assert .*\|= (<name> )?(: )?\^\^/,
    'a formula is written in quotes after LTL:, as in P |= LTL: "G F [a]"',
  ],
  [/^assert .*<property> \[ <name> \^\^ \]/, 'the model goes inside, as in :[deadlock free [F]]'],
  [/\^\^ \| (\[|\{\|) |\[\| \^\^ \|\]/, 'parallel is written P [| A |] Q, or P ||| Q to share no event'],
  [/\.\. \^\^ \.|, \^\^ \.\./, 'a range is written as in {0..3}'],
];

/** Operators of other languages: how each is written, and the token that means it here. */
const OPERATORS = new Map(
  Object.entries({
    '<>': '!=',
    '/=': '!=',
    '=<': '<=',
    '===': '==',
    '!==': '!=',
    '++': '^',
    mod: '%',
    div: '/',
  }),
);

/** Those whose halves side by side are more likely another slip. */
const RARE = ['@@', '(|', '[+', '+]', '/+', '+\\', '|\\'];

const OTHER_DECLARERS = new Map(
  Object.entries({
    chan: 'channel',
    event: 'channel',
    events: 'channel',
    data: 'datatype',
    enum: 'datatype',
    type: 'nametype',
    import: 'include',
    check: 'assert',
  }),
);

/** A token that spaces have split, or another language's operator, at the fault or just before. */
const misspeltOperator: Adviser = (fault) => {
  const { tokens, position } = fault;
  for (const length of [3, 2, 1]) {
    for (let from = Math.max(0, position - length); from <= position; from++) {
      const run = tokens.slice(from, from + length);
      if (run.length < length) continue;
      const text = run.map(textOf).join('');
      const isSplit = run.some((token, i) => i > 0 && run[i - 1].end < token.start);
      const own = /^\[(T|[FRV]D?)=$/.test(text) ? '<refines>' : SYMBOLS.includes(text) && text;
      const endsSomething =
        run[0].kind === '<close>' || run[0] === tokens.find(({ kind }) => kind === '=' && !fault.open);
      if (
        isSplit &&
        own &&
        !RARE.includes(own) &&
        !endsSomething &&
        fault.isMendedBy(own, from, from + length)
      )
        return `remove the space, and write ${text}`;
      const ours = !isSplit && from + length > position && OPERATORS.get(text);
      if (
        !ours ||
        /^(STOP|SKIP)$/.test(textOf(tokens[from - 1] ?? run[0])) ||
        (text === '++' && !/<close> \+/.test(fault.shape))
      )
        continue;
      if (fault.isMendedBy(ours, from, from + length)) return `write ${ours} for ${text}`;
    }
  }
  return undefined;
};

const misspeltDeclarer: Adviser = (fault) => {
  if (fault.position !== 1 || fault.tokens[0].kind !== '<name>') return undefined;
  const word = textOf(fault.tokens[0]);
  if (/^(const|var|def|int|process)$/.test(word) && fault.tokens.some(({ kind }) => kind === '='))
    return 'a definition needs no keyword, as in N = 2';
  const hasAlternatives = word === 'type' && fault.tokens.some(({ kind }) => kind === '|');
  const meant = hasAlternatives ? 'datatype' : (OTHER_DECLARERS.get(word) ?? nearest(word, DECLARERS));
  return meant && fault.isMendedBy(meant, 0) && `did you mean ${meant}, not ${word}?`;
};

const malformedAssertion: Adviser = (fault) => {
  const { shape, open, tokens, position } = fault;
  if (tokens[0].kind !== 'assert') return undefined;
  if (/\[ <name> (\] )?\^\^ (\] )?=|<refines> \^\^ [=\]]|<name> \^\^ = <name> \]/.test(shape))
    return 'a refinement is written [T=, [F= or [FD=';
  const rest = tokens
    .slice(position, position + 3)
    .map(textOf)
    .join(' ');
  if (!open && /^(: \[|(: )?(deadlock|divergence|livelock|deterministic)\b)/.test(rest))
    return 'a property is written as in :[deadlock free] or :[deadlock free [F]]';
  const isRefinement = !open && (/^(T|FD?) =/.test(rest) || (rest[0] === '=' && fault.sort === 'process'));
  return (isRefinement || /\[ \^\^ =|\[ <name> \^\^ <name>/.test(shape)) && ASSERTION;
};

/** A bracket whose contents lack the one token that it needs. */
const malformedBrackets: Adviser = (fault) => {
  const { open, token, tokens } = fault;
  const isSeparator = /^(\]\]?|\|\)?|=>?|<->|[,:])$/.test(token!.kind);
  if (isSeparator && open?.kind === '[[' && fault.allows('<-') && !fault.allows(']]'))
    return 'a renaming is written with <-, as in P [[old <- new]]';
  if (isSeparator && open?.kind === '(|' && fault.allows('=>'))
    return 'a map is written as in (| key => value |)';
  if (open?.kind === 'let' && token!.kind === 'within' && fault.allows('=')) return "a definition needs '='";
  if (!fault.followsOperand) return undefined;
  if (open?.kind === 'let' && token!.kind === ',')
    return 'each definition of a let goes on a line of its own';
  if (open?.kind === '[|' && token!.kind === ',') return 'the events go in a set, as in [| {| a, b |} |]';
  if (open?.kind === '[|' && token!.kind === '||')
    return 'two alphabets go in plain brackets, as in P [A || B] Q';
  if (open?.kind !== '[' || !fault.allows('||') || !/^(\]|,|\||<-|\.\.)$/.test(token!.kind)) return undefined;
  const start = tokens.indexOf(open);
  if (fault.startsOperand(start)) return 'a sequence is written as in <1, 2>, and a set as in {0..3}';
  if (token!.kind === '<-') return 'a renaming takes double brackets, as in P [[old <- new]]';
  if (/\[ <number> \^\^/.test(fault.shape) || tokens[start - 1].kind === '<close>')
    return 'square brackets do not index: arguments go in parentheses, as in f(0)';
  if (/\^\^ \] =/.test(fault.shape)) return 'parameters go in parentheses, as in P(x)';
  return 'square brackets make a parallel, as in P [A || B] Q, P [| A |] Q or P [c <-> d] Q';
};

const misplacedComma: Adviser = (fault) => {
  const { token, open, shape, tokens, position } = fault;
  if (open || !fault.followsOperand || !tokens[position + 1]) return undefined;
  // What follows may be the next definition, drawn in by a comma that is left over.
  if (/\^\^ , <name> (\( .* \) )?=( |$)/.test(shape)) return undefined;
  if (/^(datatype|subtype)$/.test(tokens[0].kind) && /^(,|\|\|)$/.test(token!.kind))
    return fault.isMendedBy('|') && ALTERNATIVES;
  if (/^channel .*: .*\^\^ , (<name> , )*<name> :/.test(shape))
    return 'channels of another type need a declaration of their own';
  return /^channel .*: .*\^\^ ,/.test(shape) && 'fields are joined by dots, as in channel c : A.B';
};

const bar: Adviser = (fault) => {
  const { token, open, sort, tokens } = fault;
  if (!/^\|\|?$/.test(token!.kind) || !fault.isMendedBy('or')) return undefined;
  if (token!.kind === '|' && /^(\{\|?|<open>)$/.test(open?.kind ?? '') && fault.isMendedBy(','))
    return 'generators and conditions follow one |, and are separated by commas';
  if (sort === 'boolean') return BOOLEANS;
  if (sort === 'set') return token!.kind === '|' && 'to join two sets, write union(A, B)';
  if (tokens[0].kind === 'nametype') return 'alternatives belong in a datatype';
  if (open && !['(', 'then', 'let'].includes(open.kind)) return undefined;
  if (token!.kind === '||') return sort ? PARALLEL : `${PARALLEL}; between booleans, write or`;
  if (sort) return CHOICE;
  const isList = tokens[1].kind === '=' && tokens.every(({ kind }) => /^(<name>|[=|.])$/.test(kind));
  return isList ? `${CHOICE}; to declare constants, start with datatype` : `between processes, ${CHOICE}`;
};

/** What follows an `=` at the fault, if that shows whether it compares. */
function afterEquals(fault: Fault): 'test' | 'process' | undefined {
  const telling = fault.beside(1).find(({ kind }) => /^(&|and|or|->)$/.test(kind));
  return fault.open?.kind === 'if' ? 'test' : telling && (telling.kind === '->' ? 'process' : 'test');
}

/** A definition that the one before has drawn in. */
const runOn: Adviser = (fault) => {
  const { token, tokens, position, open } = fault;
  if (token!.kind !== '=' || afterEquals(fault) === 'test') return undefined;
  const start = fault.shape.split(' ').findLastIndex((kind, i) => i < position && headsAt(fault, i, kind));
  const last = tokens[start - 1];
  if (!last || last.kind === '<newline>') return undefined;
  const isInside = open && open.kind !== 'let' && open.source.position(tokens[start].start).column > 1;
  if (lineOf(last) < lineOf(tokens[start]) && !isInside)
    return `line ${lineOf(last)} ends with '${quote(last)}', so this line continues it`;
  return last.kind === ';' && 'each definition starts on a line of its own, with no ; before it';
};

const equals: Adviser = (fault) => {
  if (fault.token!.kind !== '=' || !fault.followsOperand) return undefined;
  if (fault.allows(':') && fault.allows('@')) return GENERATOR;
  return afterEquals(fault) !== 'process' && fault.isMendedBy('==') && 'to compare two values, write ==';
};

/** Whether a name, and perhaps its parameters, fill the tokens from an index up to the fault. */
function headsAt({ tokens, position }: Fault, index: number, kind: string): boolean {
  if (kind !== '<name>') return false;
  let depth = 0;
  for (const { kind } of tokens.slice(index + 1, position)) {
    depth += Number(kind === '(') - Number(kind === ')');
    if (depth < 0 || (depth === 0 && kind !== ')')) return false;
  }
  return depth === 0;
}

const membership: Adviser = (fault) => {
  if (textOf(fault.token!) !== 'in') return undefined;
  if (fault.isMendedBy('within')) return 'write let ... within ...';
  if (fault.isMendedBy(':')) return GENERATOR;
  return fault.isMendedBy('==') && 'to test membership, write member(x, S)';
};

const arrow: Adviser = (fault) => {
  const { token, previous, tokens, position } = fault;
  if (token!.kind === '=>' && fault.isMendedBy('->')) {
    if (fault.sort !== 'boolean' && fault.allows(':')) return undefined;
    if (fault.sort !== 'boolean' && !fault.beside(1).some(({ kind }) => kind === '&'))
      return 'a prefix is written with ->';
    return 'write >= to compare, or not p or q for an implication';
  }
  const isTight = previous?.end === token!.start && tokens[position + 1]?.start === token!.end;
  if (token!.kind !== '<-' || !isTight || !fault.isMendedBy('<')) return undefined;
  const isValue = fault.sort === 'boolean' || tokens[position + 1].kind === '<number>';
  return isValue && 'to compare with a negative, write < -';
};

const range: Adviser = (fault) => {
  if (!/(?<!\. <name>) \^\^ \.\. (<name>|<number>|[(-])/.test(fault.shape) || !fault.followsOperand)
    return undefined;
  return /^(\{|<open>)$/.test(fault.open?.kind ?? '')
    ? 'a range stands alone in its brackets, as in {0..3}'
    : 'a range is written in braces, as in {0..3}';
};

const replication: Adviser = (fault) => {
  if (/\|\| .*@ \^\^/.test(fault.shape) && !fault.allows('<name>'))
    return 'each process needs its alphabet, as in || x : S @ [A(x)] P(x)';
  return CLOSERS.has(fault.token!.kind) && missingAt(fault);
};

/** If an `@` is due, says which operator is waiting for it. */
export function missingAt(fault: Fault): string | undefined {
  if (!fault.allows('@')) return undefined;
  const { tokens, position } = fault;
  let closed = 0;
  const operator = tokens.slice(0, position).findLast(({ kind }, i) => {
    closed += Number(kind === '@');
    return /^(\[[\]|+]?|\|~\||\|\|\|?|;|\\)$/.test(kind) &&
      fault.startsOperand(i) &&
      tokens[i - 1]?.kind !== '@'
      ? closed-- === 0
      : false;
  });
  if (operator?.kind === '\\') return 'a lambda is written as in \\ x @ x + 1';
  const example = operator?.kind === '||' ? 'as in || x : S @ [A(x)] P(x)' : 'as in [] x : S @ P(x)';
  return operator
    ? `the '${quote(operator)}' on line ${lineOf(operator)} has no process on its left, so it is replicated and needs '@', ${example}`
    : `'@' is missing, ${example}`;
}

const ADVISERS: Adviser[] = [
  misspeltOperator,
  misspeltDeclarer,
  runOn,
  ({ shape, open }) => open?.kind !== '[[' && SHAPES.find(([pattern]) => pattern.test(shape))?.[1],
  malformedAssertion,
  malformedBrackets,
  misplacedComma,
  bar,
  equals,
  membership,
  arrow,
  range,
  replication,
];

/** The fault must be at a token. */
export function commonMistakeAt(fault: Fault): string | undefined {
  for (const adviser of ADVISERS) {
    const advice = adviser(fault);
    if (advice) return advice;
  }
  return undefined;
}
