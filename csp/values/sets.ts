/** Sets. Ranges, products and event sets stay symbolic until their members are needed. */
import { grouped } from '../base/diagnostic.js';
import { charge, poll } from '../base/interrupts.js';
import { path } from '../base/tuning.js';
import { type Form, ifDecided, Undecided } from './forms/form.js';
import { isDottedKind } from './forms/kinds.js';
import { formOf } from './forms/listed.js';
import { checked } from './integers.js';
import { internAll, unique } from './intern.js';
import { order, orderLists, sortingCost } from './order.js';
import { SetValue } from './set-value.js';
import { SCANNED, SMALL } from './sizes.js';
import { MAX_MEMBERS } from './structures.js';
import {
  braces,
  Composite,
  expect,
  fault,
  force,
  glimpse,
  type Lazy,
  newTag,
  showEach,
  type Value,
} from './value.js';

export { SetValue, SMALL };

export const BEYOND_LIMIT = `larger than the limit of ${grouped(MAX_MEMBERS)}`;

const HANDLE = newTag();

const INTERNED_BY_FORM = path('sets: interned by form');
const INTERNED_BY_LISTING = path('sets: interned by listing, for want of a canonical form');
const COUNTED_BY_FORM = path('sets: counted by form');

export class ExplicitSet extends SetValue {
  override id = 0;
  override twin: Composite | undefined = undefined;
  override key: readonly Value[] | undefined = undefined;
  override holder: Composite | undefined = undefined;
  private ownForm: Form | undefined = undefined;
  private ownHandle: Composite | undefined = undefined;
  private index: Set<Value> | undefined = undefined;

  /** Takes members that are interned, distinct and in order. */
  constructor(private readonly sorted: readonly Value[]) {
    super();
  }

  static of(items: readonly Lazy[]): ExplicitSet {
    const values = internAll(items);
    charge(values.length >> 1);
    let ascending = true;
    for (let i = 1; i < values.length && ascending; i++) ascending = order(values[i - 1], values[i]) < 0;
    if (ascending) return new ExplicitSet(values);
    charge(sortingCost(values.length));
    return new ExplicitSet(values.sort(order).filter((value, i) => value !== values[i - 1]));
  }

  has(value: Value): boolean {
    return this.sorted.length <= 16
      ? this.sorted.includes(value)
      : (this.index ??= new Set(this.sorted)).has(value);
  }

  override get plain(): boolean {
    return true;
  }

  get bound(): number {
    return this.sorted.length;
  }

  get members(): readonly Value[] {
    return this.sorted;
  }

  iterate(): Iterable<Value> {
    return this.sorted;
  }

  get handle(): Composite {
    if (this.sorted.length <= SMALL.value) return unique(this);
    return (this.ownHandle ??= unique(new Handle(this, this.sorted)));
  }

  get form(): Form {
    return (this.ownForm ??= formOf(this.sorted));
  }

  identity(): readonly Value[] {
    return this.sorted.length <= SMALL.value ? this.sorted : [this.form];
  }

  override compare(other: SetValue): number {
    return other instanceof ExplicitSet ? orderLists(this.sorted, other.sorted) : super.compare(other);
  }

  show(room?: number): string {
    return braces(showEach(this.sorted, ', ', room));
  }

  describe(): string {
    const shown = this.sorted.slice(0, 12).map((member) => glimpse(member, 40));
    return braces([...shown, ...(this.sorted.length > 12 ? ['...'] : [])].join(', '));
  }
}

class Handle extends Composite {
  readonly tag = HANDLE;

  constructor(
    private readonly set: SetValue,
    private readonly recipe: readonly Value[],
  ) {
    super();
  }

  identity(): readonly Value[] {
    return this.recipe;
  }

  show(): string {
    return this.set.describe();
  }
}

export abstract class SymbolicSet extends SetValue {
  private listed?: ExplicitSet;
  private ownHandle?: Composite;
  private normalised?: { readonly form: Form | undefined };

  /** Interned values that say how the set is made. The first tells the kind of set. */
  abstract recipe(): readonly Value[];

  /** Works out the form from those of the sets that this is made of. Throws `Undecided` if there is none. */
  protected abstract normalise(): Form;

  get form(): Form | undefined {
    this.normalised ??= {
      form:
        ifDecided(() => this.normalise()) ??
        (this.estimate <= SCANNED.value ? ifDecided(() => this.explicit().form) : undefined),
    };
    return this.normalised.form;
  }

  /** A bound that is found without this set's own form. */
  get estimate(): number {
    return this.bound;
  }

  override get size(): number {
    const form = this.bound > SMALL.value ? this.form : undefined;
    if (!form) return this.members.length;
    if (form.size === Infinity) throw this.unlistable();
    COUNTED_BY_FORM.taken++;
    return checked(form.size);
  }

  override get listable(): boolean {
    return (
      this.bound <= MAX_MEMBERS || (this.bound < Infinity && (this.form?.size ?? Infinity) <= MAX_MEMBERS)
    );
  }

  get members(): readonly Value[] {
    return this.explicit().members;
  }

  get handle(): Composite {
    return (this.ownHandle ??= unique(new Handle(this, this.recipe())));
  }

  identity(): readonly Value[] {
    const isSmall = this.bound <= SMALL.value || (this.form?.size ?? Infinity) <= SMALL.value;
    if (!isSmall && this.form?.canonical) {
      INTERNED_BY_FORM.taken++;
      if (this instanceof NormalSet) return [this.form];
      this.twin = unique(new NormalSet(this.form));
      return [];
    }
    if (!this.listable) throw new Undecided(this.describe());
    if (!isSmall) INTERNED_BY_LISTING.taken++;
    this.twin = unique(this.explicit());
    return [];
  }

  show(room?: number): string {
    return this.bound === Infinity ? this.describe() : this.explicit().show(room);
  }

  /** Why the set cannot be listed. */
  protected get excess(): string {
    return this.bound === Infinity ? 'it is infinite' : `it is ${BEYOND_LIMIT}`;
  }

  protected unlistable(): unknown {
    return fault('infinite', `this needs every member of ${this.describe()}, but ${this.excess}`);
  }

  private explicit(): ExplicitSet {
    if (this.listed) return this.listed;
    if (!this.listable) throw this.unlistable();
    const members: Value[] = [];
    for (const member of this.iterate()) {
      members.push(member);
      poll();
    }
    return (this.listed = ExplicitSet.of(members));
  }
}

/** The set that a form stands for. */
export class NormalSet extends SymbolicSet {
  constructor(private readonly given: Form) {
    super();
  }

  has(value: Value): boolean {
    return this.given.has(value);
  }

  get bound(): number {
    return this.given.size;
  }

  iterate(): Iterable<Value> {
    if (!this.given.iterable) throw this.unlistable();
    return this.given.iterate();
  }

  override get undotted(): boolean {
    return !this.given.parts.some(({ kind }) => isDottedKind(kind));
  }

  recipe(): Value[] {
    return [this.given];
  }

  describe(): string {
    return this.given.show();
  }

  protected normalise(): Form {
    return this.given;
  }
}

export const EMPTY_SET = unique(new ExplicitSet([]));

export function asSet(lazy: Lazy): SetValue {
  if (lazy instanceof SetValue) return lazy;
  const value = force(lazy);
  return value instanceof SetValue ? value : expect(value, SetValue, 'a set');
}
