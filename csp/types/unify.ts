/** Unification, and the classes that say which types can be compared, ordered or put in a set. */
import { poll } from '../base/interrupts.js';
import {
  CLASSES,
  EVENT,
  PROC,
  BOOL,
  TypePrinter,
  dottedOf,
  partialOf,
  resolve,
  variablesIn,
  type CompoundType,
  type Named,
  type Type,
  type TypeVariable,
} from './type.js';

/** Two types cannot be made equal. A cause is given if they would match but for it. */
export class Clash {
  constructor(readonly cause?: string) {}
}

export class Unifier {
  /** The watchers of variables that have been linked, yet to be run. */
  readonly woken: (() => void)[] = [];

  unify(left: Type, right: Type): void {
    poll();
    if (left === right) return;
    const a = resolve(left);
    const b = resolve(right);
    if (a === b) return;
    if (a.kind === 'variable') return this.link(a, b);
    if (b.kind === 'variable') return this.link(b, a);
    if (a.kind !== b.kind || !('parts' in a && 'parts' in b)) throw new Clash();
    if (a.parts.length === b.parts.length) return a.parts.forEach((part, i) => this.unify(part, b.parts[i]));
    if (a.kind !== 'dotted' && a.kind !== 'partial') throw new Clash();
    return a.parts.length < b.parts.length ? this.stretch(a, b) : this.stretch(b, a);
  }

  /** Makes a type belong to some classes. */
  require(unresolved: Type, classes: number, assumed = new Set<Named>()): void {
    const type = resolve(unresolved);
    if (type.kind === 'variable') {
      type.classes |= classes;
      return;
    }
    const refusal = refuse(type, classes);
    if (refusal) throw new Clash(refusal);
    const compared = classes & CLASSES.Eq;
    if (
      compared === CLASSES.Eq &&
      type.kind === 'named' &&
      type.fields &&
      assumed.size < assumed.add(type).size
    ) {
      for (const field of type.fields) this.require(field, CLASSES.Eq, assumed);
    }
    if (!('parts' in type) || type.kind === 'function') return;
    const passed = type.kind === 'tuple' || type.kind === 'dotted' ? classes : compared;
    if (passed !== 0)
      for (const part of type.kind === 'partial' ? type.parts.slice(-1) : type.parts)
        this.require(part, passed, assumed);
  }

  /** A variable at the end of the shorter list stands for several fields. */
  private stretch({ kind, parts: short }: CompoundType, { parts: long }: CompoundType): void {
    const last = short.length - 1;
    if (kind === 'partial' && short[last].kind !== 'variable') {
      this.unify(dottedOf(short.slice(0, -1)), dottedOf(long.slice(0, -1)));
      return this.unify(short[last], long.at(-1)!);
    }
    short.slice(0, last).forEach((part, i) => this.unify(part, long[i]));
    this.unify(
      short[last],
      kind === 'dotted' ? dottedOf(long.slice(last)) : partialOf(long.slice(last, -1), long.at(-1)!),
    );
  }

  private link(variable: TypeVariable, type: Type): void {
    const inside = variablesIn(type);
    if (inside.has(variable)) throw new Clash('a value cannot have a type that contains its own type');
    if (variable.classes !== 0) this.require(type, variable.classes);
    for (const other of inside) other.level = Math.min(other.level, variable.level);
    variable.link = type;
    if (type.kind === 'variable') type.mayBeUnfinished ||= variable.mayBeUnfinished;
    if (type.kind !== 'variable') for (const watcher of variable.watchers) this.woken.push(watcher);
    else if (variable.watchers.length > 0) {
      const [fewer, more] = [variable.watchers, type.watchers].sort((a, b) => a.length - b.length);
      for (const watcher of fewer) more.push(watcher);
      type.watchers = more;
    }
  }
}

/** Why the outermost form of a type is outside some classes, if it is. */
function refuse(type: Exclude<Type, TypeVariable>, classes: number): string | undefined {
  const wants = (name: keyof typeof CLASSES): boolean => (classes & CLASSES[name]) === CLASSES[name];
  const noun = (): string => new TypePrinter().describe(type);
  if (type.kind === 'rigid') {
    const lacking = (['Ord', 'Eq', 'Set'] as const).find(
      (name) => wants(name) && (type.classes & CLASSES[name]) !== CLASSES[name],
    );
    return (
      lacking &&
      `this needs ${lacking} ${type.name}, which the annotation lacks: start it with ${lacking} ${type.name} =>`
    );
  }
  const constructed = type === EVENT || (type.kind === 'named' && type.fields !== undefined);
  if (wants('Yieldable') && !constructed) return `${noun()} is not made by a channel or a constructor`;
  if (wants('Complete') && type.kind === 'partial') return `a whole value is needed, not ${noun()}`;
  if (wants('Ord') && (constructed || type === BOOL || type.kind === 'partial'))
    return `${noun()} has no order: it can only be compared with == and !=`;
  if (wants('Eq') && (type === PROC || type.kind === 'function'))
    return `${noun()} cannot be compared for equality`;
  return wants('Set') && type.kind === 'function'
    ? `${noun()} cannot be a member of a set or a key of a map`
    : undefined;
}
