/** Union, intersection, difference and inclusion. Results are explicit unless an operand is large. */
import { path } from '../base/tuning.js';
import { DIFFERENCE, Form, INTERSECTION, Undecided, ifDecided } from './forms/form.js';
import { Atom } from './intern.js';
import { order } from './order.js';
import { charge, poll } from '../base/interrupts.js';
import { Range } from './ranges.js';
import { BEYOND_LIMIT, EMPTY_SET, ExplicitSet, SymbolicSet, SetValue } from './sets.js';
import { SCANNED, SMALL } from './sizes.js';
import { fault, type Value } from './value.js';

const LAZY_UNION = path('sets: union left symbolic');
const LAZY_FILTER = path('sets: intersection or difference left symbolic');
const LISTED_BY_FORM = path('sets: listed by form');
const COMPARED_BY_FORM = path('sets: compared by form');
const COMPARED_BY_SEARCH = path('sets: compared by search');

/** It goes by the estimate, since an exact bound may need a form, and most sets are only asked what they hold. */
const isListed = (set: SetValue): boolean => set instanceof ExplicitSet || estimateOf(set) <= SMALL.value;
const estimateOf = (set: SetValue): number => (set instanceof SymbolicSet ? set.estimate : set.bound);

/** A set whose operands may say little about its size. Where they are large, its form tells. */
abstract class CompoundSet extends SymbolicSet {
  abstract override get estimate(): number;

  /** The members, found by going through the operands. */
  protected abstract scan(): Iterable<Value>;

  iterate(): Iterable<Value> {
    if (this.estimate <= SCANNED.value || !this.form?.iterable) return this.scan();
    LISTED_BY_FORM.taken++;
    return this.form.iterate();
  }

  /** With no form, an infinite bound may only mean that an operand is too large to count. */
  protected override get excess(): string {
    return this.bound === Infinity && !this.form ? `it is endless, or ${BEYOND_LIMIT}` : super.excess;
  }
}

export class Union extends CompoundSet {
  private knownEstimate?: number;
  private knownBound?: number;

  constructor(
    readonly parts: readonly SetValue[],
    /** Given for a union whose parts are known to be disjoint. */
    private readonly name?: string,
  ) {
    super();
  }

  has(value: Value): boolean {
    charge(this.parts.length >> 1);
    return this.parts.some((part) => part.has(value));
  }

  get estimate(): number {
    const estimate =
      this.knownEstimate ??
      this.parts.reduce((sum, part) => sum + (this.name ? part.bound : estimateOf(part)), 0);
    // A datatype seems infinite while one of its own fields is being measured.
    if (estimate < Infinity || !this.name) this.knownEstimate = estimate;
    return estimate;
  }

  get bound(): number {
    if (this.name !== undefined) return this.estimate;
    if (this.knownBound !== undefined) return this.knownBound;
    const sum = this.parts.reduce((all, part) => all + part.bound, 0);
    if (sum === Infinity) return sum;
    return (this.knownBound = sum <= SCANNED.value ? sum : (this.form?.size ?? sum));
  }

  protected *scan(): Iterable<Value> {
    if (this.bound < Infinity) for (const part of this.parts) yield* part.iterate();
    else yield* this.takeTurns();
  }

  /** No infinite part may starve the others. */
  private *takeTurns(): Iterable<Value> {
    const cursors = new Map(this.parts.map((part, i) => [i, part.iterate()[Symbol.iterator]()]));
    while (cursors.size > 0) {
      for (const [i, cursor] of cursors) {
        poll();
        const { done, value } = cursor.next();
        if (done) cursors.delete(i);
        else if (!this.parts.slice(0, i).some((earlier) => earlier.has(value))) yield value;
      }
    }
  }

  override get undotted(): boolean {
    return this.parts.some((part) => part.undotted);
  }

  override get plain(): boolean {
    return this.parts.every((part) => part.plain);
  }

  recipe(): Value[] {
    return [Atom.of('union'), ...this.parts.map((part) => part.handle)];
  }

  describe(): string {
    return this.name ?? `Union({${this.parts.map((part) => part.describe()).join(', ')}})`;
  }

  /** Single members go in together, which is much quicker than one by one. */
  protected normalise(): Form {
    const isSingle = (part: SetValue): boolean => part.bound <= 1;
    const singles = ExplicitSet.of(this.parts.filter(isSingle).flatMap((part) => part.members));
    const others = this.parts.filter((part) => !isSingle(part));
    return Form.union([singles, ...others].map((part) => part.requireForm()));
  }
}

class Filtered extends CompoundSet {
  private knownEstimate?: number;
  private knownBound?: number;

  constructor(
    private readonly name: 'inter' | 'diff',
    private readonly base: SetValue,
    private readonly other: SetValue,
  ) {
    super();
    LAZY_FILTER.taken++;
  }

  has(value: Value): boolean {
    return this.base.has(value) && this.other.has(value) === (this.name === 'inter');
  }

  get estimate(): number {
    return (this.knownEstimate ??= estimateOf(this.base));
  }

  /** It must be 0 for an empty set, or a product with an infinite set would seem infinite. */
  get bound(): number {
    const { estimate } = this;
    if (estimate > SCANNED.value) return (this.knownBound ??= this.form?.size ?? estimate);
    return (this.knownBound ??= leading(this.scan(), 1).length === 0 ? 0 : estimate);
  }

  protected *scan(): Iterable<Value> {
    let misses = 0;
    for (const member of this.base.iterate()) {
      poll();
      if (this.other.has(member) === (this.name === 'inter')) {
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

  protected normalise(): Form {
    const operation = this.name === 'inter' ? INTERSECTION : DIFFERENCE;
    return this.base.requireForm().combine(operation, this.other.requireForm());
  }
}

/** Sets of which some cannot be told apart. They can still be joined or intersected, for which repeats do no harm. */
export class UnsettledSets extends SymbolicSet {
  constructor(
    readonly sets: readonly SetValue[],
    private readonly cause: Undecided,
  ) {
    super();
  }

  has(): boolean {
    throw this.cause;
  }

  get bound(): number {
    return this.sets.length;
  }

  iterate(): Iterable<Value> {
    throw this.cause;
  }

  recipe(): Value[] {
    return [Atom.of('{}'), ...this.sets.map((set) => set.handle)];
  }

  describe(): string {
    return `{${this.sets.map((set) => set.describe()).join(', ')}}`;
  }

  protected normalise(): Form {
    throw this.cause;
  }
}

/** The set of some values, as a script lists them. */
export function setOf(values: readonly Value[]): SetValue {
  try {
    return ExplicitSet.of(values);
  } catch (error) {
    if (error instanceof Undecided && values.every((value) => value instanceof SetValue))
      return new UnsettledSets(values, error);
    throw error;
  }
}

export function union(sets: readonly SetValue[]): SetValue {
  if (sets.length === 2 && sets.every(isListed)) return merge(sets[0].members, sets[1].members);
  const listed = ExplicitSet.of(sets.filter(isListed).flatMap((set) => set.members));
  const large = sets.filter((set) => !isListed(set));
  if (large.length === 0) return listed;
  if (large.length === 1 && listed.bound === 0) return large[0];
  LAZY_UNION.taken++;
  return new Union(listed.bound ? [...large, listed] : large);
}

function merge(a: readonly Value[], b: readonly Value[]): SetValue {
  charge((a.length + b.length) >> 1);
  const merged: Value[] = [];
  let i = 0;
  let j = 0;
  while (i < a.length || j < b.length) {
    const side = i === a.length ? 1 : j === b.length ? -1 : order(a[i], b[j]);
    merged.push(side <= 0 ? a[i++] : b[j]);
    if (side >= 0) j++;
  }
  return new ExplicitSet(merged);
}

/** The members of a listed set that are in another set, or that are not. */
function membersOf({ members }: SetValue, other: SetValue, isIn: boolean): SetValue {
  charge(members.length);
  // Most sets are small, and `filter` would make room for seventeen.
  const kept = members.slice();
  let count = 0;
  for (let i = 0; i < members.length; i++) if (other.has(members[i]) === isIn) kept[count++] = members[i];
  return new ExplicitSet(count === kept.length ? kept : kept.slice(0, count));
}

export function intersection(a: SetValue, b: SetValue): SetValue {
  if (a.filtered && b.plain) return a.filtered(b, true);
  if (b.filtered && a.plain) return b.filtered(a, true);
  if (a instanceof Range && b instanceof Range)
    return new Range(Math.max(a.from, b.from), Math.min(a.to, b.to));
  if (a instanceof ExplicitSet && !isListed(b)) return membersOf(a, b, true);
  const [small, large] = estimateOf(a) <= estimateOf(b) ? [a, b] : [b, a];
  if (!isListed(small)) return new Filtered('inter', small, large);
  return membersOf(small, large, true);
}

export function difference(a: SetValue, b: SetValue): SetValue {
  if (a.filtered && b.plain) return a.filtered(b, false);
  if (b.filtered && a.plain) return difference(a, new ExplicitSet(b.filtered(a, true).members));
  if (isListed(a)) return membersOf(a, b, false);
  return a.handle === b.handle ? EMPTY_SET : new Filtered('diff', a, b);
}

/** Up to `count` different values. */
function leading(values: Iterable<Value>, count: number): Value[] {
  const found = new Set<Value>();
  for (const value of values) {
    if (found.add(value).size === count) break;
    poll();
  }
  return [...found];
}

/** The size, or `limit` if that is less. */
export function sizeUpTo(set: SetValue, limit: number): number {
  if (set instanceof ExplicitSet || set.bound === 0) return Math.min(set.bound, limit);
  if (set instanceof UnsettledSets && limit === 1) return 1;
  const form = set.bound > SMALL.value ? set.form : undefined;
  return form ? Math.min(form.size, limit) : leading(set.iterate(), limit).length;
}

export function isEmpty(set: SetValue): boolean {
  return set.isEmpty?.() ?? sizeUpTo(set, 1) === 0;
}

export function isSubset(a: SetValue, b: SetValue): boolean {
  if (a.filtered && b.plain) return isEmpty(a.filtered(b, false));
  if (a instanceof Range && b instanceof Range) return a.bound === 0 || (a.from >= b.from && a.to <= b.to);
  if (isListed(a)) return a.members.every((member) => (charge(1), b.has(member)));
  if (a.handle === b.handle) return true;
  const byForm = ifDecided(() => a.requireForm().within(b.requireForm()));
  if (byForm !== undefined) {
    COMPARED_BY_FORM.taken++;
    return byForm;
  }
  COMPARED_BY_SEARCH.taken++;
  if (a instanceof Union) return a.parts.every((part) => isSubset(part, b));
  if (b instanceof Union && b.parts.some((part) => part.handle === a.handle)) return true;
  const patience = a.listable ? Infinity : SCANNED.value;
  let tried = 0;
  for (const member of a.iterate()) {
    if (!b.has(member)) return false;
    if (++tried > patience)
      throw fault('infinite', `cannot decide whether all of ${a.describe()} is in ${b.describe()}`);
    poll();
  }
  return true;
}

export function isSameSet(a: SetValue, b: SetValue): boolean {
  if (!(a instanceof ExplicitSet && b instanceof ExplicitSet)) return isSubset(a, b) && isSubset(b, a);
  if (a.bound !== b.bound) return false;
  charge(a.bound >> 3);
  return a.members.every((member, i) => member === b.members[i]);
}
