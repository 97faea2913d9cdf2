import { threshold } from '../../csp/base/tuning.js';
import { addressSpaceLeft } from '../budget/machine.js';
import { claim } from '../budget/memory.js';

const LONGEST_INSERTION_SORT = threshold('search: longest list sorted by insertion', 32, [1]);

const LONG = 2 ** 16;
const LONGEST = 2 ** 26;

let isReplicated = false;

/** Says that shared lists are compared and copied whole, as between the ranks of a job, so that their slack has a cost. */
export function replicateSharedLists(): void {
  isReplicated = true;
}

/** An array of zeros, if the memory budget has room for it. */
export function claimInts(length: number): Int32Array {
  claim(4 * length);
  return new Int32Array(length);
}

/** A growing list of 32-bit integers. `data` is replaced when it grows, so reread it after adding. */
export class IntList {
  data: Int32Array;
  length = 0;

  /** A `shared` list can be handed to other threads without copying. */
  constructor(private readonly shared = false) {
    this.data = this.allocate(256);
  }

  push(value: number): void {
    if (this.length === this.data.length) this.grow(1);
    this.data[this.length++] = value;
  }

  /** Adds some zeros, and answers where they start. */
  reserve(count: number): number {
    if (this.length + count > this.data.length) this.grow(count);
    return (this.length += count) - count;
  }

  append(values: ArrayLike<number>): number {
    const start = this.reserve(values.length);
    this.data.set(values, start);
    return start;
  }

  /** Adds zeros until the list has some length. */
  extendTo(length: number): void {
    if (length > this.length) this.reserve(length - this.length);
  }

  /** Sorts the items from some place on, and drops their repeats. */
  sortAsSet(from = 0): void {
    const { data, length } = this;
    if (length - from > LONGEST_INSERTION_SORT.value) data.subarray(from, length).sort();
    else {
      for (let i = from + 1; i < length; i++) {
        const item = data[i];
        let to = i;
        for (; to > from && data[to - 1] > item; to--) data[to] = data[to - 1];
        data[to] = item;
      }
    }
    let kept = from;
    for (let i = from; i < length; i++) if (i === from || data[i] !== data[kept - 1]) data[kept++] = data[i];
    this.length = kept;
  }

  view(): Int32Array {
    return this.data.subarray(0, this.length);
  }

  private grow(extra: number): void {
    // A copy costs a page fault for each page, so a long list takes long strides.
    const isLong = this.data.length >= LONG && this.data.length < LONGEST && !(this.shared && isReplicated);
    const length = Math.max(
      this.data.length * (isLong && addressSpaceLeft() === Infinity ? 8 : 2),
      this.length + extra,
    );
    // The rest takes no memory until it is written.
    claim(4 * length, 4 * Math.max(this.data.length, this.length + extra));
    const data = this.allocate(length);
    data.set(this.data);
    this.data = data;
  }

  private allocate(length: number): Int32Array {
    if (length >= 2 ** 31) throw new RangeError('Array buffer allocation failed');
    return this.shared ? new Int32Array(new SharedArrayBuffer(length * 4)) : new Int32Array(length);
  }
}
