import { poll } from '../../csp/base/interrupts.js';
import { claimInts, IntList } from './int-list.js';
import { hashState } from './state-index.js';

/** Numbers lists of integers, such as sorted sets of states, in the order in which they are added. */
export class ListIndex {
  readonly items = new IntList();
  /** List i runs from starts[i] to starts[i + 1]. */
  readonly starts = new IntList();
  private readonly hashes = new IntList();
  private slots: Int32Array = new Int32Array(64);
  private hashed = 0;

  constructor() {
    this.starts.push(0);
  }

  get size(): number {
    return this.hashes.length;
  }

  at(id: number): Int32Array {
    return this.items.data.subarray(this.starts.data[id], this.starts.data[id + 1]);
  }

  /** Numbers the list that is the first `length` items of `list`. */
  add(list: Int32Array, length = list.length): number {
    const hash = length === 0 ? 0 : hashState(list, 0, length);
    const mask = this.slots.length - 1;
    let slot = hash & mask;
    for (; this.slots[slot] !== 0; slot = (slot + 1) & mask) {
      const id = this.slots[slot] - 1;
      if (this.hashes.data[id] === hash && this.holds(id, list, length)) return id;
    }
    const start = this.items.reserve(length);
    const { data } = this.items;
    for (let i = 0; i < length; i++) data[start + i] = list[i];
    this.starts.push(this.items.length);
    this.hashes.push(hash);
    this.slots[slot] = this.size;
    if (++this.hashed * 2 > this.slots.length) this.grow();
    return this.size - 1;
  }

  /** Numbers a list of one item, which must be new and never be added again. */
  addOnce(item: number): number {
    this.items.push(item);
    this.starts.push(this.items.length);
    this.hashes.push(0);
    return this.size - 1;
  }

  /** Whether one sorted list lies within another. */
  isWithin(small: number, large: number): boolean {
    const items = this.items.data;
    const starts = this.starts.data;
    const end = starts[large + 1];
    if (starts[small + 1] - starts[small] > end - starts[large]) return false;
    for (let i = starts[small], j = starts[large]; i < starts[small + 1]; i++, j++) {
      while (j < end && items[j] < items[i]) j++;
      if (j === end || items[j] !== items[i]) return false;
    }
    return true;
  }

  private holds(id: number, list: Int32Array, length: number): boolean {
    const start = this.starts.data[id];
    if (this.starts.data[id + 1] - start !== length) return false;
    for (let i = 0; i < length; i++) if (this.items.data[start + i] !== list[i]) return false;
    return true;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = claimInts(old.length * 2));
    for (let i = 0; i < old.length; i++) {
      if (old[i] === 0) continue;
      let slot = this.hashes.data[old[i] - 1] & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = old[i];
    }
  }
}

export function sortedSet(values: Iterable<number>): Int32Array {
  const sorted = new Int32Array([...values]).sort();
  let kept = 0;
  for (let i = 0; i < sorted.length; i++)
    if (i === 0 || sorted[i] !== sorted[i - 1]) sorted[kept++] = sorted[i];
  return kept === sorted.length ? sorted : sorted.subarray(0, kept);
}

/** Whether one sorted list lies within another. */
export function isSubset(small: ArrayLike<number>, large: ArrayLike<number>): boolean {
  let j = 0;
  for (let i = 0; i < small.length; i++, j++) {
    while (j < large.length && large[j] < small[i]) j++;
    if (large[j] !== small[i]) return false;
  }
  return true;
}

/** The sorted sets that contain no other. */
export function minimalSets(sets: number[][]): number[][] {
  const minimal: number[][] = [];
  for (const set of sets.sort((a, b) => a.length - b.length)) {
    poll();
    if (!minimal.some((smaller) => isSubset(smaller, set))) minimal.push(set);
  }
  return minimal;
}
