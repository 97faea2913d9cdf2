/** How many identities of one sort the values of a type involve. A general type counts as the largest of its uses. */
import { EVENT, type Named, PROC, resolve, type Type } from '../types/type.js';
import type { SortInference } from './sorts.js';

export class Measures {
  private readonly sort: Named;
  /** The types that are being measured, since a datatype or a general type may lead back to itself. */
  private readonly open = new Set<Type>();

  constructor(
    private readonly inference: SortInference,
    readonly index: number,
  ) {
    this.sort = inference.sorts[index];
  }

  /** Whether a value may hold an identity. Any process or function may. */
  holds(type: Type): boolean {
    return this.contains(type, (part) => part === this.sort || part === PROC || part.kind === 'function');
  }

  /** Whether some part of a type, at any depth, passes a test. */
  contains(type: Type, test: (part: Type) => boolean): boolean {
    const reached = new Set([resolve(type)]);
    for (const each of reached) {
      if (test(each)) return true;
      const within = 'parts' in each ? each.parts : this.alternatives(each).flat();
      for (const part of within) reached.add(resolve(part));
    }
    return false;
  }

  /** The most identities in one value. */
  arity(unresolved: Type): number {
    const type = resolve(unresolved);
    if (!this.holds(type)) return 0;
    if (type.kind === 'integer') return 1;
    const total = (parts: readonly Type[]): number => parts.reduce((sum, part) => sum + this.arity(part), 0);
    if (type.kind === 'tuple' || type.kind === 'dotted') return total(type.parts);
    if (type.kind === 'partial') return this.arity(type.parts.at(-1)!);
    return 'parts' in type || type === PROC ? Infinity : this.mostOf(type, Infinity, total);
  }

  /** How many identities it may take to tell two values apart, beyond those that they hold outside sets and keys. */
  span(unresolved: Type): number {
    const type = resolve(unresolved);
    const most = (parts: readonly Type[]): number => Math.max(0, ...parts.map((part) => this.span(part)));
    if (type.kind === 'set') return this.arity(type.parts[0]);
    if (type.kind === 'map') return this.arity(type.parts[0]) + this.span(type.parts[1]);
    if (type.kind === 'function') return 0;
    return 'parts' in type ? most(type.parts) : this.mostOf(type, 0, most);
  }

  /** The types other than variables that a type may be. */
  instances(type: Type): Type[] {
    const reached = new Set([resolve(type)]);
    for (const each of reached)
      if (each.kind === 'variable') for (const [copy] of this.alternatives(each)) reached.add(resolve(copy));
    return [...reached].filter(({ kind }) => kind !== 'variable');
  }

  private mostOf(type: Type, ifCyclic: number, measure: (parts: readonly Type[]) => number): number {
    if (this.open.has(type)) return ifCyclic;
    this.open.add(type);
    const most = Math.max(0, ...this.alternatives(type).map(measure));
    this.open.delete(type);
    return most;
  }

  /** The fields of each constructor of a type, or each copy of a variable. */
  private alternatives(type: Type): (readonly Type[])[] {
    const { copies, constructors } = this.inference;
    if (type.kind === 'variable') return (copies.get(type) ?? []).map((copy) => [copy]);
    if (type !== EVENT && !(type.kind === 'named' && type.fields)) return [];
    return constructors.flatMap((constructor) => {
      const made = resolve(constructor.type);
      return made.kind === 'partial' && made.parts.at(-1) === type ? [made.parts.slice(0, -1)] : [];
    });
  }
}
