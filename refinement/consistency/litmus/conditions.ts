/** Reads the end of a litmus test: the cells to show, a filter, and the final condition. */
import type { Span } from '../../../csp/syntax/source.js';
import type { Cell, Condition, LitmusTest } from './test.js';
import { badLitmus, registerNamed, wordOf } from './x86.js';

const TOKEN = /(?:P?\d+\s*:\s*)?%?[a-z_]\w*|\[\s*\w+\s*\]|[$&-]?\w+|\/\\|\\\/|=>|[=!]=|<>|\S/gi;
const MAX_TOKENS = 100_000;

export function cellOf(written: string, threads: number, at: Span): Cell {
  const text = written.replace(/[\s[\]%]/g, '').replace(/^P(?=\d+:)/i, '');
  const [, thread, name] = /^(?:(\d+):)?([a-z_]\w*)$/i.exec(text) ?? [];
  if (!name)
    throw badLitmus(`expected a location or a register such as 0:EAX, but found ${written || 'nothing'}`, at);
  if (thread === undefined) return { name: name.toLowerCase(), text };
  if (Number(thread) >= threads) throw badLitmus(`there is no thread P${thread}`, at);
  if (!registerNamed(name)) throw badLitmus(`${name} is not a 32-bit or 64-bit register`, at);
  return { thread: Number(thread), name: registerNamed(name)!, text };
}

type Ending = Pick<LitmusTest, 'shown' | 'filter' | 'quantifier' | 'condition' | 'conditionText'>;

/** `text` is the file with its comments blanked out. */
export function readEnding({ source, start }: Span, text: string, threads: number): Ending {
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
    const found = cellOf(tokens[next].word, threads, tokens[next].at);
    next++;
    if (!into.some(({ thread, name }) => thread === found.thread && name === found.name)) into.push(found);
    return found;
  };

  const atom = (cells: Cell[]): Condition => {
    if (takes('true')) return () => true;
    if (takes('false')) return () => false;
    if (takes('~', 'not'))
      return (
        (inner) => (valueOf) =>
          !inner(valueOf)
      )(atom(cells));
    if (takes('(')) {
      const inner = condition(cells);
      if (!takes(')')) throw expected(')');
      return inner;
    }
    const left = cell(cells);
    const isEqual = takes('=', '==');
    if (!isEqual && !takes('!=', '<>')) throw expected('=');
    if (tokens[next].word.includes(':'))
      return (
        (right) => (valueOf) =>
          (valueOf(left) === valueOf(right)) === isEqual
      )(cell(cells));
    const value = wordOf(tokens[next].word, tokens[next++].at);
    return (valueOf) => (valueOf(left) === value) === isEqual;
  };
  const joined = (symbol: string, part: () => Condition): Condition[] => {
    const parts = [part()];
    while (takes(symbol)) parts.push(part());
    return parts;
  };
  const condition = (cells: Cell[]): Condition => {
    const conjunction = (): Condition =>
      (
        (parts) => (valueOf) =>
          parts.every((part) => part(valueOf))
      )(joined('/\\', () => atom(cells)));
    const parts = joined('\\/', conjunction);
    const left: Condition = (valueOf) => parts.some((part) => part(valueOf));
    return takes('=>')
      ? (
          (right) => (valueOf) =>
            !left(valueOf) || right(valueOf)
        )(condition(cells))
      : left;
  };

  const [shown, filtered]: Cell[][] = [[], []];
  if (takes('locations')) {
    if (/^\[./.test(tokens[next].word)) cell(shown);
    else if (!takes('[')) throw expected('[');
    else while (!takes(']')) if (!takes(';', '*')) cell(shown);
  }
  const filter = { holds: takes('filter') ? condition(filtered) : () => true, cells: filtered };
  while (takes(';'));
  if (tokens[next].word === '')
    return { shown, filter, quantifier: 'forall', condition: () => true, conditionText: 'true' };
  const isNegated = takes('~', 'not');
  const quantifier = takes('exists', 'final')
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
