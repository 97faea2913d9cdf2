/** Turns annotations, and the signatures of the built-ins, into types. */
import { ScriptError } from '../base/diagnostic.js';
import { BUILTIN_TYPES } from '../names/builtins.js';
import { Parser } from '../syntax/parser.js';
import { Source } from '../syntax/source.js';
import type { Binding, Name, Signature, TypeExpression } from '../syntax/tree.js';
import { lacks, yields } from './dots.js';
import type { TypeSolver } from './solver.js';
import { BOOL, CHAR, CLASSES, EVENT, INT, PROC, functionOf, partialOf, setOf, type Type } from './type.js';

const BASIC = new Map([INT, BOOL, CHAR, EVENT, PROC].map((type) => [type.name, type]));

export interface AnnotationContext {
  readonly solver: TypeSolver;
  /** The variables in scope. New ones are added. */
  readonly variables: Map<string, Type>;
  /** Whether new variables stand for every type, as they do inside the definition. */
  readonly rigid: boolean;
  /** The type of the members of a datatype, subtype or nametype. */
  readonly membersOf: (name: Name) => Type;
}

export function typeOfSignature(
  { type, constraints }: Signature,
  { solver, variables, rigid, membersOf }: AnnotationContext,
): Type {
  const variable = ({ name, at }: Name): Type => {
    if (!variables.has(name)) {
      if (name.includes('::')) throw new ScriptError('unknown-name', `there is no type ${name}`, at);
      const classes = constraints.reduce(
        (all, [kind, subject]) => (subject.name === name ? all | CLASSES[kind.name as 'Eq'] : all),
        0,
      );
      variables.set(name, rigid ? { kind: 'rigid', name, classes } : solver.fresh(classes));
    }
    return variables.get(name)!;
  };
  const rows = new Set<string>();
  const convert = (e: TypeExpression): Type => {
    switch (e.kind) {
      case 'name':
        return e.binding ? membersOf(e) : (BASIC.get(e.name) ?? variable(e));
      case 'set':
      case 'sequence':
        return { kind: e.kind, parts: [convert(e.element)] };
      case 'tuple':
      case 'dot':
        return { kind: e.kind === 'dot' ? 'dotted' : 'tuple', parts: e.items.map(convert) };
      case 'map':
        return { kind: 'map', parts: [convert(e.from), convert(e.to)] };
      case 'dotable':
        return partialOf([convert(e.from)], convert(e.to));
      case 'function':
        return functionOf(e.parameters.map(convert), convert(e.result));
      case 'extendable': {
        const { from } = e;
        if (from.kind !== 'name' || from.binding || BASIC.has(from.name) || from.name.includes('::')) {
          throw new ScriptError(
            'bad-annotation',
            'the left of =>* must be a variable, as in a =>* Event',
            from.at,
          );
        }
        rows.add(from.name);
        const unfinished = solver.fresh();
        const whole = convert(e.to);
        if (whole.kind !== 'rigid') solver.oblige(yields(e.at), [unfinished, whole]);
        return unfinished;
      }
    }
  };
  const converted = convert(type);
  for (const [kind, { name, at }] of constraints) {
    if (variables.has(name)) solver.require(variables.get(name)!, CLASSES[kind.name as 'Eq'], at);
    else if (!rows.has(name))
      throw new ScriptError(
        'bad-annotation',
        `${name} is not a variable of this type, so it cannot be constrained`,
        at,
      );
  }
  return converted;
}

const parsed = new Map<Binding, Signature>();

/** A fresh type for a built-in. */
export function typeOfBuiltin(solver: TypeSolver, { binding, at }: Name): Type {
  if (binding!.name === 'extensions') {
    const unfinished = solver.fresh();
    const rest = solver.fresh();
    solver.oblige(lacks(at), [unfinished, rest]);
    return functionOf([unfinished], setOf(rest));
  }
  if (binding!.name === 'productions') {
    const unfinished = solver.fresh();
    const whole = solver.fresh();
    solver.oblige(yields(at), [unfinished, whole]);
    return functionOf([unfinished], setOf(whole));
  }
  const text = BUILTIN_TYPES.get(binding!)!;
  if (BASIC.has(text)) return BASIC.get(text)!;
  if (!parsed.has(binding!))
    parsed.set(
      binding!,
      new Parser(new Source('built-ins', `f :: ${text}`), () => '').script()[0] as Signature,
    );
  return typeOfSignature(parsed.get(binding!)!, {
    solver,
    variables: new Map(),
    rigid: false,
    membersOf: () => solver.fresh(),
  });
}
