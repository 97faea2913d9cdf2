/**
 * The inner loops of the store, written out for one width of state. Unrolled, they are about twice as fast as
 * loops over the words. Only numbers go into the text.
 */
import { LRUCache } from 'lru-cache';

export interface Kernels {
  /** Drops the states that are in a direct-mapped cache, enters the rest, and answers how many those are. */
  dropRecent(states: Int32Array, count: number, cache: Int32Array, shift: number): number;
  /** Copies each state to where its owner's entry in `ends` points. The owner depends only on the bits in `masks`. */
  deal(states: Int32Array, count: number, masks: Int32Array, into: Int32Array, ends: Int32Array): void;
  /** Enters states in a table, copies the new ones to `fresh`, and answers how many they are. */
  insert(
    states: Int32Array,
    from: number,
    count: number,
    table: Int32Array,
    cells: Int32Array,
    fresh: Int32Array,
  ): number;
}

const MOST_UNROLLED = 16;
const OVERLAP = 16;
const known = new LRUCache<number, Kernels>({ max: 32 });

function sourceFor(words: number): string {
  const each = (write: (w: number | string) => string): string =>
    words <= MOST_UNROLLED
      ? Array.from({ length: words }, (_, w) => write(w)).join(' ')
      : `for (let w = 0; w < ${words}; w++) { ${write('w')} }`;
  const hash = (masked = false): string => `
    let hash = 0;
    ${each((w) => `hash = Math.imul(hash ^ (hash >>> 15) ^ (states[at + ${w}]${masked ? ` & masks[${w}]` : ''}), 0x7feb352d);`)}
    hash = Math.imul(hash ^ (hash >>> 16), 0x846ca68b);`;
  return `return {
    dropRecent(states, count, cache, shift) {
      let to = 0;
      for (let at = 0, end = count * ${words}; at < end; at += ${words}) {
        ${hash()}
        const cell = (hash >>> shift) * ${words};
        let differs = 0;
        ${each((w) => `differs |= cache[cell + ${w}] ^ states[at + ${w}]; cache[cell + ${w}] = states[to + ${w}] = states[at + ${w}];`)}
        // There is no branch here, because it could not be predicted.
        to += ((differs | ((0 - differs) | 0)) >> 31) & ${words};
      }
      return to / ${words};
    },
    deal(states, count, masks, into, ends) {
      const size = ends.length;
      for (let i = 0, at = 0; i < count; i++, at += ${words}) {
        ${hash(true)}
        // The table takes the hash's high bits, so the owner must not follow from those.
        const owner = Math.imul(Math.imul(hash ^ (hash >>> 13), 0x9e3779b1) >>> 16, size) >>> 16;
        const to = ends[owner];
        ends[owner] = to + ${words};
        ${each((w) => `into[to + ${w}] = states[at + ${w}];`)}
      }
    },
    insert(states, from, count, table, cells, fresh) {
      const end = table.length;
      const scale = end / ${words} / 4294967296;
      for (let i = 0, at = from; i < count; i++, at += ${words}) {
        ${hash()}
        cells[i] = (((hash >>> 0) * scale) | 0) * ${words};
      }
      // Nothing depends on these loads, so their cache misses overlap. Cells past the count are stale but harmless.
      let sink = 0;
      for (let i = 0; i < count; i += ${OVERLAP})
        sink ^= ${Array.from({ length: OVERLAP }, (_, k) => `table[cells[(i + ${k}) | 0]]`).join(' ^ ')};
      cells[cells.length - 1] = sink;
      let to = 0;
      for (let i = 0, at = from; i < count; i++, at += ${words}) {
        for (let cell = cells[i]; ; cell = cell + ${words} === end ? 0 : cell + ${words}) {
          let differs = 0, occupied = 0;
          ${each((w) => `differs |= table[cell + ${w}] ^ states[at + ${w}]; occupied |= table[cell + ${w}];`)}
          if (differs === 0) break;
          if (occupied !== 0) continue;
          ${each((w) => `table[cell + ${w}] = fresh[to + ${w}] = states[at + ${w}];`)}
          to += ${words};
          break;
        }
      }
      return to / ${words};
    },
  };`;
}

export function kernelsFor(words: number): Kernels {
  if (!known.has(words)) known.set(words, new Function(sourceFor(words))() as Kernels);
  return known.get(words)!;
}
