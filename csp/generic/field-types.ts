/**
 * Keeps the types of fields plain. The evaluator projects and compares those sets whenever it makes or reads a dotted value, in ways
 * that the width does not count. So each must be the same ranges, literals and constructors at every size.
 */
import type { ScriptError } from '../base/diagnostic.js';
import { usedBy } from '../evaluator/observation.js';
import { quote } from '../syntax/quote.js';
import type { Definition, Expression } from '../syntax/tree.js';
import { builtinCalled, nodesIn, subexpressions } from '../syntax/walk.js';
import { type CompoundType, resolve } from '../types/type.js';
import type { Measures } from './measures.js';
import { notGeneric } from './refusals.js';
import { SetTests } from './set-tests.js';
import type { SortInference } from './sorts.js';

function factorsOf(e: Expression): Expression[] {
  return e.kind === 'dot' || e.kind === 'tuple' ? subexpressions(e).flatMap(factorsOf) : [e];
}

/** The sets that some definitions write in types, with products taken apart. */
export function fieldTypesOf(definitions: readonly Definition[]): Expression[] {
  return definitions.flatMap((d) => {
    if (d.kind === 'function' || d.kind === 'value') return [];
    const fields =
      d.kind === 'nametype'
        ? [d.body]
        : d.kind === 'channel'
          ? d.fields
          : d.variants.flatMap((v) => v.fields);
    return fields.flatMap(factorsOf);
  });
}

/** An expression, and those of some definitions that it can reach. */
export function behind(e: Expression, definitions: readonly Definition[]): (Expression | Definition)[] {
  const used = usedBy(e);
  return [e, ...definitions.filter((d) => used.has(d))];
}

export function refusalOfFieldType(
  field: Expression,
  definitions: readonly Definition[],
  inference: SortInference,
  measures: Measures,
): ScriptError | undefined {
  // The fields of a declared type are looked at in their turn.
  const declared = field.kind === 'name' && field.binding!.definition?.kind;
  if (declared === 'datatype' || declared === 'subtype' || declared === 'nametype') return undefined;
  const refusal = (problem: string): ScriptError =>
    notGeneric(`${quote(field.at)} is a type that ${problem}`, field.at);
  const nodes = behind(field, definitions);
  const isDrawn = [
    ...nodesIn('listing', nodes),
    ...nodesIn('productions', nodes),
    ...nodesIn('range', nodes),
  ].some(({ statements }) =>
    statements.some(
      (each) => each.kind === 'generator' && measures.span(inference.typeAt.get(each.from)!) > 0,
    ),
  );
  if (isDrawn || new SetTests(inference, measures, nodes).tested !== 'none')
    return refusal('tests or draws from a set of identities. Use the whole range, and restrict the inputs');
  const membersOf = (set: Expression): CompoundType =>
    resolve((resolve(inference.typeAt.get(set)!) as CompoundType).parts[0]) as CompoundType;
  if (membersOf(field).kind === 'dotted' && measures.holds(membersOf(field)))
    return refusal('has dotted members with identities. Write it as a product, as in Id.Data');
  // To be in `Set(S)` is only to have no member outside S.
  const inner = field.kind === 'apply' && builtinCalled(field) === 'Set' ? field.args[0] : field;
  return measures.span(membersOf(inner)) > 0 ? refusal('lists sets of identities. Use Set(S)') : undefined;
}
