/** Turns a flat list of operands and operators into a tree, by precedence climbing. Level 1 binds tightest. */
import { quote } from './quote.js';
import { syntaxError } from '../base/diagnostic.js';
import type { Span } from './source.js';
import type { Expression } from './tree.js';

type Associativity = 'left' | 'right' | 'none';

const TABLE: [number, Associativity, string][] = [
  [2, 'left', '^'],
  [4, 'left', '* / %'],
  [5, 'left', '+ -'],
  [6, 'none', '== != < <= > >='],
  [8, 'left', 'and'],
  [9, 'left', 'or'],
  [10, 'left', '.'],
  [12, 'right', '& ->'],
  [13, 'left', ';'],
  [14, 'left', '[>'],
  [15, 'left', '/\\ /+'],
  [16, 'left', '[] [+'],
  [17, 'left', '|~|'],
  [18, 'none', '[| ['],
  [19, 'left', '|||'],
  [20, 'left', '\\ |\\'],
  [21, 'none', '@@'],
];
const INFIX = new Map(
  TABLE.flatMap(([level, associativity, symbols]) =>
    symbols.split(' ').map((s) => [s, { level, associativity }]),
  ),
);

const FIELD_LEVEL = 11;
const HIDING_LEVEL = 20;
const LOOSEST = 22;

/** The loosest operator that the operand of a prefix form takes in. Forms not listed take everything. */
const REACH: Record<string, number> = { '#': 2, '-': 4, not: 6, '||': 18 };

export type Item =
  | { role: 'operand'; expression: Expression; at: Span }
  | { role: 'opener'; symbol: string; at: Span; build: (operand: Expression, at: Span) => Expression }
  | { role: 'field'; at: Span; build: (event: Expression, at: Span) => Expression }
  | {
      role: 'infix';
      symbol: string;
      at: Span;
      build: (left: Expression, right: Expression, at: Span) => Expression;
    };

export function climb(items: readonly Item[]): Expression {
  let next = 0;
  const since = (first: number): Span =>
    items[first].at.source.span(items[first].at.start, items[next - 1].at.end);

  function operand(): Expression {
    const first = next;
    const item = items[next++];
    if (item.role === 'operand') return item.expression;
    if (item.role !== 'opener') throw new Error('the grammar let an operator stand for an operand');
    const inner = upTo(REACH[item.symbol] ?? LOOSEST);
    return item.build(inner, since(first));
  }

  function upTo(loosest: number): Expression {
    const first = next;
    let left = operand();
    let unchainable: { level: number; at: Span } | undefined;
    while (next < items.length) {
      const item = items[next];
      if (item.role === 'field' && loosest >= FIELD_LEVEL) {
        next++;
        left = item.build(left, since(first));
        continue;
      }
      if (item.role !== 'infix') break;
      const { level, associativity } = INFIX.get(item.symbol)!;
      if (level > loosest) break;
      if (unchainable?.level === level) {
        const pair = `'${quote(unchainable.at)}' and '${quote(item.at)}'`;
        throw syntaxError(`${pair} do not chain: put parentheses around one of them`, item.at);
      }
      next++;
      // A hidden set is never a process, so in P \ A ||| Q the hiding ends before the |||.
      const right = upTo(
        level === HIDING_LEVEL ? FIELD_LEVEL : associativity === 'right' ? level : level - 1,
      );
      left = item.build(left, right, since(first));
      unchainable = associativity === 'none' ? { level, at: item.at } : undefined;
    }
    return left;
  }

  return upTo(LOOSEST);
}
