/** Compiles the operators on data. */
import type { Expression } from '../syntax/tree.js';
import { atMost, equal } from '../values/compare.js';
import { absence, type Data, dot, tolerantDot } from '../values/dots.js';
import { checked, quotient, remainder } from '../values/integers.js';
import { asSequence, type Sequence } from '../values/structures.js';
import { asBool, asInt, fault, type Lazy, type Value } from '../values/value.js';
import type { Compiler, StaticScope } from './context.js';
import { constant, type Plan } from './plans.js';

const less = (a: Value, b: Value): boolean =>
  typeof a === 'number' ? a < asInt(b) : atMost(a, b) && !equal(a, b);

const STRICT: Record<string, (a: Value, b: Value) => Value> = {
  '+': (a, b) => checked(asInt(a) + asInt(b)),
  '-': (a, b) => checked(asInt(a) - asInt(b)),
  '*': (a, b) => checked(asInt(a) * asInt(b)),
  '/': (a, b) => quotient(asInt(a), asInt(b)),
  '%': (a, b) => remainder(asInt(a), asInt(b)),
  '==': equal,
  '!=': (a, b) => !equal(a, b),
  '<': less,
  '>': (a, b) => less(b, a),
  '<=': atMost,
  '>=': (a, b) => atMost(b, a),
};

/** JavaScript for an operator, given the names of its operands: when it is safe, and its value then. */
type Shortcut = (a: string, b: string) => { when: string; value: string };

const integers = (a: string, b: string): string => `typeof ${a} === 'number' && typeof ${b} === 'number'`;
const comparison =
  (symbol: string): Shortcut =>
  (a, b) => ({ when: integers(a, b), value: `${a} ${symbol} ${b}` });
const arithmetic =
  (symbol: string): Shortcut =>
  (a, b) => ({
    when: `${integers(a, b)} && Math.abs(${a} ${symbol} ${b}) <= ${Number.MAX_SAFE_INTEGER}`,
    // Adding 0 turns -0 into 0.
    value: `${a} ${symbol} ${b} + 0`,
  });

export const ON_INTEGERS = new Map<unknown, Shortcut>([
  ...['+', '-', '*'].map((symbol) => [STRICT[symbol], arithmetic(symbol)] as const),
  ...['==', '!=', '<', '>', '<=', '>='].map((symbol) => [STRICT[symbol], comparison(symbol)] as const),
  [STRICT['%'], (a, b) => ({ when: `${integers(a, b)} && ${a} >= 0 && ${b} > 0`, value: `${a} % ${b}` })],
]);

export function planBinary(compiler: Compiler, e: Expression & { kind: 'binary' }, scope: StaticScope): Plan {
  if (e.operator === 'and' || e.operator === 'or') {
    const condition = compiler.planAs(asBool, e.left, scope);
    const right = compiler.planAs(asBool, e.right, scope);
    return e.operator === 'and'
      ? { kind: 'if', condition, then: right, otherwise: constant(false) }
      : { kind: 'if', condition, then: constant(true), otherwise: right };
  }
  if (e.operator === '^') {
    const parts = [compiler.planAs(asSequence, e.left, scope), compiler.planLazy(e.right, scope)];
    return { kind: 'build', make: (sides: Lazy[]) => (sides[0] as Sequence).append(sides[1]), parts };
  }
  const left = planExisting(compiler, e.left, scope);
  return {
    kind: 'operate',
    operate: STRICT[e.operator],
    left,
    right: planExisting(compiler, e.right, scope),
    at: e.at,
  };
}

export function planUnary(
  compiler: Compiler,
  { operator, operand }: Expression & { kind: 'unary' },
  scope: StaticScope,
): Plan {
  if (operator === '#') return compiler.planAs((value) => asSequence(value).length, operand, scope);
  return compiler.planAs(
    operator === '-' ? (value) => 0 - asInt(value) : (value) => !asBool(value),
    operand,
    scope,
  );
}

/** An event that is outside its channel is a stray, and gets a warning. */
export function planDots(
  compiler: Compiler,
  { parts, at }: Expression & { kind: 'dot' },
  scope: StaticScope,
): Plan {
  let warned = false;
  const warn = (event: Data): void => {
    if (warned) return;
    compiler.warn(fault('outside-channel', `${absence(event).message}, so no process can do it`, at));
    warned = true;
  };
  return planJoined(compiler, parts, tolerantDot(warn), scope);
}

/** For what is done, compared or looked for. A dot in such a place may not make a stray. */
export function planExisting(compiler: Compiler, e: Expression, scope: StaticScope): Plan {
  return e.kind === 'dot' ? planJoined(compiler, e.parts, dot, scope) : compiler.plan(e, scope);
}

function planJoined(
  compiler: Compiler,
  [first, ...rest]: Expression[],
  operate: typeof dot,
  scope: StaticScope,
): Plan {
  return rest.reduce(
    (left, part): Plan => ({
      kind: 'operate',
      operate,
      left,
      right: compiler.plan(part, scope),
      at: part.at,
    }),
    compiler.plan(first, scope),
  );
}
