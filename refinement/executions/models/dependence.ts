import type { Dependence, Execution, MemoryOperation } from '../execution.js';

/** Each read with an operation that depends on it. A branch governs all that comes after it. */
export function dependences(
  { threads }: Execution,
  kinds: readonly Dependence['kind'][],
): [MemoryOperation, MemoryOperation][] {
  const pairs: [MemoryOperation, MemoryOperation][] = [];
  for (const thread of threads.values()) {
    const byIndex = new Map(thread.map((op) => [op.index, op]));
    thread.forEach((op, i) => {
      for (const { on, kind } of op.dependences ?? []) {
        if (!kinds.includes(kind) || !byIndex.has(on)) continue;
        for (const later of kind === 'ctrl' ? thread.slice(i) : [op]) pairs.push([byIndex.get(on)!, later]);
      }
    });
  }
  return pairs;
}
