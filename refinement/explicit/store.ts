/**
 * The visited states, stored whole: once in a hash table, and once in order of discovery, which is the queue
 * of the search and the record from which counterexamples are rebuilt. There are no parent links.
 *
 * The initial state is all zeros, like an empty cell, so the table finds it without holding it.
 */
import { kernelsFor, type Kernels } from './kernels.js';
import { limitMemory, releaseMemory, requireRoom, shortage, spareMemory } from '../budget/memory.js';

const CHUNK_WORDS = 1 << 16;
const MAX_LOAD = 0.72;
/** How far past `MAX_LOAD` a table may fill while it waits for the end of a round, when all workers grow together. */
const OVERRUN = 1.08;
/** The load to which a table fills under memory pressure, before the search gives up. */
const DESPERATE_LOAD = 0.88;
const MAX_TABLE_WORDS = 2 ** 31 - 1;
const BATCH = 256;
/** How far the log may grow between looks at the memory. */
const WORDS_BETWEEN_LOOKS = 1 << 17;

/** A list of packed states that grows without being copied. */
export class StateLog {
  size = 0;
  private readonly chunks: (Int32Array | undefined)[] = [];
  private readonly perChunk: number;
  private tail: Int32Array = new Int32Array(0);
  private used = 0;

  constructor(readonly words: number) {
    this.perChunk = Math.max(1, Math.floor(CHUNK_WORDS / words));
  }

  push(states: Int32Array, count: number): void {
    for (let at = 0, end = count * this.words; at < end;) {
      if (this.used === this.tail.length) {
        this.chunks.push((this.tail = new Int32Array(this.perChunk * this.words)));
        this.used = 0;
      }
      const { tail } = this;
      let { used } = this;
      while (at < end && used < tail.length) tail[used++] = states[at++];
      this.used = used;
    }
    this.size += count;
  }

  /** The stretch of the log that holds a state, at `offsetOf` it. */
  chunkOf(state: number): Int32Array {
    return this.chunks[Math.floor(state / this.perChunk)]!;
  }

  offsetOf(state: number): number {
    return (state % this.perChunk) * this.words;
  }

  /** The states numbered `from` up to `to`, in stretches of the log. */
  stretches(from: number, to: number): Int32Array[] {
    const { perChunk, words } = this;
    const stretches: Int32Array[] = [];
    for (let next = from; next < to;) {
      const offset = this.offsetOf(next);
      const count = Math.min(to - next, perChunk - offset / words);
      stretches.push(this.chunkOf(next).subarray(offset, offset + count * words));
      next += count;
    }
    return stretches;
  }

  /** Forgets the states from one on. */
  truncate(size: number): void {
    this.chunks.length = Math.ceil(size / this.perChunk);
    this.tail = size % this.perChunk === 0 ? new Int32Array(0) : this.chunks.at(-1)!;
    this.used = (size % this.perChunk) * this.words;
    this.size = size;
  }

  /** Lets go of the states before one. */
  discardBefore(state: number): void {
    this.chunks.fill(undefined, 0, Math.floor(state / this.perChunk));
  }
}

export class StateStore {
  readonly log: StateLog;
  private table: Int32Array;
  /** How many states the table holds. That is more than the log holds, if some have been pruned from the log. */
  private held = 0;
  private unmeasured = 0;
  private capacity = 1024;
  private threshold = this.capacity * MAX_LOAD;
  private readonly cells = new Int32Array(BATCH + 1);
  private readonly fresh: Int32Array;
  private readonly kernels: Kernels;

  constructor(
    readonly words: number,
    private readonly maxMemory: number,
    /** How many stores share the memory, and so grow at about the same time. */
    private readonly peers = 1,
  ) {
    // Only the coordinator has a `Budget`. This is how the other workers learn theirs.
    limitMemory(maxMemory);
    this.log = new StateLog(words);
    this.fresh = new Int32Array(BATCH * words);
    this.kernels = kernelsFor(words);
    this.table = new Int32Array(this.capacity * words);
  }

  /** Adds the states that are new, out of `count` that start at word `from`. */
  insert(states: Int32Array, from: number, count: number): void {
    for (let done = 0; done < count; done += BATCH) {
      if (this.held + BATCH > this.threshold * OVERRUN) this.grow();
      this.insertBatch(states, from + done * this.words, Math.min(BATCH, count - done), true);
    }
    if (this.unmeasured < WORDS_BETWEEN_LOOKS) return;
    this.unmeasured = 0;
    requireRoom();
  }

  get isCrowded(): boolean {
    return this.held > this.threshold;
  }

  /** Grows the table if that is nearly due. Another worker is growing its own, and growing together saves a wait for each. */
  growIfNearlyCrowded(): void {
    if (this.held * OVERRUN > this.threshold) this.grow();
  }

  /** Frees the table, and perhaps the log. */
  close(withLog = false): void {
    if (withLog) this.log.discardBefore(this.log.size);
    const large = this.table.byteLength * this.peers > Math.min(2 ** 24, this.maxMemory / 50);
    this.table = new Int32Array(0);
    if (large) releaseMemory();
  }

  private insertBatch(states: Int32Array, from: number, count: number, record: boolean): void {
    const added = this.kernels.insert(states, from, count, this.table, this.cells, this.fresh);
    this.held += added;
    if (!record) return;
    this.log.push(this.fresh, added);
    this.unmeasured += added * this.words;
  }

  /**
   * Enlarges the table. The log holds every state, so the old table goes before the new one comes, and the peak is not
   * doubled.
   */
  private grow(): void {
    const { words, log } = this;
    const cellBytes = 4 * words;
    const spare = spareMemory(this.maxMemory) / this.peers;
    // A cell is of use only if there is memory to log its state too.
    const affordable = (spare + cellBytes * (this.capacity + log.size)) / (cellBytes * (1 + DESPERATE_LOAD));
    const wanted = this.capacity * (this.capacity < 2 ** 20 ? 4 : 2);
    const capacity = Math.floor(
      Math.min(wanted, Math.max(affordable, 2 ** 16 / words, 4 * BATCH), MAX_TABLE_WORDS / words),
    );
    if (capacity < this.capacity * 1.1) {
      if (this.threshold >= this.capacity * DESPERATE_LOAD) throw shortage(this.maxMemory);
      this.threshold = this.capacity * DESPERATE_LOAD;
      return;
    }
    this.close();
    // A page that is read before it is written faults twice.
    this.table = new Int32Array(capacity * words).fill(0);
    this.held = 0;
    this.capacity = capacity;
    this.threshold = capacity * MAX_LOAD;
    for (const states of log.stretches(0, log.size)) {
      for (let at = 0; at < states.length; at += BATCH * words) {
        this.insertBatch(states, at, Math.min(BATCH, (states.length - at) / words), false);
      }
    }
  }
}
