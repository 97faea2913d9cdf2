/** The other members of a set, such as sequences, sets and maps: at most one family, with finitely many exceptions. */
import { path } from '../../base/tuning.js';
import { Atom, unique } from '../intern.js';
import { order, search, sortingCost } from '../order.js';
import { charge, poll } from '../../base/interrupts.js';
import type { SetValue } from '../set-value.js';
import { SCANNED, SMALL } from '../sizes.js';
import { MAX_MEMBERS } from '../structures.js';
import { braces, newTag, show, type Value } from '../value.js';
import { INTERSECTION, FormPart, Piece, UNION, Undecided, trivially } from './form.js';
import { OTHERS } from './kinds.js';
import type { Form, SetOperation } from './form.js';

const FAMILY = newTag();
const EXCEPTIONS = newTag();
const EXCEPTED = path('sets: a family with exceptions');

/** How `Set`, `Seq` or `Map` makes a set from others. It must respect subset and intersection. */
export interface FamilyRule {
  readonly name: string;
  apply(bases: readonly Form[]): SetValue;
  /** Each is given the sizes of the bases. */
  size(bases: readonly number[]): number;
  /** The fewest members that are lost when a base shrinks. */
  gap(bases: readonly number[]): number;
}

export class SetFamily extends Piece {
  readonly tag = FAMILY;
  readonly canonical: boolean;
  readonly set: SetValue;

  constructor(
    private readonly rule: FamilyRule,
    private readonly bases: readonly Form[],
  ) {
    super();
    this.set = rule.apply(bases);
    // No list of exceptions is long enough to turn this family into another.
    const isApart = rule.gap(bases.map((base) => base.size)) > 8 * MAX_MEMBERS;
    this.canonical = isApart && bases.every((base) => base.canonical);
  }

  within(other: SetFamily): boolean {
    return this.rule === other.rule && this.bases.every((base, i) => base.within(other.bases[i]));
  }

  meet(other: SetFamily): SetFamily {
    if (this.rule !== other.rule) throw new Undecided();
    const bases = this.bases.map((base, i) => base.combine(INTERSECTION, other.bases[i]));
    return unique(new SetFamily(this.rule, bases));
  }

  protected contents(): Value[] {
    return [Atom.of(this.rule.name), ...this.bases];
  }

  protected count(): number {
    return this.rule.size(this.bases.map((base) => base.size));
  }
}

export class Others extends FormPart {
  readonly tag = EXCEPTIONS;
  readonly kind = OTHERS;
  readonly canonical: boolean;

  private constructor(
    private readonly family: SetFamily | undefined,
    /** In order: the members that are not in the family, and those of the family that are not members. */
    private readonly exceptions: readonly Value[],
  ) {
    super();
    this.canonical = family?.canonical ?? true;
  }

  static of(family: SetFamily | undefined, exceptions: readonly Value[]): Others | undefined {
    if (!family && exceptions.length === 0) return undefined;
    charge(sortingCost(exceptions.length));
    const part = new Others(family, exceptions.toSorted(order));
    // A family that is kept is far from used up, so the part is not empty.
    if (family && family.size <= Math.max(SMALL.value, 2 * exceptions.length)) return part.listed();
    if (family && exceptions.length > 0) EXCEPTED.taken++;
    return unique(part);
  }

  has(value: Value): boolean {
    return (this.family?.set.has(value) ?? false) !== search(this.exceptions, value) >= 0;
  }

  combine(operation: SetOperation, other: Others): FormPart | undefined {
    const left = this.family;
    const right = other.family;
    let family: SetFamily | undefined;
    if (!left || !right || left === right) family = trivially(operation, left, right);
    else if (operation === INTERSECTION) family = left.meet(right);
    else if (left.within(right)) family = operation === UNION ? right : undefined;
    else if (operation === UNION && right.within(left)) family = left;
    else if (Math.min(left.size, right.size) > SCANNED.value) throw new Undecided();
    else if (left.size <= right.size) return this.listed()!.combine(operation, other);
    else return this.combine(operation, other.listed()!);
    const exceptions = [...new Set([...this.exceptions, ...other.exceptions])].filter(
      (value) => operation(this.has(value), other.has(value)) !== (family?.set.has(value) ?? false),
    );
    return Others.of(family, exceptions);
  }

  *iterate(): Iterable<Value> {
    yield* this.exceptions.filter((value) => this.has(value));
    for (const value of this.family?.set.iterate() ?? []) {
      poll();
      if (search(this.exceptions, value) < 0) yield value;
    }
  }

  terms(): string[] {
    const listing = (values: Value[]): string => braces(values.map(show).join(', '));
    const added = this.exceptions.filter((value) => this.has(value));
    const removed = this.exceptions.filter((value) => !this.has(value));
    const terms = added.length > 0 ? [listing(added)] : [];
    const family = this.family?.set.describe();
    if (family) terms.unshift(removed.length > 0 ? `diff(${family}, ${listing(removed)})` : family);
    return terms;
  }

  protected contents(): Value[] {
    return [this.family ?? false, ...this.exceptions];
  }

  protected count(): number {
    const size = this.family?.size ?? 0;
    // Taking members away would make a rounded count look exact.
    if (size > Number.MAX_SAFE_INTEGER) return size;
    return size + this.exceptions.reduce<number>((sum, value) => sum + (this.has(value) ? 1 : -1), 0);
  }

  private listed(): Others | undefined {
    return Others.of(undefined, [...this.iterate()]);
  }
}
