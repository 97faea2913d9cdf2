/** Union, intersection, difference and inclusion. Results are explicit unless an operand is large. */
import { Atom } from './intern.js';
import { order } from './order.js';
import { GeneratedSet, Range } from './ranges.js';
import { EMPTY_SET, ExplicitSet, SMALL, SymbolicSet, type SetValue } from './sets.js';
import { fault, type Value } from './value.js';

const isListed = (set: SetValue): boolean => set instanceof ExplicitSet || set.bound <= SMALL;

export class Union extends SymbolicSet {
  constructor(
    readonly parts: readonly SetValue[],
    /** Given for a union whose parts are known to be disjoint. */
    private readonly name?: string,
  ) {
    super();
  }

  has(value: Value): boolean {
    return this.parts.some((part) => part.has(value));
  }

  get bound(): number {
    return this.parts.reduce((sum, part) => sum + part.bound, 0);
  }

  override get size(): number {
    return this.name && this.bound < Infinity
      ? this.parts.reduce((sum, part) => sum + part.size, 0)
      : super.size;
  }

  *iterate(): Iterable<Value> {
    if (this.bound < Infinity) for (const part of this.parts) yield* part.iterate();
    else yield* this.takeTurns();
  }

  /** No infinite part may starve the others. */
  private *takeTurns(): Iterable<Value> {
    const cursors = new Map(this.parts.map((part, i) => [i, part.iterate()[Symbol.iterator]()]));
    while (cursors.size > 0) {
      for (const [i, cursor] of cursors) {
        const { done, value } = cursor.next();
        if (done) cursors.delete(i);
        else if (!this.parts.slice(0, i).some((earlier) => earlier.has(value))) yield value;
      }
    }
  }

  override get undotted(): boolean {
    return this.parts.some((part) => part.undotted);
  }

  recipe(): Value[] {
    return [Atom.of('union'), ...this.parts.map((part) => part.handle)];
  }

  describe(): string {
    return this.name ?? `Union({${this.parts.map((part) => part.describe()).join(', ')}})`;
  }
}

class Filtered extends SymbolicSet {
  constructor(
    private readonly name: 'inter' | 'diff',
    private readonly base: SetValue,
    private readonly other: SetValue,
  ) {
    super();
  }

  has(value: Value): boolean {
    return this.base.has(value) && this.other.has(value) === (this.name === 'inter');
  }

  get bound(): number {
    return this.base.bound;
  }

  *iterate(): Iterable<Value> {
    let misses = 0;
    for (const member of this.base.iterate()) {
      if (this.has(member)) {
        misses = 0;
        yield member;
      } else if (++misses > 1e7) throw this.unlistable();
    }
  }

  override get undotted(): boolean {
    return this.base.undotted;
  }

  recipe(): Value[] {
    return [Atom.of(this.name), this.base.handle, this.other.handle];
  }

  describe(): string {
    return `${this.name}(${this.base.describe()}, ${this.other.describe()})`;
  }
}

export function union(sets: readonly SetValue[]): SetValue {
  if (sets.length === 2 && sets.every(isListed)) return merge(sets[0].members, sets[1].members);
  const listed = ExplicitSet.of(sets.filter(isListed).flatMap((set) => set.members));
  const large = sets.filter((set) => !isListed(set));
  if (large.length === 0) return listed;
  return large.length === 1 && listed.bound === 0
    ? large[0]
    : new Union(listed.bound ? [...large, listed] : large);
}

function merge(a: readonly Value[], b: readonly Value[]): SetValue {
  const merged: Value[] = [];
  let [i, j] = [0, 0];
  while (i < a.length || j < b.length) {
    const side = i === a.length ? 1 : j === b.length ? -1 : order(a[i], b[j]);
    merged.push(side <= 0 ? a[i++] : b[j]);
    if (side >= 0) j++;
  }
  return new ExplicitSet(merged);
}

export function intersection(a: SetValue, b: SetValue): SetValue {
  if (a instanceof Range && b instanceof Range)
    return new Range(Math.max(a.from, b.from), Math.min(a.to, b.to));
  const [small, large] = a.bound <= b.bound ? [a, b] : [b, a];
  if (!isListed(small)) return new Filtered('inter', small, large);
  return new ExplicitSet(small.members.filter((member) => large.has(member)));
}

export function difference(a: SetValue, b: SetValue): SetValue {
  if (isListed(a)) return new ExplicitSet(a.members.filter((member) => !b.has(member)));
  if (a instanceof Range && b instanceof Range && b.to >= a.to && a.from > -Infinity) {
    return new Range(a.from, Math.min(a.to, b.from - 1));
  }
  return a.handle === b.handle ? EMPTY_SET : new Filtered('diff', a, b);
}

export function isEmpty(set: SetValue): boolean {
  if (set.bound === 0) return true;
  const mayBeEmpty = set.bound < Infinity || set instanceof Filtered || set instanceof GeneratedSet;
  return mayBeEmpty && set.iterate()[Symbol.iterator]().next().done === true;
}

export function isSubset(a: SetValue, b: SetValue): boolean {
  if (a instanceof Range && b instanceof Range) return a.bound === 0 || (a.from >= b.from && a.to <= b.to);
  if (isListed(a)) return a.members.every((member) => b.has(member));
  if (a.handle === b.handle) return true;
  if (a instanceof Union) return a.parts.every((part) => isSubset(part, b));
  if (b instanceof Union && b.parts.some((part) => part.handle === a.handle)) return true;
  let tried = 0;
  for (const member of a.iterate()) {
    if (!b.has(member)) return false;
    if (++tried > 1e5 && a.bound === Infinity) {
      throw fault('infinite', `cannot compare the infinite set ${a.describe()} with ${b.describe()}`);
    }
  }
  return true;
}
