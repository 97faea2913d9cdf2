/** Transition systems that are held whole. */
import { poll } from '../../csp/base/interrupts.js';
import { claimInts, IntList } from './int-list.js';
import { Lts } from './lts.js';

export type AddEdge = (event: number, target: number) => void;

export class Graph extends Lts {
  /** State s has the edges numbered starts[s] up to starts[s + 1]. Edge e is pairs[2e] and pairs[2e + 1]. */
  constructor(
    readonly starts: Int32Array,
    readonly pairs: Int32Array,
    /** The number that each state had in whatever the graph was built from. */
    readonly origins: Int32Array,
  ) {
    super();
  }

  /** Builds the part of a system that is reachable from a state, with no repeated edge. */
  static build(initial: number, edgesOf: (state: number, add: AddEdge) => void): Graph {
    const builder = new Builder();
    const { starts, pairs, origins } = builder;
    const add: AddEdge = (event, target) => builder.add(event, target);
    builder.numberOf(initial);
    for (let state = 0; state < origins.length; state++) {
      builder.startRow();
      edgesOf(origins.data[state], add);
    }
    builder.startRow();
    return new Graph(starts.view(), pairs.view(), origins.view());
  }

  static of(lts: Lts): Graph {
    return Graph.build(0, (state, add) => lts.forEachEdge(state, add));
  }

  get size(): number {
    return this.starts.length - 1;
  }

  get edgeCount(): number {
    return this.pairs.length / 2;
  }

  firstOf(state: number): number {
    return 2 * this.starts[state];
  }

  endOf(state: number): number {
    return 2 * this.starts[state + 1];
  }

  /** Merges the states of each class. `keeps` may drop edges of the members. */
  quotient(classes: Int32Array, keeps?: (state: number, event: number, target: number) => boolean): Graph {
    const { starts, pairs } = this;
    const members = new Buckets(classes.length, classes.length, (state) => classes[state]);
    return Graph.build(classes[0], (block, add) => {
      for (let m = members.starts[block]; m < members.starts[block + 1]; m++) {
        const state = members.items[m];
        for (let i = 2 * starts[state]; i < 2 * starts[state + 1]; i += 2)
          if (!keeps || keeps(state, pairs[i], pairs[i + 1])) add(pairs[i], classes[pairs[i + 1]]);
      }
    });
  }
}

class Builder {
  readonly starts = new IntList();
  readonly pairs = new IntList();
  readonly origins = new IntList();
  /** For each original state, its number plus one. */
  private readonly numbers = new IntList();
  /** A hash table of where edges end in `pairs`. Those of earlier rows count as gaps, so it is never cleared. */
  private slots: Int32Array = new Int32Array(16);
  private row = 0;

  numberOf(state: number): number {
    const { numbers, origins } = this;
    if (state >= numbers.length) numbers.extendTo(state + 1);
    if (numbers.data[state] === 0) {
      origins.push(state);
      numbers.data[state] = origins.length;
    }
    return numbers.data[state] - 1;
  }

  startRow(): void {
    this.row = this.pairs.length;
    this.starts.push(this.row >> 1);
  }

  add(event: number, origin: number): void {
    poll();
    const { pairs } = this;
    const target = this.numberOf(origin);
    const slot = this.slotOf(event, target);
    if (this.slots[slot] > this.row) return;
    pairs.push(event);
    pairs.push(target);
    this.slots[slot] = pairs.length;
    if (pairs.length - this.row < this.slots.length) return;
    this.slots = claimInts(4 * this.slots.length);
    for (let i = this.row; i < pairs.length; i += 2)
      this.slots[this.slotOf(pairs.data[i], pairs.data[i + 1])] = i + 2;
  }

  private slotOf(event: number, target: number): number {
    const { slots, row } = this;
    const { data } = this.pairs;
    const mask = slots.length - 1;
    const hash = Math.imul(Math.imul(event, 0x85ebca6b) + target, 0x9e3779b1);
    let slot = (hash ^ (hash >>> 15)) & mask;
    while (slots[slot] > row && (data[slots[slot] - 2] !== event || data[slots[slot] - 1] !== target))
      slot = (slot + 1) & mask;
    return slot;
  }
}

/** The numbers below a count, grouped by a key, by counting sort. */
export class Buckets {
  readonly starts: Int32Array;
  readonly items: Int32Array;

  constructor(count: number, keys: number, keyOf: (item: number) => number) {
    const starts = (this.starts = claimInts(keys + 1));
    this.items = claimInts(count);
    for (let item = 0; item < count; item++) starts[keyOf(item)]++;
    for (let key = 1; key <= keys; key++) starts[key] += starts[key - 1];
    for (let item = count - 1; item >= 0; item--) this.items[--starts[keyOf(item)]] = item;
  }

  of(key: number): Int32Array {
    return this.items.subarray(this.starts[key], this.starts[key + 1]);
  }
}
