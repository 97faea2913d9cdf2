/** Transition systems that are held whole. */
import { poll } from '../../csp/base/interrupts.js';
import { IntList } from './int-list.js';
import { Lts } from './lts.js';

export type AddEdge = (event: number, target: number) => void;

export class Graph extends Lts {
  /** State s has the edges numbered starts[s] up to starts[s + 1]. Edge e is pairs[2e] and pairs[2e + 1]. */
  constructor(
    readonly starts: Int32Array,
    readonly pairs: Int32Array,
    /** The number that each state had in whatever this was built from. */
    readonly origins: Int32Array,
  ) {
    super();
  }

  /** Builds the part of a system that is reachable from a state, with no repeated edge. */
  static build(initial: number, edgesOf: (state: number, add: AddEdge) => void): Graph {
    const [starts, pairs, origins, numbers] = Array.from({ length: 4 }, () => new IntList());
    const number = (state: number): number => {
      if (state >= numbers.length) numbers.reserve(state + 1 - numbers.length);
      if (numbers.data[state] === 0) {
        origins.push(state);
        numbers.data[state] = origins.length;
      }
      return numbers.data[state] - 1;
    };
    const seen = new Set<number>();
    const add: AddEdge = (event, target) => {
      poll();
      const next = number(target);
      if (seen.size === seen.add(event * 2 ** 28 + next).size) return;
      pairs.push(event);
      pairs.push(next);
    };
    number(initial);
    for (let state = 0; state < origins.length; state++) {
      starts.push(pairs.length / 2);
      edgesOf(origins.data[state], add);
      seen.clear();
    }
    starts.push(pairs.length / 2);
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

  edges(state: number): Int32Array {
    return this.pairs.subarray(2 * this.starts[state], 2 * this.starts[state + 1]);
  }

  /** Merges the states of each class. `edgesOf` may change or drop the edges of a member. */
  quotient(
    classes: Int32Array,
    edgesOf: (state: number, add: AddEdge) => void = (state, add) => this.forEachEdge(state, add),
  ): Graph {
    const members = new Buckets(classes.length, classes.length, (state) => classes[state]);
    return Graph.build(classes[0], (block, add) => {
      for (const state of members.of(block)) edgesOf(state, (event, target) => add(event, classes[target]));
    });
  }
}

/** The numbers below a count, grouped by a key, by counting sort. */
export class Buckets {
  readonly starts: Int32Array;
  readonly items: Int32Array;

  constructor(count: number, keys: number, keyOf: (item: number) => number) {
    const starts = (this.starts = new Int32Array(keys + 1));
    this.items = new Int32Array(count);
    for (let item = 0; item < count; item++) starts[keyOf(item)]++;
    for (let key = 1; key <= keys; key++) starts[key] += starts[key - 1];
    for (let item = count - 1; item >= 0; item--) this.items[--starts[keyOf(item)]] = item;
  }

  of(key: number): Int32Array {
    return this.items.subarray(this.starts[key], this.starts[key + 1]);
  }
}
