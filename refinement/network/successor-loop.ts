/**
 * The successor function of one network as a loop over its records. It is slower than the code of `successor-code.ts`, but
 * costs nothing to make, and stays optimised when the tables change.
 */
import type { Layout } from './layout.js';
import { type CodeOutline, FIRST_MOVE, LAST_MOVE, READY, type SuccessorCode } from './successor-code.js';

export function successorLoop(
  { strides, soloists, groups }: CodeOutline,
  { words, word, shift, mask }: Layout,
): SuccessorCode {
  const sizes = Int32Array.from([...strides].flat());
  const solos = Int32Array.from(soloists);
  /** For each group: where it ends, its events and its deferred cell, and then each field with its offset. */
  const flat: number[] = [];
  for (const { fields, offsets, events, deferred } of groups) {
    flat.push(flat.length + 3 + 2 * fields.length, events, deferred);
    fields.forEach((field, i) => flat.push(field, offsets[i]));
  }
  const joints = Int32Array.from(flat);
  const records = new Int32Array(word.length);

  return (states, at, targets, events, first, table, moves) => {
    for (let i = 0; i < sizes.length; i += 2) {
      const f = sizes[i];
      records[f] = table[f] + ((states[at + word[f]] >> shift[f]) & mask[f]) * sizes[i + 1];
      if (table[records[f] + READY] === 0) return -1;
    }
    let count = first;
    for (let s = 0; s < solos.length; s++) {
      const f = solos[s];
      for (let i = table[records[f] + FIRST_MOVE], end = table[records[f] + LAST_MOVE]; i < end; i += 2) {
        const to = count * words;
        for (let w = 0; w < words; w++) targets[to + w] = states[at + w];
        targets[to + word[f]] ^= moves[i + 1];
        events[count++] = moves[i];
      }
    }
    for (let group = 0; group < joints.length; group = joints[group]) {
      const end = joints[group];
      let enabled = -1;
      for (let i = group + 3; i < end && enabled !== 0; i += 2)
        enabled &= table[records[joints[i]] + joints[i + 1]];
      if (joints[group + 2] !== 0) {
        let irregular = 0;
        for (let i = group + 3; i < end && enabled !== 0; i += 2)
          irregular |= table[records[joints[i]] + joints[i + 1] - 1];
        enabled ^= table[joints[group + 2]] = enabled & irregular;
      }
      while (enabled !== 0) {
        const k = 31 - Math.clz32(enabled);
        enabled ^= 1 << k;
        const to = count * words;
        for (let w = 0; w < words; w++) targets[to + w] = states[at + w];
        for (let i = group + 3; i < end; i += 2)
          targets[to + word[joints[i]]] ^= table[records[joints[i]] + joints[i + 1] + 1 + k];
        events[count++] = table[joints[group + 1] + k];
      }
    }
    return count;
  };
}
