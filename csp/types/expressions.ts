/** The types of expressions on data. */
import { ScriptError, plural } from '../base/diagnostic.js';
import { quote } from '../syntax/quote.js';
import type { Expression, ExpressionOf } from '../syntax/tree.js';
import { joined, yields } from './dots.js';
import type { Inference } from './inference.js';
import { checkClauses, checkStatements, typeOfLiteral } from './patterns.js';
import { checkProcess } from './processes.js';
import {
  BOOL,
  CLASSES,
  INT,
  PROC,
  TypePrinter,
  functionOf,
  resolve,
  sequenceOf,
  setOf,
  type Type,
} from './type.js';

export function checkExpression(inference: Inference, e: Expression, expected: Type, role?: string): void {
  if (e.kind === 'if') {
    inference.check(e.condition, BOOL, 'a condition');
    inference.check(e.then, expected, role);
    inference.check(e.otherwise, expected, role ?? 'like the then branch, the else branch');
  } else if (e.kind === 'let') {
    inference.block(e.definitions!);
    inference.check(e.body, expected, role);
  } else if (e.kind === 'lambda') checkClauses(inference, [e.clause], expected, e.at);
  else if (e.kind === 'dot' && resolve(expected) === BOOL && e.parts.some(isCondition)) {
    const message =
      'a dot binds more loosely than a comparison, so put each dotted value here in parentheses, as in x == (c.1)';
    inference.solver.errors.push(new ScriptError('type-mismatch', message, e.at));
  } else if (PROCESS_FORMS.has(e.kind)) {
    // First, so that a recursive call inside is already known to be a process.
    inference.solver.expect(expected, PROC, e.at, role);
    checkProcess(inference, e as Parameters<typeof checkProcess>[1]);
  } else inference.solver.expect(expected, inferData(inference, e), e.at, role);
}

const isCondition = (e: Expression): boolean =>
  (e.kind === 'binary' || e.kind === 'unary') && /[=<>]|and|or|not/.test(e.operator);

const PROCESS_FORMS = new Set(['prefix', 'guard', 'compose', 'replicated', 'hide', 'rename']);

function inferData(inference: Inference, e: Expression): Type {
  const { solver } = inference;
  switch (e.kind) {
    case 'int':
    case 'bool':
    case 'char':
    case 'string':
      return typeOfLiteral(e);
    case 'name':
      return inference.typeOf(e);
    case 'apply':
      return inferApplication(inference, e);
    case 'unary':
      inference.check(
        e.operand,
        e.operator === '#' ? sequenceOf(solver.fresh()) : e.operator === '-' ? INT : BOOL,
        `the operand of ${e.operator}`,
      );
      return e.operator === 'not' ? BOOL : INT;
    case 'binary':
      return inferBinary(inference, e);
    case 'dot': {
      const result = solver.fresh();
      const pieces = e.parts.map(({ at }) => ({ at, takes: 'value' as const }));
      solver.oblige(joined(pieces, e.at), [...e.parts.map((part) => inference.infer(part)), result]);
      return result;
    }
    case 'tuple':
      return { kind: 'tuple', parts: e.items.map((item) => inference.infer(item)) };
    case 'listing': {
      const element = solver.fresh(e.of === 'set' && e.items.length > 0 ? CLASSES.Set : 0);
      checkStatements(inference, e.statements, e.of);
      for (const item of e.items)
        inference.check(item, element, `like the first, each member of this ${e.of}`);
      return { kind: e.of, parts: [element] };
    }
    case 'range':
      checkStatements(inference, e.statements, e.of);
      for (const end of e.to ? [e.from, e.to] : [e.from]) inference.check(end, INT, 'an end of a range');
      return { kind: e.of, parts: [INT] };
    case 'productions': {
      const whole = solver.fresh();
      checkStatements(inference, e.statements, 'set');
      for (const item of e.items) solver.oblige(yields(item.at), [inference.infer(item), whole]);
      return setOf(whole);
    }
    case 'map': {
      const parts = [solver.fresh(CLASSES.Set), solver.fresh()];
      for (const entry of e.entries)
        entry.forEach((side, i) =>
          inference.check(side, parts[i], `like the first, each ${i ? 'value' : 'key'}`),
        );
      return { kind: 'map', parts };
    }
    default:
      throw new Error(`${e.kind} is not an expression on data`);
  }
}

function inferApplication(inference: Inference, { callee, args, at }: ExpressionOf<'apply'>): Type {
  const { solver } = inference;
  const name = quote(callee.at);
  let type = resolve(inference.infer(callee));
  if (type.kind === 'variable')
    solver.expect(
      type,
      (type = functionOf(
        args.map(() => solver.fresh()),
        solver.fresh(),
      )),
      callee.at,
    );
  if (type.kind === 'function' && type.parts.length === args.length + 1) {
    const { parts } = type;
    args.forEach((arg, i) =>
      inference.check(
        arg,
        parts[i],
        args.length === 1 ? `the argument of ${name}` : `argument ${i + 1} of ${name}`,
      ),
    );
    return parts.at(-1)!;
  }
  if (type.kind === 'function')
    solver.report(
      `${name} takes ${plural(type.parts.length - 1, 'argument')}, but is given ${args.length}`,
      at,
    );
  else {
    const advice = type.kind === 'partial' ? `; fields follow a dot, as in ${name}.x` : '';
    solver.report(`${name} is ${new TypePrinter().describe(type)}, not a function${advice}`, callee.at);
  }
  return solver.fresh();
}

function inferBinary(inference: Inference, { operator, left, right }: ExpressionOf<'binary'>): Type {
  const { solver } = inference;
  const both = (type: Type): Type => {
    for (const side of [left, right]) inference.check(side, type, `each side of ${operator}`);
    return type;
  };
  if (operator === 'and' || operator === 'or') return both(BOOL);
  if (operator === '^') return both(sequenceOf(solver.fresh()));
  if ('+-*/%'.includes(operator)) return both(INT);
  const compared = solver.fresh(operator === '==' || operator === '!=' ? CLASSES.Eq : CLASSES.Ord);
  inference.check(left, compared);
  inference.check(right, compared, `like its left side, the right side of ${operator}`);
  return BOOL;
}
