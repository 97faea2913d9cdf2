/**
 * Sets of interchangeable values, and how a swap of two members acts on events. The action is only a guess: whether it maps a
 * network to itself is checked elsewhere.
 */
import { eventName, eventNumber, eventValue, FIRST_VISIBLE } from '../../csp/semantics/events.js';
import { Data, Dotted, joinItems } from '../../csp/values/dots.js';
import { intern, unique } from '../../csp/values/intern.js';
import { MapValue } from '../../csp/values/maps.js';
import { Former, ProductSet } from '../../csp/values/products.js';
import { ExplicitSet, SetValue } from '../../csp/values/sets.js';
import { Sequence, Tuple } from '../../csp/values/structures.js';
import { type Lazy, type Value } from '../../csp/values/value.js';

export interface IdentitySet {
  readonly name: string;
  readonly members: readonly Value[];
  /** For integers, the set that the script names. A field that is declared with it holds identities. */
  readonly declared?: SetValue;
  /** Whether some channel is declared with that very set, so that an equal set is likely to mean something else. */
  readonly isUsedByName?: boolean;
}

/** The image of an event, if its channel has no such event. */
export const NO_EVENT = -1;

/** A declared set, or the text of all those that are written alike. */
export type DeclaredPlace = SetValue | string;

/** A guess at which integer fields hold identities. An integer's type does not say, so the declared sets must. */
export class Placement {
  /** The declared sets met so far that may or may not be meant to hold identities, with the guess for each. */
  readonly doubtful = new Map<SetValue, boolean>();
  private readonly known = new Map<SetValue, boolean>();

  constructor(
    readonly set: IdentitySet,
    private readonly others: readonly IdentitySet[],
    /** The places at which the likelier guess is reversed. */
    readonly reversed: ReadonlySet<DeclaredPlace> = new Set(),
  ) {}

  /** Whether the integers in a declared set are identities. If `isWhole` is false, they are only somewhere within its members. */
  holds(declared: SetValue, isWhole: boolean): boolean {
    let holds = this.known.get(declared);
    if (holds === undefined) this.known.set(declared, (holds = this.guess(declared, isWhole)));
    return holds;
  }

  private guess(declared: SetValue, isWhole: boolean): boolean {
    const { members, isUsedByName } = this.set;
    if (declared === this.set.declared) return true;
    if (this.others.some((other) => other.declared === declared)) return false;
    if (isWhole && !members.every((member) => declared.has(member))) return false;
    // One more member most often stands for nobody.
    const extra = declared.bound - members.length;
    const isLikely = !isWhole || extra === 1 || (extra === 0 && !isUsedByName);
    const holds = isLikely !== (this.reversed.has(declared) || this.reversed.has(declared.describe()));
    this.doubtful.set(declared, holds);
    return holds;
  }
}

/** The exchange of two neighbours in a set, unless other pairs are given. Those of neighbours generate every permutation. */
export class Swap {
  readonly left: Value;
  readonly right: Value;
  private readonly images = new Map<number, number>();

  constructor(
    readonly placement: Placement,
    /** Where `left` is among the members. */
    readonly position: number,
    private readonly partners = new Map<Value, Value>(),
  ) {
    this.left = placement.set.members[position];
    this.right = placement.set.members[position + 1];
    if (partners.size === 0) partners.set(this.left, this.right).set(this.right, this.left);
  }

  event(event: number): number {
    if (event < FIRST_VISIBLE) return event;
    let image = this.images.get(event);
    if (image === undefined) {
      const swapped = this.data(eventValue(event));
      // If one member is part of another, a swap need not be its own inverse.
      const isSound = swapped.exists && this.data(swapped) === eventValue(event);
      this.images.set(event, (image = isSound ? eventNumber(swapped) : NO_EVENT));
    }
    return image;
  }

  /** The image of an event as the user would write it, even if there is no such event. */
  name(event: number): string {
    return event < FIRST_VISIBLE ? eventName(event) : this.data(eventValue(event)).show();
  }

  private data(value: Data): Data {
    if (this.partners.has(value)) return this.partners.get(value) as Data;
    const { head } = value;
    const fields = value.fields.map((field, i) => this.value(field, head.fields[i], true));
    if (fields.every((field, i) => field === value.fields[i])) return value;
    const image = unique(new Data(head, fields));
    image.strays ||= fields.filter((field, i) => !head.fields[i].has(field)).length;
    return image;
  }

  private value(lazy: Lazy, declared: SetValue, isWhole: boolean): Value {
    const value = intern(lazy);
    const partner = this.partners.get(value);
    if (partner !== undefined)
      return typeof value === 'number' && !this.placement.holds(declared, isWhole) ? value : partner;
    if (typeof value !== 'object') return value;
    if (value instanceof Data) return this.data(value);
    const parts =
      declared instanceof Former ? declared.bases : declared instanceof ProductSet && declared.factors;
    const inner = (item: Lazy, i: number): Value =>
      parts && isWhole ? this.value(item, parts[i] ?? parts[0], true) : this.value(item, declared, false);
    if (value instanceof Dotted) return joinItems(value.items.map(inner));
    if (value instanceof Tuple) return intern(new Tuple(value.items.map(inner)));
    if (value instanceof Sequence) return intern(Sequence.of(value.toArray().map((item) => inner(item, 0))));
    if (value instanceof MapValue)
      return intern(MapValue.of(value.entries().map(([key, item]) => [inner(key, 0), inner(item, 1)])));
    if (value instanceof SetValue && value.listable)
      return intern(ExplicitSet.of(value.members.map((member) => inner(member, 0))));
    return value;
  }
}

export function swapsOf(placements: readonly Placement[]): Swap[] {
  return placements.flatMap((placement) =>
    placement.set.members.slice(1).map((_, i) => new Swap(placement, i)),
  );
}

/** How many permutations some sets have together. */
export function groupOrder(sizes: readonly number[]): number {
  let order = 1;
  for (const size of sizes) for (let n = 2; n <= size; n++) order *= n;
  return order;
}

/** Thrown when a swap turns out not to map the search to itself, so that the search must start again. */
export class Asymmetry {
  constructor(
    /** Absent if no swap can be used at all. */
    readonly swap: Swap | undefined,
    /** What differs, as a clause. Absent if the user need not hear of it. */
    readonly difference?: string,
    readonly isInSpecification = false,
  ) {}
}
