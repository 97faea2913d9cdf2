/** The children of tree nodes, for passes that treat most kinds alike. */
import { eventsIn } from './formulas.js';
import type { Span } from './source.js';
import type { Assertion, Expression, Name, ProcessOperator, TypeExpression } from './tree.js';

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
export function headOf({ at, event, fields }: Expression & { kind: 'prefix' }): Span {
  // The span of an event leaves out any brackets around it.
  const { end } = (fields.at(-1) ?? event).at;
  return at.source.span(at.start, end + /^(\s*\))*/.exec(at.source.text.slice(end, at.end))![0].length);
}

/** The event sets that an operator carries. */
export function operatorExpressions(operator: ProcessOperator): Expression[] {
  return 'events' in operator ? [operator.events] : 'alphabets' in operator ? operator.alphabets : [];
}

export function claimExpressions({
  process,
  claim,
  tauPriority,
  symmetry = [],
  forAll = [],
}: Assertion): Expression[] {
  const own =
    claim.kind === 'LTL'
      ? eventsIn(claim.formula)
      : Object.values(claim).filter((field): field is Expression => typeof field === 'object');
  return [
    ...own,
    ...(process ? [process] : []),
    ...(tauPriority ? [tauPriority] : []),
    ...symmetry,
    ...forAll,
  ];
}

export function subtypes(type: TypeExpression): TypeExpression[] {
  if (type.kind === 'name') return [];
  if (type.kind === 'function') return [...type.parameters, type.result];
  return 'element' in type ? [type.element] : 'items' in type ? type.items : [type.from, type.to];
}

/** The fields that lead out of the tree. */
const LINKS = new Set(['at', 'binding', 'uses', 'timing', 'definitions']);

/** Every node of one kind in a piece of the tree, wherever it stands. */
export function nodesIn<Kind extends Expression['kind']>(
  kind: Kind,
  node: unknown,
  into: (Expression & { kind: Kind })[] = [],
): (Expression & { kind: Kind })[] {
  if (typeof node !== 'object' || node === null) return into;
  if ((node as Expression).kind === kind) into.push(node as Expression & { kind: Kind });
  for (const [key, child] of Object.entries(node)) if (!LINKS.has(key)) nodesIn(kind, child, into);
  return into;
}

export function namesIn(node: unknown): Name[] {
  return nodesIn('name', node);
}

/** The name of the predefined function that an expression calls, if it calls one. */
export function builtinCalled(e: Expression): string | undefined {
  const binding = e.kind === 'apply' && e.callee.kind === 'name' ? e.callee.binding : undefined;
  return binding?.kind === 'builtin' ? binding.name : undefined;
}
