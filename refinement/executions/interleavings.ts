/**
 * The direct test for sequential consistency: run the processors in every order, remembering the positions and
 * memories already tried. When values repeat, this is far quicker than guessing where each read got its value.
 */
import { poll } from '../../csp/base/interrupts.js';
import { ListIndex } from '../lts/list-index.js';
import { groupBy } from '../../csp/base/grouping.js';
import { isAccess, isRead, isWrite, valueRead, type Execution, type MemoryOperation } from './execution.js';

const MAX_CELLS = 40_000_000;

/** A serial order, or false if there is none, or nothing if there are too many interleavings to try. */
export function interleave({ operations, initial }: Execution): MemoryOperation[] | false | undefined {
  const accesses = operations.filter(isAccess);
  const threads = [...groupBy(accesses, (op) => op.processor).values()];
  const numbering = (keys: string[]): Map<string, number> =>
    new Map([...new Set(keys)].map((key, i) => [key, i]));
  const cells = numbering(accesses.map((op) => op.address));
  const values = numbering([initial, ...accesses.flatMap((op) => [op.value, valueRead(op)])]);
  const tried = new ListIndex();
  const fits = (op: MemoryOperation, state: Int32Array): boolean =>
    !isRead(op) || state[threads.length + cells.get(op.address)!] === values.get(valueRead(op));
  /** An atomic operation that writes back what it read is as good as a read. */
  const onlyReads = (op: MemoryOperation): boolean => isRead(op) && valueRead(op) === op.value;

  /** Lets a writer move, and then does every read that fits. Such a read can do no harm, so it is never put off. */
  const run = (before: Int32Array, writer?: number): { state: Int32Array; done: MemoryOperation[] } => {
    const state = before.slice();
    const done = writer === undefined ? [] : [threads[writer][state[writer]++]];
    for (const { address, value } of done) state[threads.length + cells.get(address)!] = values.get(value)!;
    threads.forEach((thread, p) => {
      for (let op; (op = thread[state[p]]) && onlyReads(op) && fits(op, state); state[p]++) done.push(op);
    });
    return { state, done };
  };
  const writersIn = (state: Int32Array): number[] =>
    [...threads.keys()]
      .filter(
        (p) =>
          state[p] < threads[p].length && isWrite(threads[p][state[p]]) && fits(threads[p][state[p]], state),
      )
      .sort((p, q) => threads[q][state[q]].index - threads[p][state[p]].index);

  const first = run(new Int32Array(threads.length + cells.size));
  const path = [{ ...first, writers: writersIn(first.state) }];
  for (let top; (top = path.at(-1));) {
    poll();
    const { state } = top;
    if (threads.every((thread, p) => state[p] === thread.length)) return path.flatMap(({ done }) => done);
    if (tried.items.length > MAX_CELLS) return undefined;
    if (top.writers.length === 0) path.pop();
    else {
      const next = run(state, top.writers.pop());
      if (tried.size === tried.add(next.state)) path.push({ ...next, writers: writersIn(next.state) });
    }
  }
  return false;
}
