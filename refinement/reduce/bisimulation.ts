/**
 * Strong bisimulation by partition refinement, in time m log n (Paige and Tarjan, "Three partition refinement
 * algorithms", 1987). Only the smaller half of a split is used as a splitter, and counters tell which states
 * also have an edge into the rest.
 */
import { poll } from '../../csp/base/interrupts.js';
import { Buckets, type Graph } from '../lts/graph.js';
import { IntList } from '../lts/int-list.js';
import { ListIndex } from '../lts/list-index.js';

/** Blocks of states, each a stretch of one array, with its marked states at the front. */
class Blocks {
  count: number;
  readonly states: Int32Array;
  readonly first: Int32Array;
  readonly end: Int32Array;
  private readonly place: Int32Array;
  private readonly marked: Int32Array;
  private readonly touched: number[] = [];

  constructor(
    readonly of: Int32Array,
    count: number,
  ) {
    const { items, starts } = new Buckets(of.length, count, (state) => of[state]);
    [this.first, this.end, this.place, this.marked] = Array.from(
      { length: 4 },
      () => new Int32Array(of.length),
    );
    this.first.set(starts.subarray(0, count));
    this.end.set(starts.subarray(1));
    items.forEach((state, i) => (this.place[state] = i));
    this.states = items;
    this.count = count;
  }

  mark(state: number): void {
    const block = this.of[state];
    const from = this.place[state];
    const to = this.first[block] + this.marked[block];
    if (from < to) return;
    if (this.marked[block]++ === 0) this.touched.push(block);
    this.place[(this.states[from] = this.states[to])] = from;
    this.place[(this.states[to] = state)] = to;
  }

  /** Parts the marked states from the others. The smaller part becomes a new block. */
  split(): void {
    const { first, end } = this;
    for (let block; (block = this.touched.pop()) !== undefined;) {
      const middle = first[block] + this.marked[block];
      this.marked[block] = 0;
      if (middle === end[block]) continue;
      const part = this.count++;
      if (middle - first[block] <= end[block] - middle) {
        first[part] = first[block];
        end[part] = middle;
        first[block] = middle;
      } else {
        first[part] = middle;
        end[part] = end[block];
        end[block] = middle;
      }
      for (let i = first[part]; i < end[part]; i++) this.of[this.states[i]] = part;
    }
  }
}

/** The class of each state. States of different colours are kept apart. */
export function bisimulationClasses(
  graph: Pick<Graph, 'starts' | 'pairs'>,
  colourOf: (state: number) => number = () => 0,
): Int32Array {
  const { starts, pairs } = graph;
  const size = starts.length - 1;
  const edgeCount = pairs.length / 2;
  const source = new Int32Array(edgeCount);
  /** Edges with one source, one event and targets not yet told apart share a counter. */
  const counterOf = new Int32Array(edgeCount);
  const counts = new IntList();
  const successor = new IntList();
  const newCounter = (): number => (successor.reserve(1), counts.reserve(1));
  newCounter();

  const kinds = new ListIndex();
  const counters = new Map<number, number>();
  const initial = Int32Array.from({ length: size }, (_, state) => {
    poll();
    counters.clear();
    for (let edge = starts[state]; edge < starts[state + 1]; edge++) {
      if (!counters.has(pairs[2 * edge])) counters.set(pairs[2 * edge], newCounter());
      counts.data[(counterOf[edge] = counters.get(pairs[2 * edge])!)]++;
      source[edge] = state;
    }
    return kinds.add(Int32Array.from([~colourOf(state), ...counters.keys()]).sort());
  });

  const blocks = new Blocks(initial, kinds.size);
  const incoming = new Buckets(edgeCount, size, (edge) => pairs[2 * edge + 1]);
  const spare: number[] = [];
  const byEvent = new Map<number, number[]>();
  for (let splitter = 1; splitter < blocks.count; splitter++) {
    poll();
    for (let i = blocks.first[splitter]; i < blocks.end[splitter]; i++) {
      const state = blocks.states[i];
      for (let n = incoming.starts[state]; n < incoming.starts[state + 1]; n++) {
        const edge = incoming.items[n];
        if (!byEvent.get(pairs[2 * edge])?.push(edge)) byEvent.set(pairs[2 * edge], [edge]);
      }
    }
    for (const edges of byEvent.values()) {
      for (const edge of edges) {
        const old = counterOf[edge];
        const counter = successor.data[old] || (spare.pop() ?? newCounter());
        successor.data[old] = counter;
        counts.data[old]--;
        counts.data[counter]++;
        blocks.mark(source[edge]);
      }
      blocks.split();
      const olds = edges.map((edge) => counterOf[edge]);
      for (const edge of edges) {
        if (counts.data[counterOf[edge]] === 0) blocks.mark(source[edge]);
        counterOf[edge] = successor.data[counterOf[edge]];
      }
      blocks.split();
      for (const old of olds) {
        if (successor.data[old] !== 0 && counts.data[old] === 0) spare.push(old);
        successor.data[old] = 0;
      }
    }
    byEvent.clear();
  }
  return blocks.of;
}

export function strongQuotient(graph: Graph): Graph {
  return graph.quotient(bisimulationClasses(graph));
}
