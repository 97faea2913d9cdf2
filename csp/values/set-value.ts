/** What every set can answer. `sets.ts` has the two ways of holding one: by its members, or by a rule. */
import { type Form, Undecided } from './forms/form.js';
import { Intervals } from './forms/intervals.js';
import { orderLists } from './order.js';
import { Composite, newTag, type Value } from './value.js';

const SET = newTag();

/** Equal sets are interned as one object: a small set by its members, and any other by its normal form. */
export abstract class SetValue extends Composite {
  readonly tag = SET;

  /** Whether an interned value belongs. */
  abstract has(value: Value): boolean;

  /** At least the number of members. Infinity if the set is infinite or may be. */
  abstract get bound(): number;

  /** The members, interned and in order. Fails on an infinite set. */
  abstract get members(): readonly Value[];

  /** The members one by one, which works on some infinite sets too. */
  abstract iterate(): Iterable<Value>;

  /** An interned stand-in that never lists a large set. Equal handles mean equal sets, but not the converse. */
  abstract get handle(): Composite;

  /** The normal form, unless the set is beyond what forms can express. */
  abstract get form(): Form | undefined;

  /** A short form for messages. */
  abstract describe(): string;

  /** A set that learns its members only by asking, as a `ProbedSet` does, can be narrowed by a `plain` one without asking. */
  filtered?(other: SetValue, isIn: boolean): SetValue;

  /** Whether such a set is empty, which is less to ask than what it holds. */
  isEmpty?(): boolean;

  /** Whether it is known, without looking at any member, that none is a bare dotted list such as `1.2`. */
  get undotted(): boolean {
    return false;
  }

  /** Whether it is listed or made of productions, so that `has` is quick and needs nothing that is yet to be evaluated. */
  get plain(): boolean {
    return false;
  }

  get size(): number {
    return this.members.length;
  }

  /** Whether `members` can answer. */
  get listable(): boolean {
    return true;
  }

  /** The intervals, if this is a set of integers or characters. */
  get intervals(): Intervals | undefined {
    const part = this.form?.parts[0];
    return part instanceof Intervals ? part : undefined;
  }

  requireForm(): Form {
    const { form } = this;
    if (!form) throw new Undecided(this.describe());
    return form;
  }

  /** As the lists of members compare. Of sets without intervals, those that cannot be listed come last. */
  override compare(other: SetValue): number {
    if (this.intervals && other.intervals) return this.intervals.compare(other.intervals);
    if (!this.listable || !other.listable)
      return Number(other.listable) - Number(this.listable) || this.id - other.id;
    // Sets of events often start with different channels, and then need no listing.
    const own = this.form?.parts[0]?.kind ?? 0;
    const others = other.form?.parts[0]?.kind ?? 0;
    return own > 0 && others > 0 && own !== others ? own - others : orderLists(this.members, other.members);
  }
}
