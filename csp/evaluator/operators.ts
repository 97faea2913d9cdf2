/** Compiles the operators on data. */
import { located } from '../base/diagnostic.js';
import type { Span } from '../syntax/source.js';
import type { Expression } from '../syntax/tree.js';
import { atMost, equal } from '../values/compare.js';
import { dot } from '../values/dots.js';
import { checked, quotient, remainder } from '../values/integers.js';
import { asSequence } from '../values/structures.js';
import { asBool, asInt, type Code, type Value } from '../values/value.js';
import type { Compiler, Scope } from './context.js';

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

function combining(operate: (a: Value, b: Value) => Value, left: Code, right: Code, at: Span): Code {
  return (frame) => {
    const a = left(frame);
    const b = right(frame);
    try {
      return operate(a, b);
    } catch (error) {
      throw located(error, at);
    }
  };
}

export function compileBinary(compiler: Compiler, e: Expression & { kind: 'binary' }, scope: Scope): Code {
  if (e.operator === 'and' || e.operator === 'or') {
    const left = compiler.as(asBool, e.left, scope);
    const right = compiler.as(asBool, e.right, scope);
    return e.operator === 'and'
      ? (frame) => left(frame) && right(frame)
      : (frame) => left(frame) || right(frame);
  }
  if (e.operator === '^') {
    const left = compiler.as(asSequence, e.left, scope);
    const right = compiler.lazy(e.right, scope);
    return (frame) => left(frame).append(right(frame));
  }
  return combining(STRICT[e.operator], compiler.strict(e.left, scope), compiler.strict(e.right, scope), e.at);
}

export function compileUnary(
  compiler: Compiler,
  { operator, operand }: Expression & { kind: 'unary' },
  scope: Scope,
): Code {
  if (operator === '#') return compiler.as((value) => asSequence(value).length, operand, scope);
  return compiler.as<Value>(
    operator === '-' ? (value) => 0 - asInt(value) : (value) => !asBool(value),
    operand,
    scope,
  );
}

export function compileDots(compiler: Compiler, [first, ...rest]: Expression[], scope: Scope): Code {
  return rest.reduce(
    (left, part) => combining(dot, left, compiler.strict(part, scope), part.at),
    compiler.strict(first, scope),
  );
}
