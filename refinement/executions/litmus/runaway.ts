/** Looks for a loop that keeps a litmus test from having finitely many states. No verdict rests on what it finds. */
import { poll } from '../../../csp/base/interrupts.js';
import type { Memory } from './memories.js';
import { movesOf, type Local } from './moves.js';
import type { Thread } from './test.js';

/** A buffer or a run that gets this long is taken to be endless. */
const LONGEST_BUFFER = 1000;
const LONGEST_RUN = 20_000;

export interface Runaway {
  readonly isBuffer: boolean;
  readonly description: string;
}

interface RunawayStart {
  readonly own: readonly Local[];
  readonly shared: number;
}

/** Follows runs in which a thread's stores never leave its buffer, and the other threads rest or take turns. */
function follow(
  threads: readonly Thread[],
  memory: Memory,
  starts: readonly RunawayStart[],
  suspect: number,
  isAlone: boolean,
): Runaway | undefined {
  const seen = new Set<string>();
  for (const { own, shared } of starts) {
    const locals = [...own];
    let state = shared;
    for (let length = 0, key; !seen.has((key = JSON.stringify([locals, state]))); length++) {
      poll();
      seen.add(key);
      for (const [i, thread] of threads.entries()) {
        if (isAlone && i !== suspect) continue;
        const [move] = movesOf(thread, i, locals[i], memory, state);
        if (move) [locals[i], state] = move;
      }
      const backlog = memory.backlog(state, suspect);
      if (!isAlone)
        state = memory.drift(state).find((next) => memory.backlog(next, suspect) === backlog) ?? state;
      if (backlog < LONGEST_BUFFER && length < LONGEST_RUN) continue;
      return backlog > memory.backlog(shared, suspect) + threads[suspect].steps.length
        ? { isBuffer: true, description: `the store buffer of P${suspect} keeps growing in a loop` }
        : {
            isBuffer: false,
            description: `${isAlone ? `P${suspect}` : 'a thread'} keeps computing new values in a loop`,
          };
    }
  }
  return undefined;
}

/** Looks for a runaway loop from some states. A growing buffer is preferred to any other finding. */
export function findRunaway(
  threads: readonly Thread[],
  memory: Memory,
  starts: readonly RunawayStart[],
): Runaway | undefined {
  let found: Runaway | undefined;
  for (const isAlone of [true, false])
    for (const suspect of threads.keys()) {
      const runaway = follow(threads, memory, starts, suspect, isAlone);
      if (runaway?.isBuffer) return runaway;
      found ??= runaway;
    }
  return found;
}
