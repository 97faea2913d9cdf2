/** Reads the formula of `P |= LTL: "..."`, in ProB's notation. The events in it are CSPm expressions. */
import { ScriptError, syntaxError } from '../base/diagnostic.js';
import { adviceOn, bareEvent, type FormulaPosition } from './formula-advice.js';
import { groupingWarnings, type FormulaLayout } from './formula-grouping.js';
import type { Reader } from './reader.js';
import { cover, textOf, type Span } from './source.js';
import type { Expression, Formula } from './tree.js';

type Connective = Extract<Formula, { operands: unknown }>['kind'];

/** From the loosest to the tightest. Each groups to the right. */
const LEVELS: Connective[][] = [['<=>'], ['=>'], ['or'], ['&'], ['U', 'W', 'R']];
const WORD = /[A-Za-z]\w*|<=>|=>|<?->|&&|\|\||\[\s*\]|<>|\S/uy;
const MAX_WORDS = 5000;
const ATOMS = new Map<string, 'enabled' | 'WF' | 'SF'>([
  ['e', 'enabled'],
  ['WF', 'WF'],
  ['SF', 'SF'],
  ['wf', 'WF'],
  ['sf', 'SF'],
]);

export function readFormula(string: Span, { embedded, warnings }: Reader): Formula {
  const { source } = string;
  const text = source.text.slice(0, string.end - 1);
  let offset = string.start + 1;
  let words = 0;
  const layout: FormulaLayout = { bracketed: new Set(), operators: new Map() };

  const peek = (): string => {
    while (/[\s\u200b]/.test(text[offset] ?? '')) offset++;
    WORD.lastIndex = offset;
    return WORD.exec(text)?.[0] ?? '';
  };
  const take = (length = peek().length): Span => {
    if (++words > MAX_WORDS)
      throw new ScriptError('limit', `this formula is longer than the limit of ${MAX_WORDS} symbols`, string);
    return source.span(offset, (offset += length));
  };
  const rest = (): string => text.slice(offset + peek().length);
  const expected = (what: string, place?: FormulaPosition): ScriptError => {
    const word = peek();
    const found = word ? `found ${word}` : 'the formula ends';
    return syntaxError((place && adviceOn(word, rest(), place)) || `expected ${what}, but ${found}`, take());
  };

  /** The expression between a bracket and its match. */
  const events = (open: string, close: string): Expression => {
    if (peek() !== open) throw expected(`${open} and an event`);
    const first = take();
    let commaAt: number | undefined;
    for (
      let depth = 1;
      (depth += Number('([{'.includes(text[offset])) - Number(')]}'.includes(text[offset]))) > 0 &&
      offset < text.length;
      offset++
    )
      if (depth === 1 && text[offset] === ',') commaAt ??= offset;
    if (text[offset] !== close) throw syntaxError(`this ${open} has no matching ${close}`, first);
    if (commaAt)
      throw syntaxError(
        'for several events, write a set such as {| a, b |}',
        source.span(commaAt, commaAt + 1),
      );
    try {
      return embedded(source.span(first.end, take(1).start));
    } catch (error) {
      throw explainPattern(error);
    }
  };

  const operand = (): Formula => {
    const word = peek();
    const start = offset;
    const at = (): Span => source.span(start, offset);
    if (word === 'deadlock' && /^\s*\(/.test(rest())) throw expected('a formula', 'operand');
    if (word === 'true' || word === 'false' || word === 'deadlock') return { kind: word, at: take() };
    if (word === '[') return { kind: 'next event', events: events('[', ']'), at: at() };
    if (ATOMS.has(word)) {
      take();
      return { kind: ATOMS.get(word)!, events: events('(', ')'), at: at() };
    }
    if (word === 'not' || /^[GFX]+(?:e|not)?$/.test(word)) {
      take(word === 'not' ? word.length : 1);
      return { kind: word === 'not' ? word : (word[0] as 'G'), operands: [operand()], at: at() };
    }
    if (word !== '(') {
      const event = bareEvent(word, rest());
      throw expected(event ? `a formula, such as [${event}] or e(${event})` : 'a formula', 'operand');
    }
    const open = take();
    const inner = formula(0);
    if (peek() !== ')')
      throw peek() ? expected('an operator or )', 'operator') : syntaxError('this ( has no matching )', open);
    take();
    layout.bracketed.add(inner);
    return inner;
  };

  const formula = (level: number): Formula => {
    if (level === LEVELS.length) return operand();
    const left = formula(level + 1);
    const kind = LEVELS[level].find((each) => each === peek());
    if (!kind) return left;
    const operator = take();
    const right = formula(level);
    const joined: Formula = { kind, operands: [left, right], at: cover(left.at, right.at) };
    layout.operators.set(joined, operator);
    return joined;
  };

  const whole = formula(0);
  if (peek()) throw expected('an operator such as &, or, => or U', 'operator');
  warnings.push(...groupingWarnings(whole, layout));
  return whole;
}

/** ProB matches the next event against a pattern, where we evaluate an expression. */
function explainPattern(error: unknown): unknown {
  if (!(error instanceof ScriptError) || !error.at || !/^_$|^[\w.]+[?!]/.test(textOf(error.at))) return error;
  return syntaxError(
    "ProB's patterns of events are not supported: write a prefix such as c.1, or a set such as {c.x.1 | x <- S}",
    error.at,
  );
}

export function eventsIn(formula: Formula): Expression[] {
  return 'operands' in formula
    ? formula.operands.flatMap(eventsIn)
    : 'events' in formula
      ? [formula.events]
      : [];
}

/** In a formula, `tau` and `tick` are the hidden step and termination, unless the script defines those names. */
export function specialEvent(e: Expression): 'tau' | 'tick' | undefined {
  return e.kind === 'name' && !e.binding && (e.name === 'tau' || e.name === 'tick') ? e.name : undefined;
}
