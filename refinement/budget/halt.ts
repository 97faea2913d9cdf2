import type { UnfinishedCompression } from './growth.js';

/** What has stopped a check. With `method`, no budget has run out, but what was asked is beyond the methods. */
export type Limit = 'time' | 'interrupt' | 'memory' | 'states' | 'method';

/** Thrown to end a check early. The verdict is then inconclusive, for this reason. */
export class Halt {
  /** The compression that was being built. */
  compression?: UnfinishedCompression;

  constructor(
    readonly reason: string,
    readonly limit: Limit = 'memory',
  ) {}

  /** Treats a failed allocation as a halt, and rethrows anything else. */
  static from(error: unknown): Halt {
    if (error instanceof Halt) return error;
    const exhausted =
      error instanceof RangeError &&
      /alloc|maximum size|Invalid (typed )?(array|string)( buffer)? length/i.test(error.message);
    if (exhausted) return new Halt('a table grew larger than this machine or Node allows');
    throw error;
  }
}

/** Does work that may outgrow the budget of states, and answers nothing if it does. */
export function unlessOutOfStates<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Halt && error.limit === 'states') return undefined;
    throw error;
  }
}

/** A worker has died, so states have been lost, and there can be no verdict. */
export class LostWorker extends Error {}

export function interruption(): Halt {
  return new Halt('interrupted', 'interrupt');
}

export function timeHalt(seconds: number): Halt {
  return new Halt(`the time budget of ${seconds} s ran out`, 'time');
}
