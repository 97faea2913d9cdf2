/** Reads the end of a litmus test: the cells to show, a filter, and the final condition. */
import type { Span } from '../../../csp/syntax/source.js';
import { cellOf } from './cells.js';
import type { Names } from './names.js';
import { keyOf, type Cell, type Condition, type LitmusTest } from './test.js';
import { areEqual, badLitmus, fits, readValue, typeNamed } from './words.js';

const TOKEN = /(?:P?\d+\s*:\s*)?%?[a-z_]\w*|\[\s*\w+\s*\]|(?:\$-|[$&-])?\w+|\/\\|\\\/|=>|[=!]=|<>|\S/gi;
const MAX_TOKENS = 100_000;
const MAX_DEPTH = 1000;

type FinalCondition = Pick<LitmusTest, 'shown' | 'filter' | 'quantifier' | 'condition' | 'conditionText'>;

const negation =
  (inner: Condition): Condition =>
  (read) =>
    !inner(read);
const disjunction = (parts: Condition[]): Condition =>
  parts.length === 1 ? parts[0] : (read) => parts.some((part) => part(read));
const conjunction = (parts: Condition[]): Condition =>
  parts.length === 1 ? parts[0] : (read) => parts.every((part) => part(read));
/** A chain of implications, which groups to the right. */
const implication = (parts: Condition[]): Condition =>
  disjunction([...parts.slice(0, -1).map(negation), parts.at(-1)!]);

/** The connectives from the loosest to the tightest, as herd has them. */
const CONNECTIVES = [
  { symbol: '\\/', join: disjunction },
  { symbol: '/\\', join: conjunction },
  { symbol: '=>', join: implication },
];

/**
 * Reads the final condition from a file whose comments are blanked out. The types that `locations` gives are added to
 * `types`.
 */
export function readEnding(
  { source, start }: Span,
  text: string,
  { threads, types }: Pick<LitmusTest, 'threads' | 'types'>,
  names: Names,
): FinalCondition {
  const tokens = Array.from(text.slice(start).matchAll(TOKEN), ({ 0: word, index }) => ({
    word,
    at: source.span(start + index, start + index + word.length),
  }));
  if (tokens.length > MAX_TOKENS)
    throw badLitmus(`the condition is longer than the limit of ${MAX_TOKENS} symbols`, tokens[0].at);
  const last = text.trimEnd().length;
  tokens.push({ word: '', at: source.span(last, last) });
  let next = 0;
  const takes = (...words: string[]): boolean =>
    words.includes(tokens[next].word.toLowerCase()) && ++next > 0;
  const expected = (what: string): unknown =>
    badLitmus(`expected ${what}, but found ${tokens[next].word || 'the end of the file'}`, tokens[next].at);
  const cell = (into: Cell[]): Cell => {
    const found = cellOf(tokens[next].word, threads.length, tokens[next].at, names);
    next++;
    const isSame = ({ thread, name, isLowHalf }: Cell): boolean =>
      thread === found.thread && name === found.name && isLowHalf === found.isLowHalf;
    if (!into.some(isSame)) into.push(found);
    return found;
  };

  const equation = (left: Cell, cells: Cell[]): Condition => {
    if (takes('*') || /^\[|:/.test(tokens[next].word)) {
      const right = cell(cells);
      names.tested(right);
      return (read) => areEqual(read(left), read(right));
    }
    const { word, at } = tokens[next];
    const value = names.compared(readValue(word, 64, at), at);
    next++;
    return (read) => {
      const reading = read(left);
      return fits(value, reading.bits) && areEqual(reading, { value, bits: reading.bits });
    };
  };
  const atom = (cells: Cell[], depth: number): Condition => {
    if (depth > MAX_DEPTH)
      throw badLitmus(`the condition nests more deeply than the limit of ${MAX_DEPTH}`, tokens[next].at);
    if (takes('true')) return () => true;
    if (takes('false')) return () => false;
    if (takes('~', 'not')) return negation(atom(cells, depth + 1));
    if (takes('(')) {
      const inner = condition(cells, depth + 1);
      if (!takes(')')) throw expected(')');
      return inner;
    }
    const left = cell(cells);
    names.tested(left);
    if (takes('=', '==')) return equation(left, cells);
    if (takes('!=', '<>')) return negation(equation(left, cells));
    throw expected('=');
  };
  const condition = (cells: Cell[], depth = 0, level = 0): Condition => {
    if (level === CONNECTIVES.length) return atom(cells, depth);
    const parts: Condition[] = [];
    do parts.push(condition(cells, depth, level + 1));
    while (takes(CONNECTIVES[level].symbol));
    return CONNECTIVES[level].join(parts);
  };

  const shown: Cell[] = [];
  /** Reads a listed cell. A name after it is its type. */
  const listed = (): void => {
    const found = cell(shown);
    const { word, at } = tokens[next];
    if (!/^[a-z_]\w*$/i.test(word)) return;
    next++;
    if (takes('*')) return;
    const type = typeNamed(word);
    if (!type)
      names.warn('unknown-type', `${word} is read as the type of ${found.text}; to list it, put ; first`, at);
    else if (!types.has(keyOf(found))) types.set(keyOf(found), type);
  };
  if (takes('locations')) {
    if (/^\[./.test(tokens[next].word)) cell(shown);
    else if (!takes('[')) throw expected('[');
    else while (!takes(']')) if (!takes(';', '*')) listed();
  }
  const filtered: Cell[] = [];
  const filter = { holds: takes('filter') ? condition(filtered) : () => true, cells: filtered };
  while (takes(';'));
  if (tokens[next].word === '')
    return { shown, filter, quantifier: 'forall', condition: () => true, conditionText: 'true' };
  const isNegated = takes('~', 'not');
  const quantifier =
    takes('exists', 'final') || (!isNegated && tokens[next].word === '(')
      ? isNegated
        ? '~exists'
        : 'exists'
      : !isNegated && takes('forall')
        ? 'forall'
        : undefined;
  if (!quantifier) throw expected('exists, ~exists or forall');
  const from = tokens[next].at.start;
  const holds = condition(shown);
  const conditionText = text.slice(from, tokens[next - 1].at.end).replace(/\s+/g, ' ');
  while (takes(';'));
  // An old form ends by listing what each model should say.
  if (!takes('', 'with')) throw expected('the end of the condition');
  return { shown, filter, quantifier, condition: holds, conditionText };
}
