/**
 * The visited states, stored whole: once in a hash table, and once in order of discovery, which is the queue
 * of the search and the record from which counterexamples are rebuilt. There are no parent links.
 *
 * The initial state is all zeros, like an empty cell, so the table finds it without holding it.
 */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { hashState } from '../lts/layout.js';
import { memoryHalt } from './budget.js';

const CHUNK_WORDS = 1 << 16;
const MAX_LOAD = 0.72;
/** Under memory pressure the table fills further before the search gives up. */
const DESPERATE_LOAD = 0.92;
const MAX_TABLE_WORDS = 2 ** 31 - 1;
const BATCH = 256;

let collectGarbage: (() => void) | undefined;

/** Frees a dropped table now. Left to itself, the collector would let the old and the new one coexist. */
function releaseMemory(): void {
  if (!collectGarbage) {
    setFlagsFromString('--expose-gc');
    collectGarbage = runInNewContext('gc') as () => void;
  }
  collectGarbage();
}

/** A list of packed states that grows without being copied. */
export class StateLog {
  size = 0;
  private readonly chunks: (Int32Array | undefined)[] = [];
  private readonly perChunk: number;
  private tail = new Int32Array(0);
  private used = 0;

  constructor(readonly words: number) {
    this.perChunk = Math.max(1, Math.floor(CHUNK_WORDS / words));
  }

  push(states: Int32Array, at: number): void {
    if (this.used === this.tail.length) {
      this.chunks.push((this.tail = new Int32Array(this.perChunk * this.words)));
      this.used = 0;
    }
    for (let w = 0; w < this.words; w++) this.tail[this.used++] = states[at + w];
    this.size++;
  }

  /** The states numbered `from` up to `to`, a stretch at a time. */
  *stretches(from: number, to: number): Generator<Int32Array, undefined> {
    const { perChunk, words } = this;
    for (let next = from; next < to;) {
      const offset = next % perChunk;
      const count = Math.min(to - next, perChunk - offset);
      yield this.chunks[Math.floor(next / perChunk)]!.subarray(offset * words, (offset + count) * words);
      next += count;
    }
    return undefined;
  }

  /** Lets go of the states before one. */
  discardBefore(state: number): void {
    this.chunks.fill(undefined, 0, Math.floor(state / this.perChunk));
  }
}

export class StateStore {
  readonly log: StateLog;
  private table: Int32Array;
  private capacity = 1024;
  private threshold = this.capacity * MAX_LOAD;
  private readonly cells = new Int32Array(BATCH);
  /** Keeps the compiler from dropping the loads that warm the cache. */
  sink = 0;

  constructor(
    readonly words: number,
    private readonly maxMemory: number,
    /** How many stores share the memory, and so grow at about the same time. */
    private readonly peers = 1,
  ) {
    this.log = new StateLog(words);
    this.table = new Int32Array(this.capacity * words);
  }

  /** Adds the states that are new, out of `count` that start at word `from`. */
  insert(states: Int32Array, from: number, count: number): void {
    for (let done = 0; done < count; done += BATCH) {
      if (this.log.size + BATCH > this.threshold) this.grow();
      this.insertBatch(states, from + done * this.words, Math.min(BATCH, count - done), true);
    }
  }

  /** Frees the table, and perhaps the log. */
  close(withLog = false): void {
    if (withLog) this.log.discardBefore(this.log.size);
    const large = this.table.byteLength > 2 ** 24;
    this.table = new Int32Array(0);
    if (large) releaseMemory();
  }

  private insertBatch(states: Int32Array, from: number, count: number, record: boolean): void {
    const { table, words, cells, log } = this;
    const scale = this.capacity / 2 ** 32;
    const end = table.length;
    for (let i = 0; i < count; i++)
      cells[i] = (((hashState(states, from + i * words, words) >>> 0) * scale) | 0) * words;
    // Nothing depends on these loads, so their cache misses overlap.
    let sink = 0;
    for (let i = 0; i < count; i++) sink ^= table[cells[i]];
    this.sink = sink;
    for (let i = 0, at = from; i < count; i++, at += words) {
      for (let cell = cells[i]; ; cell = cell + words === end ? 0 : cell + words) {
        let differs = 0;
        let occupied = 0;
        for (let w = 0; w < words; w++) {
          differs |= table[cell + w] ^ states[at + w];
          occupied |= table[cell + w];
        }
        if (differs === 0) break;
        if (occupied !== 0) continue;
        for (let w = 0; w < words; w++) table[cell + w] = states[at + w];
        if (record) log.push(states, at);
        break;
      }
    }
  }

  /** The log holds every state, so the old table goes before the new one comes, and the peak is not doubled. */
  private grow(): void {
    const { words, log } = this;
    const cellBytes = 4 * words;
    const spare = (this.maxMemory - process.memoryUsage.rss()) / this.peers;
    // A cell is of use only if there is memory to log its state too.
    const affordable = (spare + cellBytes * (this.capacity + log.size)) / (cellBytes * (1 + DESPERATE_LOAD));
    const wanted = this.capacity * (this.capacity < 2 ** 20 ? 4 : 2);
    const capacity = Math.floor(Math.min(wanted, Math.max(affordable, 2 ** 16), MAX_TABLE_WORDS / words));
    if (capacity < this.capacity * 1.1) {
      if (this.threshold >= this.capacity * DESPERATE_LOAD) throw memoryHalt(this.maxMemory);
      this.threshold = this.capacity * DESPERATE_LOAD;
      return;
    }
    this.close();
    this.table = new Int32Array(capacity * words);
    this.capacity = capacity;
    this.threshold = capacity * MAX_LOAD;
    for (const states of log.stretches(0, log.size)) {
      for (let at = 0; at < states.length; at += BATCH * words) {
        this.insertBatch(states, at, Math.min(BATCH, (states.length - at) / words), false);
      }
    }
  }
}
