/**
 * Counts work, and lets whoever runs it stop it. Every loop and call polls, and only a poll may throw. Choices between
 * methods go by this count and never by the clock, so they are the same on every run. A unit is about 30 ns.
 */

const POLL_COST = 2;
const WORK_BETWEEN_LOOKS = 40_000;

/** Thrown by a poll once the work at hand has used its allowance. Only `within` catches it. */
class Overspent {}

let watcher: (() => void) | undefined;
/** The work that may be done before the next look. It stays a small integer, so that a poll is cheap. */
let fuel = WORK_BETWEEN_LOOKS;
/** What the count will be when the fuel runs out. */
let horizon = WORK_BETWEEN_LOOKS;
let limit = Infinity;

/** All the work that this thread has done. */
export function workDone(): number {
  return horizon - fuel;
}

export function poll(): void {
  if ((fuel -= POLL_COST) <= 0) look();
}

/** Polls for a small whole number of units at once. */
export function spend(work: number): void {
  if ((fuel -= work) <= 0) look();
}

/** Counts any amount of work, where a table may be half written. It never throws. */
export function charge(work: number): void {
  if (work < fuel) fuel -= work | 0;
  else refuel(workDone() + Math.floor(work), 0);
}

function refuel(done: number, most: number): void {
  fuel = Math.max(0, Math.min(most, limit - done)) | 0;
  horizon = done + fuel;
}

function look(): void {
  const done = workDone();
  refuel(done, WORK_BETWEEN_LOOKS);
  watcher?.();
  if (done >= limit) throw new Overspent();
}

function limited<T>(end: number, work: () => T): T {
  const outer = limit;
  limit = end;
  refuel(workDone(), fuel);
  try {
    return work();
  } finally {
    limit = outer;
    refuel(workDone(), fuel);
  }
}

/**
 * Does some work, or answers nothing if it needs more than an allowance. The work is cut off at a poll, so whatever it
 * leaves behind must be fit for use at every poll. An allowance that is already in force still holds.
 */
export function within<T>(allowance: number, work: () => T): { readonly value: T } | undefined {
  try {
    return { value: limited(Math.min(limit, workDone() + allowance), work) };
  } catch (error) {
    if (error instanceof Overspent && workDone() < limit) return undefined;
    throw error;
  }
}

/** Does work that no allowance may cut off. It is still counted, and a watcher may still end the whole check. */
export function uninterrupted<T>(work: () => T): T {
  return limit === Infinity ? work() : limited(Infinity, work);
}

/** Does work whose amount depends on the machine or on the number of workers, and so must not be counted. */
export function uncounted<T>(work: () => T): T {
  const done = workDone();
  try {
    return uninterrupted(work);
  } finally {
    refuel(done, fuel);
  }
}

/** Has a watcher called about every millisecond of some work. It may throw. */
export function watching<T>(watch: (() => void) | undefined, work: () => T): T {
  const outer = watcher;
  watcher = watch;
  try {
    return work();
  } finally {
    watcher = outer;
  }
}
