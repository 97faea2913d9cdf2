/** The types of patterns, and of the statements and clauses that hold them. */
import type { Clause, Collection, Literal, Pattern, Statement } from '../syntax/tree.js';
import { joined, type DottedPart } from './dots.js';
import type { Inference } from './inference.js';
import { BOOL, CHAR, CLASSES, INT, functionOf, sequenceOf, setOf, type Type } from './type.js';

export function typeOfLiteral({ kind }: Literal): Type {
  return { int: INT, bool: BOOL, char: CHAR, string: sequenceOf(CHAR) }[kind];
}

function isConstructor(pattern: Pattern): boolean {
  return pattern.kind === 'name' && pattern.binding!.kind === 'constructor';
}

export function pieceOf(pattern: Pattern, isLast: boolean): DottedPart {
  return { at: pattern.at, takes: isConstructor(pattern) ? 'value' : isLast ? 'rest' : 'field' };
}

/** The type of a whole pattern or of a field of an input, where the name of a constructor may be a slip. */
export function inferBinder(inference: Inference, pattern: Pattern): Type {
  if (pattern.kind === 'name' && isConstructor(pattern)) inference.solver.captured.add(pattern.name);
  return inference.inferPattern(pattern);
}

export function inferPattern(inference: Inference, pattern: Pattern): Type {
  const { solver } = inference;
  const check = (inner: Pattern | undefined, type: Type): Type => {
    if (inner) checkPattern(inference, inner, type);
    return type;
  };
  switch (pattern.kind) {
    case 'wildcard':
      return solver.fresh();
    case 'name':
      return isConstructor(pattern) ? inference.typeOf(pattern) : inference.declare(pattern.binding!);
    case 'both':
      return check(pattern.right, inference.inferPattern(pattern.left));
    case 'tuple':
      return { kind: 'tuple', parts: pattern.items.map((item) => inference.inferPattern(item)) };
    case 'set':
      return setOf(check(pattern.only, solver.fresh(pattern.only ? CLASSES.Eq : CLASSES.Set)));
    case 'sequence': {
      const element = solver.fresh();
      for (const item of [...pattern.front, ...pattern.back]) check(item, element);
      return check(pattern.middle, sequenceOf(element));
    }
    case 'dot': {
      const { parts, at } = pattern;
      const result = solver.fresh();
      const pieces = parts.map((part, i) => pieceOf(part, i === parts.length - 1));
      solver.oblige(joined(pieces, at), [...parts.map((part) => inference.inferPattern(part)), result]);
      return result;
    }
    default:
      return typeOfLiteral(pattern);
  }
}

function checkPattern(inference: Inference, pattern: Pattern, expected: Type): void {
  inference.solver.expect(expected, inferBinder(inference, pattern), pattern.at, 'this pattern');
}

export function checkStatements(
  inference: Inference,
  statements: readonly Statement[],
  over: Collection,
): void {
  for (const statement of statements) {
    if (statement.kind === 'filter') inference.check(statement.condition, BOOL, 'a filter');
    else {
      const element = inference.solver.fresh();
      inference.check(statement.from, { kind: over, parts: [element] }, 'the source of this generator');
      checkPattern(inference, statement.pattern, element);
    }
  }
}

/** Checks the clauses of a function, or the one of a lambda. */
export function checkClauses(
  inference: Inference,
  clauses: readonly Clause[],
  expected: Type,
  head: Clause['at'],
): void {
  const { solver } = inference;
  const groups = clauses[0].parameters.map((group) => group.map(() => solver.fresh()));
  const result = solver.fresh();
  solver.expect(
    expected,
    groups.reduceRight<Type>((after, group) => functionOf(group, after), result),
    head,
  );
  // All patterns come first, so that each body sees what any of them says about the parameters.
  for (const { parameters } of clauses)
    parameters.forEach((group, i) =>
      group.forEach((pattern, j) => checkPattern(inference, pattern, groups[i][j])),
    );
  for (const { body } of clauses) inference.check(body, result);
}
