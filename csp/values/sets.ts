/** Sets. Ranges, products and event sets stay symbolic until their members are needed. */
import { intern, unique } from './intern.js';
import { order } from './order.js';
import { beat } from './pulse.js';
import { MAX_MEMBERS } from './structures.js';
import { Composite, expect, fault, glimpse, newTag, show, type Lazy, type Value } from './value.js';

const [EXPLICIT, SYMBOLIC, HANDLE] = [newTag(), newTag(), newTag()];

/** Sets up to this size are listed freely. Larger ones stay symbolic where they can. */
export const SMALL = 4096;

export abstract class SetValue extends Composite {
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

  /** A short form for messages. */
  abstract describe(): string;

  /** Whether it is known, without looking at any member, that none is a bare dotted list such as `1.2`. */
  get undotted(): boolean {
    return false;
  }

  get size(): number {
    return this.members.length;
  }
}

export class ExplicitSet extends SetValue {
  readonly tag = EXPLICIT;
  private index: Set<Value> | undefined = undefined;

  /** Takes members that are interned, distinct and in order. */
  constructor(private readonly sorted: readonly Value[]) {
    super();
  }

  static of(items: readonly Lazy[]): ExplicitSet {
    const values = items.map(intern);
    let ascending = true;
    for (let i = 1; i < values.length && ascending; i++) ascending = order(values[i - 1], values[i]) < 0;
    if (ascending) return new ExplicitSet(values);
    return new ExplicitSet(values.sort(order).filter((value, i) => value !== values[i - 1]));
  }

  has(value: Value): boolean {
    return this.sorted.length <= 16
      ? this.sorted.includes(value)
      : (this.index ??= new Set(this.sorted)).has(value);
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
    return unique(this);
  }

  identity(): readonly Value[] {
    return this.sorted;
  }

  show(): string {
    return braces(this.sorted.map(show).join(', '));
  }

  describe(): string {
    const shown = this.sorted.slice(0, 12).map((member) => glimpse(member, 40));
    return braces([...shown, ...(this.sorted.length > 12 ? ['...'] : [])].join(', '));
  }
}

/** A space keeps a leading minus from opening a comment. */
export function braces(contents: string): string {
  return `{${contents[0] === '-' ? ' ' : ''}${contents}}`;
}

class Handle extends Composite {
  readonly tag = HANDLE;

  constructor(private readonly set: SymbolicSet) {
    super();
  }

  identity(): readonly Value[] {
    return this.set.recipe();
  }

  show(): string {
    return this.set.describe();
  }
}

export abstract class SymbolicSet extends SetValue {
  readonly tag = SYMBOLIC;
  private listed?: ExplicitSet;
  private ownHandle?: Composite;

  /** Interned values that say how the set is made. The first tells the kind of set. */
  abstract recipe(): readonly Value[];

  get members(): readonly Value[] {
    return this.explicit().members;
  }

  get handle(): Composite {
    return (this.ownHandle ??= unique(new Handle(this)));
  }

  /** A finite set has one identity however it was made. */
  identity(): readonly Value[] {
    if (this.bound === Infinity) return [this.handle];
    this.twin = unique(this.explicit());
    return [];
  }

  show(): string {
    return this.bound === Infinity ? this.describe() : this.explicit().show();
  }

  protected unlistable(): unknown {
    const cause =
      this.bound === Infinity
        ? 'it is infinite'
        : `it is larger than the limit of ${MAX_MEMBERS.toLocaleString('en-US')}`;
    return fault('infinite', `this needs every member of ${this.describe()}, but ${cause}`);
  }

  private explicit(): ExplicitSet {
    if (this.listed) return this.listed;
    if (this.bound > MAX_MEMBERS) throw this.unlistable();
    const members: Value[] = [];
    for (const member of this.iterate()) {
      members.push(member);
      beat();
    }
    return (this.listed = ExplicitSet.of(members));
  }
}

export const EMPTY_SET = unique(new ExplicitSet([]));

export function asSet(lazy: Lazy): SetValue {
  return expect(lazy, SetValue, 'a set');
}
