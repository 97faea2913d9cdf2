import { claimInts, IntList } from './int-list.js';

/** Numbers packed states in the order in which they are added. */
export class StateIndex {
  readonly states = new IntList();
  size = 0;
  /** A hash table. Each slot holds a state's number plus one, or 0. */
  private slots: Int32Array = new Int32Array(64);
  private numbers = new Int32Array(0);

  constructor(readonly words: number) {}

  /** The number of a state, or -1. */
  find(states: Int32Array, at: number): number {
    return this.slots[this.slotOf(states, at, hashState(states, at, this.words))] - 1;
  }

  /** Adds `count` states from word `from` on, and answers their numbers, which stay only until the next call. */
  addEach(states: Int32Array, from: number, count: number): Int32Array {
    if (count >= this.numbers.length) this.numbers = new Int32Array(2 * count);
    const { numbers, slots, words } = this;
    const { data } = this.states;
    const mask = slots.length - 1;
    for (let i = 0; i < count; i++) numbers[i] = hashState(states, from + i * words, words);
    // Nothing depends on these loads, so their cache misses overlap.
    let sink = 0;
    for (let i = 0; i < count; i++) sink ^= slots[numbers[i] & mask];
    for (let i = 0; i < count; i++) sink ^= data[Math.max(0, slots[numbers[i] & mask] - 1) * words];
    numbers[count] = sink;
    for (let i = 0; i < count; i++) numbers[i] = this.add(states, from + i * words, numbers[i]);
    return numbers;
  }

  add(states: Int32Array, at: number, hash = hashState(states, at, this.words)): number {
    const slot = this.slotOf(states, at, hash);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    for (let w = 0; w < this.words; w++) this.states.push(states[at + w]);
    this.slots[slot] = ++this.size;
    if (this.size * 2 > this.slots.length) this.grow();
    return this.size - 1;
  }

  addAll(states: Int32Array): this {
    for (let at = 0; at < states.length; at += this.words) this.add(states, at);
    return this;
  }

  /** Doubles the hash table. The states all differ, so none need be compared. */
  private grow(): void {
    const { words, size } = this;
    const { data } = this.states;
    const slots = (this.slots = claimInts(2 * this.slots.length).fill(0));
    const mask = slots.length - 1;
    for (let id = 0; id < size; id++) {
      let slot = hashState(data, id * words, words) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = id + 1;
    }
  }

  private slotOf(states: Int32Array, at: number, hash: number): number {
    const { slots, words } = this;
    const mask = slots.length - 1;
    let slot = hash & mask;
    while (
      slots[slot] !== 0 &&
      compareStates(this.states.data, (slots[slot] - 1) * words, states, at, words) !== 0
    ) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}

export function compareStates(a: Int32Array, atA: number, b: Int32Array, atB: number, words: number): number {
  for (let w = 0; w < words; w++) if (a[atA + w] !== b[atB + w]) return a[atA + w] < b[atB + w] ? -1 : 1;
  return 0;
}

export function hashState(states: Int32Array, at: number, words: number): number {
  let hash = states[at];
  for (let w = 1; w < words; w++) {
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    hash = (hash ^ (hash >>> 13)) + states[at + w];
  }
  hash = Math.imul(hash ^ (hash >>> 16), 0x7feb352d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
  return hash ^ (hash >>> 16);
}
