/**
 * Strong bisimulation by partition refinement, in time m log n (Paige and Tarjan, "Three partition refinement
 * algorithms", 1987). Only the smaller half of a split is used as a splitter, and counters tell which states
 * also have an edge into the rest. Most graphs are settled before that, by a few rounds of `signatures.ts`.
 */
import { poll } from '../../csp/base/interrupts.js';
import { Numbering } from '../../csp/base/numbering.js';
import { path } from '../../csp/base/tuning.js';
import { Buckets, type Graph } from '../lts/graph.js';
import { Groups, IntSet } from '../lts/grouping.js';
import { claimInts, IntList } from '../lts/int-list.js';
import { ListIndex } from '../lts/list-index.js';
import { isBisimulation, refineBySignatures } from './signatures.js';

const BY_SIGNATURES = path('bisimulation: settled by signatures');
const BY_SPLITTERS = path('bisimulation: settled by splitters');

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
    this.first = claimInts(of.length);
    this.end = claimInts(of.length);
    this.place = claimInts(of.length);
    this.marked = claimInts(of.length);
    this.first.set(starts.subarray(0, count));
    this.end.set(starts.subarray(1));
    for (let i = 0; i < items.length; i++) this.place[items[i]] = i;
    this.states = items;
    this.count = count;
  }

  isAlone(state: number): boolean {
    const block = this.of[state];
    return this.end[block] - this.first[block] === 1;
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
  const colours = new Numbering<number>();
  const classes = claimInts(graph.starts.length - 1).map((_, state) => colours.number(colourOf(state)));
  const isSettled =
    refineBySignatures(graph, classes, colours.values.length) && isBisimulation(graph, classes);
  (isSettled ? BY_SIGNATURES : BY_SPLITTERS).taken++;
  return isSettled ? classes : refineBySplitters(graph, classes);
}

function refineBySplitters(
  { starts, pairs }: Pick<Graph, 'starts' | 'pairs'>,
  colours: Int32Array,
): Int32Array {
  const size = starts.length - 1;
  const edgeCount = pairs.length / 2;
  const source = claimInts(edgeCount);
  /** Edges with one source, one event and targets not yet told apart share a counter. */
  const counterOf = claimInts(edgeCount);
  const counts = new IntList();
  const successor = new IntList();
  const newCounter = (): number => (successor.reserve(1), counts.reserve(1));
  newCounter();

  const kinds = new ListIndex();
  const events = new IntSet();
  const kind = new IntList();
  const initial = claimInts(size);
  for (let state = 0; state < size; state++) {
    poll();
    events.clear();
    kind.length = 0;
    kind.push(~colours[state]);
    const firstCounter = counts.length;
    for (let edge = starts[state]; edge < starts[state + 1]; edge++) {
      const counter = firstCounter + events.add(pairs[2 * edge]);
      if (counter === counts.length) {
        newCounter();
        kind.push(pairs[2 * edge]);
      }
      counts.data[(counterOf[edge] = counter)]++;
      source[edge] = state;
    }
    kind.sortAsSet();
    initial[state] = kinds.add(kind.data, kind.length);
  }

  const blocks = new Blocks(initial, kinds.size);
  const incoming = new Buckets(edgeCount, size, (edge) => pairs[2 * edge + 1]);
  const spare: number[] = [];
  const byEvent = new Groups();
  const edges = new IntList();
  const olds = new IntList();
  for (let splitter = 1; splitter < blocks.count && blocks.count < size; splitter++) {
    for (let i = blocks.first[splitter]; i < blocks.end[splitter]; i++) {
      poll();
      const state = blocks.states[i];
      for (let n = incoming.starts[state]; n < incoming.starts[state + 1]; n++) {
        const edge = incoming.items[n];
        // A state that is alone in its block cannot be told apart any further.
        if (!blocks.isAlone(source[edge])) byEvent.add(pairs[2 * edge], edge);
      }
    }
    for (let group = 0; group < byEvent.count; group++) {
      byEvent.read(group, edges);
      olds.length = 0;
      for (let i = 0; i < edges.length; i++) {
        const edge = edges.data[i];
        const old = counterOf[edge];
        if (successor.data[old] === 0) {
          const fresh = spare.pop() ?? newCounter();
          successor.data[old] = fresh;
          olds.push(old);
        }
        counts.data[old]--;
        counts.data[successor.data[old]]++;
        blocks.mark(source[edge]);
      }
      blocks.split();
      for (let i = 0; i < edges.length; i++) {
        const edge = edges.data[i];
        if (counts.data[counterOf[edge]] === 0) blocks.mark(source[edge]);
        counterOf[edge] = successor.data[counterOf[edge]];
      }
      blocks.split();
      for (let i = 0; i < olds.length; i++) {
        const old = olds.data[i];
        if (counts.data[old] === 0) spare.push(old);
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
