/** The children of tree nodes, for passes that treat most kinds alike. */
import { eventsIn } from './formulas.js';
import { cover, type Span } from './source.js';
import type { Assertion, Expression, Name, Operator, TypeExpression } from './tree.js';

/** The direct operands. Statements, fields, declarations and the sets inside operators are not among them. */
export function subexpressions(e: Expression): Expression[] {
  switch (e.kind) {
    case 'apply':
      return [e.callee, ...e.args];
    case 'unary':
      return [e.operand];
    case 'binary':
    case 'compose':
      return [e.left, e.right];
    case 'dot':
      return e.parts;
    case 'tuple':
    case 'listing':
    case 'productions':
      return e.items;
    case 'range':
      return e.to ? [e.from, e.to] : [e.from];
    case 'map':
      return e.entries.flat();
    case 'if':
      return [e.condition, e.then, e.otherwise];
    case 'guard':
      return [e.condition, e.then];
    case 'hide':
      return [e.process, e.events];
    case 'rename':
      return [e.process];
    default:
      return [];
  }
}

/** A prefix's event and fields, without what follows them. */
export function headOf({ event, fields }: Expression & { kind: 'prefix' }): Span {
  return cover(event.at, (fields.at(-1) ?? event).at);
}

/** The event sets that an operator carries. */
export function operatorExpressions(operator: Operator): Expression[] {
  return 'events' in operator ? [operator.events] : 'alphabets' in operator ? operator.alphabets : [];
}

export function claimExpressions({ process, claim, tauPriority, symmetry = [] }: Assertion): Expression[] {
  const own =
    claim.kind === 'LTL'
      ? eventsIn(claim.formula)
      : Object.values(claim).filter((field): field is Expression => typeof field === 'object');
  return [...own, ...(process ? [process] : []), ...(tauPriority ? [tauPriority] : []), ...symmetry];
}

export function subtypes(type: TypeExpression): TypeExpression[] {
  if (type.kind === 'name') return [];
  if (type.kind === 'function') return [...type.parameters, type.result];
  return 'element' in type ? [type.element] : 'items' in type ? type.items : [type.from, type.to];
}

/** The fields that lead out of the tree. */
export const LINKS = new Set(['at', 'binding', 'uses', 'timing', 'definitions']);

/** Every name in a piece of the tree, wherever it stands. */
export function namesIn(node: unknown, into: Name[] = []): Name[] {
  if (typeof node !== 'object' || node === null) return into;
  if ((node as Name).kind === 'name') into.push(node as Name);
  else for (const [key, child] of Object.entries(node)) if (!LINKS.has(key)) namesIn(child, into);
  return into;
}
