import { claim } from './budget/memory.js';
import { IntList } from './int-list.js';
import { hashState } from './state-index.js';

/** Numbers lists of integers, such as sorted sets of states, in the order in which they are added. */
export class ListIndex {
  readonly items = new IntList();
  /** List i runs from starts[i] to starts[i + 1]. */
  readonly starts = new IntList();
  private readonly hashes = new IntList();
  private slots = new Int32Array(64);

  constructor() {
    this.starts.push(0);
  }

  get size(): number {
    return this.hashes.length;
  }

  at(id: number): Int32Array {
    return this.items.data.subarray(this.starts.data[id], this.starts.data[id + 1]);
  }

  add(list: Int32Array): number {
    const hash = list.length === 0 ? 0 : hashState(list, 0, list.length);
    const mask = this.slots.length - 1;
    let slot = hash & mask;
    for (; this.slots[slot] !== 0; slot = (slot + 1) & mask) {
      const id = this.slots[slot] - 1;
      if (this.hashes.data[id] === hash && this.holds(id, list)) return id;
    }
    this.items.append(list);
    this.starts.push(this.items.length);
    this.hashes.push(hash);
    this.slots[slot] = this.size;
    if (this.size * 2 > this.slots.length) this.grow();
    return this.size - 1;
  }

  private holds(id: number, list: Int32Array): boolean {
    const start = this.starts.data[id];
    if (this.starts.data[id + 1] - start !== list.length) return false;
    for (let i = 0; i < list.length; i++) if (this.items.data[start + i] !== list[i]) return false;
    return true;
  }

  private grow(): void {
    claim(2 * this.slots.byteLength);
    const slots = (this.slots = new Int32Array(this.slots.length * 2));
    for (let id = 0; id < this.size; id++) {
      let slot = this.hashes.data[id] & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = id + 1;
    }
  }
}

export function sortedSet(values: Iterable<number>): Int32Array {
  const sorted = Int32Array.from(values).sort();
  let kept = 0;
  for (let i = 0; i < sorted.length; i++)
    if (i === 0 || sorted[i] !== sorted[i - 1]) sorted[kept++] = sorted[i];
  return kept === sorted.length ? sorted : sorted.subarray(0, kept);
}

/** For sorted lists. */
export function isSubset(small: ArrayLike<number>, large: ArrayLike<number>): boolean {
  let j = 0;
  for (let i = 0; i < small.length; i++, j++) {
    while (j < large.length && large[j] < small[i]) j++;
    if (large[j] !== small[i]) return false;
  }
  return true;
}
