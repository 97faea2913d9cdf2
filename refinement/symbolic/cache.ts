import { threshold } from '../../csp/base/tuning.js';
import { Halt } from '../budget/halt.js';
import { claimInts } from '../lts/int-list.js';

const FIRST_SIZE = threshold('symbolic: first size of the cache', 2 ** 12, [1]);
const ENTRIES_PER_NODE = 16;
const MOST_ENTRIES = 2 ** 25;
export const MISS = -1;

/** The results of operations on nodes. Each entry is an operation, two operands and a result, and may be overwritten. */
export class Cache {
  private mask = FIRST_SIZE.value - 1;
  private entries = claimInts(4 * FIRST_SIZE.value);
  private writes = 0;

  constructor(private readonly nodeCount: () => number) {}

  get bytes(): number {
    return this.entries.byteLength;
  }

  get(operation: number, a: number, b: number): number {
    const { entries } = this;
    const at = this.placeOf(operation, a, b);
    return entries[at] === operation && entries[at + 1] === a && entries[at + 2] === b
      ? entries[at + 3]
      : MISS;
  }

  /** Remembers a result, and answers it. Operations are numbered from 1. */
  set(operation: number, a: number, b: number, result: number): number {
    if (2 * ++this.writes > this.mask) this.growIfDue();
    this.write(operation, a, b, result);
    return result;
  }

  /** Forgets whatever mentions a node that is not marked. */
  sweep(marks: Uint8Array): void {
    const { entries } = this;
    for (let at = 0; at < entries.length; at += 4)
      if (!(marks[entries[at + 1]] & marks[entries[at + 2]] & marks[entries[at + 3]])) entries[at] = 0;
  }

  private placeOf(operation: number, a: number, b: number): number {
    const hash = Math.imul(Math.imul(operation, 0x9e3779b1) + Math.imul(a, 0x85ebca6b) + b, 0xc2b2ae35);
    return ((hash ^ (hash >>> 15)) & this.mask) << 2;
  }

  private write(operation: number, a: number, b: number, result: number): void {
    const { entries } = this;
    const at = this.placeOf(operation, a, b);
    entries[at] = operation;
    entries[at + 1] = a;
    entries[at + 2] = b;
    entries[at + 3] = result;
  }

  private growIfDue(): void {
    this.writes = 0;
    const size = 2 * (this.mask + 1);
    if (size > Math.min(MOST_ENTRIES, ENTRIES_PER_NODE * this.nodeCount() + 64 * FIRST_SIZE.value)) return;
    const old = this.entries;
    this.entries = claimInts(4 * size);
    this.mask = size - 1;
    for (let at = 0; at < old.length; at += 4)
      if (old[at] !== 0) this.write(old[at], old[at + 1], old[at + 2], old[at + 3]);
  }
}

export const UNION = 1;
export const INTERSECTION = 2;
export const DIFFERENCE = 3;

/** Numbers the operations of one cache that come after union, intersection and difference. */
export class Operations {
  private next = DIFFERENCE + 1;

  /** Reserves some numbers for operations, and answers the first. */
  reserve(count: number): number {
    if (this.next + count >= 2 ** 31)
      throw new Halt('the decision diagrams have too many kinds of operation');
    return (this.next += count) - count;
  }
}
