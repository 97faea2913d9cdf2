import { claim } from './budget/memory.js';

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

  view(): Int32Array {
    return this.data.subarray(0, this.length);
  }

  private grow(extra: number): void {
    const length = Math.max(this.data.length * 2, this.length + extra);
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
