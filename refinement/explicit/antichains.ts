/**
 * Antichain pruning (De Wulf, Doyen, Henzinger and Raskin, 2006). A pair can be skipped if its implementation
 * state has been met with a specification state that allows no more: any fault shows there too, and no later.
 *
 * A ply is sifted as a whole and in a fixed order, so the outcome does not depend on the order of arrival.
 */
import { IntList } from '../lts/int-list.js';
import { StateIndex } from '../lts/state-index.js';
import type { CompiledNetwork } from '../network/tables.js';
import { requireRoom } from '../budget/memory.js';
import type { Goal } from './product.js';
import type { StateLog } from './store.js';

/** The most specification states kept for one implementation state. A longer list would cost more to search than it saves. */
const LONGEST = 48;
const CACHE_BITS = 18;
const BATCH = 64;

export class Antichains {
  private readonly index: StateIndex;
  /** For each implementation state, its kept list and its list of newcomers. A cell is a value, then a link. */
  private readonly heads = new IntList();
  private readonly kept = new IntList();
  private readonly newcomers = new IntList();
  /** The implementation states that have newcomers. */
  private readonly touched = new IntList();
  private readonly cache = new Int32Array(2 << CACHE_BITS).fill(-1);
  private heap!: Int32Array;
  private directory = 0;

  constructor(words: number) {
    this.index = new StateIndex(words);
    this.kept.reserve(2);
  }

  /** Drops the states from one on in the log that others make needless. */
  sift(log: StateLog, from: number, { heap, layout }: CompiledNetwork, goal: Goal): void {
    const { index, heads, newcomers, touched } = this;
    const { words } = layout;
    const [word, shift, mask] = [layout.word, layout.shift, layout.mask].map(
      (each) => each[goal.specification],
    );
    this.heap = heap;
    this.directory = heap[goal.inclusion];
    newcomers.length = 2;
    touched.length = 0;
    for (const states of log.stretches(from, log.size)) {
      if (states.length > 1024) requireRoom();
      for (let from = 0; from < states.length; from += BATCH * words) {
        const count = Math.min(BATCH, (states.length - from) / words);
        const first = newcomers.reserve(2 * count);
        const cells = newcomers.data;
        for (let i = 0, at = from + word; i < count; i++, at += words) {
          cells[first + 2 * i] = (states[at] >>> shift) & mask;
          states[at] &= ~(mask << shift);
        }
        const ids = index.addEach(states, from, count);
        heads.extendTo(2 * index.size);
        for (let i = 0; i < count; i++) {
          const head = 2 * ids[i] + 1;
          if (heads.data[head] === 0) touched.push(ids[i]);
          cells[first + 2 * i + 1] = heads.data[head];
          heads.data[head] = first + 2 * i;
        }
      }
    }
    log.truncate(from);
    const bySize = (a: number, b: number): number =>
      heap[heap[this.directory + a] + 1] - heap[heap[this.directory + b] + 1] || a - b;
    const state = new Int32Array(words);
    const offer = (id: number, value: number): void => {
      if (!this.admit(id, value)) return;
      for (let w = 0; w < words; w++) state[w] = index.states.data[id * words + w];
      state[word] |= value << shift;
      log.push(state, 1);
      if ((log.size & 0x3fff) === 0) requireRoom();
    };
    const cells = newcomers.data;
    for (let i = 0; i < touched.length; i++) {
      const id = touched.data[i];
      const first = heads.data[2 * id + 1];
      heads.data[2 * id + 1] = 0;
      if (cells[first + 1] === 0) {
        offer(id, cells[first]);
        continue;
      }
      const values: number[] = [];
      for (let cell = first; cell !== 0; cell = cells[cell + 1]) values.push(cells[cell]);
      for (const value of values.sort(bySize)) offer(id, value);
    }
  }

  private admit(id: number, value: number): boolean {
    const { kept, heads } = this;
    let length = 0;
    for (let cell = heads.data[2 * id]; cell !== 0; cell = kept.data[cell + 1], length++)
      if (this.isWithin(kept.data[cell], value)) return false;
    for (let cell = heads.data[2 * id]; cell !== 0; cell = kept.data[cell + 1]) {
      if (!this.isWithin(value, kept.data[cell])) continue;
      kept.data[cell] = value;
      return true;
    }
    if (length < LONGEST) {
      kept.push(value);
      kept.push(heads.data[2 * id]);
      heads.data[2 * id] = kept.length - 2;
    }
    return true;
  }

  private isWithin(a: number, b: number): boolean {
    const { heap, cache } = this;
    const slot = (Math.imul(Math.imul(a, 0x2c1b3c6d) ^ b, 0x9e3779b1) >>> (32 - CACHE_BITS)) * 2;
    if (cache[slot] === a && cache[slot + 1] >> 1 === b) return (cache[slot + 1] & 1) === 1;
    const small = heap[this.directory + a];
    const large = heap[this.directory + b];
    let within = heap[small + 1] <= heap[large + 1];
    let at = large + 2 + heap[large];
    for (let i = small + 2, last = i + heap[small], end = at + heap[large + 1]; i < last && within; i++) {
      while (at < end && heap[at] < heap[i]) at++;
      within = at < end && heap[at] === heap[i];
    }
    cache[slot] = a;
    cache[slot + 1] = (b << 1) | Number(within);
    return within;
  }
}
