import type { Unfinished } from './growth.js';

/** Thrown to end a check early. The verdict is then inconclusive, for this reason. */
export class Halt {
  compression?: Unfinished;

  constructor(readonly reason: string) {}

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

/** The methods have come to their end within the budget, so nothing has grown too large. */
export class Unsettled extends Halt {}

/** A worker has died, so states have been lost, and there can be no verdict. */
export class LostWorker extends Error {}
