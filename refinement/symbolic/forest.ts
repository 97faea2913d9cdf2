/**
 * Sets of states as quasi-reduced multi-valued decision diagrams. A state is one value for each level, from level 0 at
 * the top. A node lists, in the order of the values, each value that occurs and the set of all that follows it. Equal
 * sets are one node, so a node is only a number.
 */
import { charge } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { claimInts, IntList } from '../lts/int-list.js';
import { COSTS } from '../scheduler/weights.js';
import { Cache } from './cache.js';

export const EMPTY = 0;
/** Below the last level: the set that holds only the state with no values. */
export const FULL = 1;

/** Before each node's edges come its number, its hash and their length. */
const HEADER = 3;
const FIRST_COLLECTION = threshold('symbolic: edges before dead nodes are collected', 2 ** 22, [0, 40]);
const COLLECTED = path('symbolic: dead nodes collected');

export class Forest {
  /** Pairs of a value and a child. Adding a node may replace `data`, but only a collection moves anything in it. */
  readonly edges = new IntList();
  /** For each node, where its edges start. */
  readonly starts = new IntList();
  /** The edges of the nodes that are being made, innermost last. */
  readonly pending = new IntList();
  readonly cache = new Cache(() => this.count);
  private count = 0;
  private buckets = claimInts(1024);
  private readonly free = new IntList();
  private nextCollection = FIRST_COLLECTION.value;

  constructor(readonly levels: number) {
    this.edges.reserve(HEADER);
    this.starts.append([HEADER, HEADER]);
  }

  get bytes(): number {
    return 4 * (this.edges.length + this.starts.length + this.buckets.length) + this.cache.bytes;
  }

  endOf(node: number): number {
    const start = this.starts.data[node];
    return start + this.edges.data[start - 1];
  }

  childOf(node: number, value: number): number {
    const edges = this.edges.data;
    const start = this.starts.data[node];
    for (let low = 0, high = edges[start - 1] >> 1; low < high;) {
      const middle = (low + high) >> 1;
      const found = edges[start + 2 * middle];
      if (found === value) return edges[start + 2 * middle + 1];
      if (found < value) low = middle + 1;
      else high = middle;
    }
    return EMPTY;
  }

  /** Gives the innermost pending node an edge, with a value above its others. */
  push(value: number, child: number): void {
    if (child === EMPTY) return;
    this.pending.push(value);
    this.pending.push(child);
  }

  /** The node with the pending edges from some place on, which it removes. */
  make(from: number): number {
    const { data, length } = this.pending;
    const size = length - from;
    if (size === 0) return EMPTY;
    this.pending.length = from;
    let hash = size;
    for (let i = from; i < length; i++) {
      hash = Math.imul(hash ^ data[i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const { buckets } = this;
    const edges = this.edges.data;
    const mask = buckets.length - 1;
    let bucket = hash & mask;
    for (; buckets[bucket] !== 0; bucket = (bucket + 1) & mask) {
      const start = buckets[bucket];
      if (edges[start - 2] !== hash || edges[start - 1] !== size) continue;
      let same = 0;
      while (same < size && edges[start + same] === data[from + same]) same++;
      if (same === size) return edges[start - 3];
    }
    return this.add(bucket, hash, from, size);
  }

  private add(bucket: number, hash: number, from: number, size: number): number {
    const { free, starts } = this;
    const node = free.length > 0 ? free.data[--free.length] : starts.reserve(1);
    const start = this.edges.reserve(HEADER + size) + HEADER;
    const edges = this.edges.data;
    const { data } = this.pending;
    edges[start - 3] = node;
    edges[start - 2] = hash;
    edges[start - 1] = size;
    for (let i = 0; i < size; i++) edges[start + i] = data[from + i];
    starts.data[node] = this.buckets[bucket] = start;
    charge(COSTS.diagramNode);
    if (2 * ++this.count > this.buckets.length) this.rehash(claimInts(2 * this.buckets.length));
    return node;
  }

  private rehash(buckets: Int32Array): void {
    const { data: edges, length } = this.edges;
    const mask = buckets.length - 1;
    for (let start = 2 * HEADER; start < length; start += edges[start - 1] + HEADER) {
      let bucket = edges[start - 2] & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = start;
    }
    this.buckets = buckets;
  }

  get isCollectionDue(): boolean {
    return this.edges.length > this.nextCollection;
  }

  /** Frees every node that is not beneath a root. No node may be pending. */
  collect(roots: readonly number[]): void {
    COLLECTED.taken++;
    const marks = this.mark(roots);
    const { data: edges, length } = this.edges;
    let kept = HEADER;
    for (let at = HEADER; at < length;) {
      const node = edges[at];
      const end = at + HEADER + edges[at + 2];
      if (marks[node]) {
        edges.copyWithin(kept, at, end);
        this.starts.data[node] = kept + HEADER;
        kept += end - at;
      } else {
        this.free.push(node);
        this.count--;
      }
      at = end;
    }
    this.edges.length = kept;
    this.rehash(this.buckets.fill(0));
    this.cache.sweep(marks);
    // A dead node may be a cached result that is wanted again, so a long search collects ever more seldom.
    const roomier = this.nextCollection < 2 ** 27 ? 1.25 * this.nextCollection : this.nextCollection;
    this.nextCollection = FIRST_COLLECTION.value === 0 ? kept : Math.max(2 * kept, roomier);
  }

  private mark(roots: readonly number[]): Uint8Array {
    const edges = this.edges.data;
    const marks = new Uint8Array(this.starts.length).fill(1, EMPTY, FULL + 1);
    const visit = (node: number): void => {
      marks[node] = 1;
      for (let at = this.starts.data[node] + 1, end = this.endOf(node); at < end; at += 2)
        if (!marks[edges[at]]) visit(edges[at]);
    };
    roots.forEach(visit);
    return marks;
  }
}
