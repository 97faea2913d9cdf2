/** Keeps copies of the tables on other ranks. They grow a little with each ply, so only the changed blocks are sent. */
import { bytesOf } from './stable-memory.js';

const BLOCK = 4096;

export interface Changes {
  readonly length: number;
  readonly blocks: [start: number, words: Int32Array][];
}

export class Replica {
  private copy = new Int32Array(0);

  /** On the coordinator, finds the blocks of the heap that have changed since the last call. */
  changesTo(heap: Int32Array): Changes {
    const blocks: Changes['blocks'] = [];
    for (let start = 0; start < heap.length; start += BLOCK) {
      const [now, before] = [heap, this.copy].map((words) => words.subarray(start, start + BLOCK));
      if (!bytesOf(now).equals(bytesOf(before))) blocks.push([start, now.slice()]);
    }
    const changes = { length: heap.length, blocks };
    this.apply(changes);
    return changes;
  }

  apply({ length, blocks }: Changes): Int32Array {
    if (length !== this.copy.length) {
      const before = this.copy.subarray(0, length);
      (this.copy = new Int32Array(length)).set(before);
    }
    for (const [start, words] of blocks) this.copy.set(words, start);
    return this.copy;
  }
}
