/** The types of channels, datatypes, subtypes and nametypes. */
import { cover } from '../syntax/source.js';
import type { Definition, Expression, Name, Variant } from '../syntax/tree.js';
import { constructs, joined, yields } from './dots.js';
import type { Inference } from './inference.js';
import {
  CLASSES,
  EVENT,
  TypePrinter,
  dottedOf,
  resolve,
  setOf,
  variablesIn,
  type Named,
  type Type,
} from './type.js';

export type Declared = Exclude<Definition, { kind: 'function' | 'value' }>;

/** The type of the members of a set in a declaration, where dots and tuples of sets are products. */
function membersOf(inference: Inference, e: Expression, classes: number): Type {
  if (e.kind === 'dot') return dottedOf(e.parts.map((part) => membersOf(inference, part, classes)));
  if (e.kind === 'tuple')
    return { kind: 'tuple', parts: e.items.map((item) => membersOf(inference, item, classes)) };
  const element = inference.solver.fresh(classes);
  inference.check(e, setOf(element), 'a type');
  return element;
}

/** Gives a datatype its name before anything that is recursive with it is looked at. */
export function introduce(inference: Inference, d: Definition & { kind: 'datatype' | 'subtype' }): void {
  const fields = d.variants.flatMap((variant) => variant.fields.map(() => inference.solver.fresh()));
  inference.solver.expect(
    inference.declare(d.name.binding!),
    setOf({ kind: 'named', name: d.name.binding!.name, fields }),
    d.name.at,
  );
}

export function checkDeclaration(inference: Inference, d: Declared): void {
  const { solver } = inference;
  const construct = (name: Name, whole: Type, fields: Type[]): void =>
    solver.oblige(constructs(name.at), [inference.declare(name.binding!), whole, ...fields]);
  if (d.kind === 'channel') {
    const fields = d.fields.map((field) => membersOf(inference, field, CLASSES.Complete | CLASSES.Eq));
    return d.names.forEach((name) => construct(name, EVENT, fields));
  }
  const element = solver.fresh();
  solver.expect(inference.declare(d.name.binding!), setOf(element), d.name.at);
  if (d.kind === 'nametype')
    return void solver.expect(element, membersOf(inference, d.body, CLASSES.Complete), d.body.at);
  let position = 0;
  for (const { name, fields } of d.variants) {
    const types = fields.map((field) => membersOf(inference, field, CLASSES.Complete));
    if (d.kind === 'datatype') {
      const known = (resolve(element) as Named).fields;
      if (known) types.forEach((type, i) => solver.expect(known[position++] ?? type, type, fields[i].at));
      construct(name, element, types);
    } else checkNarrowing(inference, { name, fields }, types, element);
  }
}

/** An alternative of a subtype. If it gives its constructor too few fields, it stands for every completion. */
function checkNarrowing(inference: Inference, { name, fields }: Variant, types: Type[], element: Type): void {
  const { solver } = inference;
  const at = cover(name.at, (fields.at(-1) ?? name).at);
  // What a constructor makes is known before its fields are, and their types may wait for this very subtype.
  const home = name.binding!.kind === 'constructor' ? name.binding!.definition : undefined;
  if (home) {
    const whole = home.kind === 'datatype' ? membersOf(inference, home.name, 0) : EVENT;
    if (!solver.expect(element, whole, at)) return;
  }
  const pieces = [name, ...fields].map(({ at }) => ({ at, takes: 'value' as const }));
  const given = solver.fresh();
  solver.oblige(joined(pieces, at), [inference.typeOf(name), ...types, given]);
  solver.oblige(yields(at), [given, element]);
}

export function constructorsOf(d: Definition): Name[] {
  return d.kind === 'channel' ? d.names : d.kind === 'datatype' ? d.variants.map(({ name }) => name) : [];
}

/** A constructor has one type, so a field such as `{}` leaves it in doubt. */
export function requireDefinite({ solver }: Inference, name: Name, type: Type): void {
  const resolved = resolve(type);
  const isRigid = resolved.kind === 'partial' && resolved.parts.some((part) => part.kind === 'rigid');
  if (variablesIn(type).size === 0 && !isRigid) return;
  const shown = new TypePrinter().show(type);
  solver.report(
    `the type of ${name.name} is ambiguous (${shown}): annotate the set of each field, as in S :: {Int}`,
    name.at,
  );
}
