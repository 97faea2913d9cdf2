/** Lets whoever runs the evaluator stop it. Every loop and call polls, and a watcher may throw. */
import { grouped } from './diagnostic.js';
import { fault } from '../values/value.js';

const POLLS_BETWEEN_LOOKS = 20_000;
const MAX_CALL_DEPTH = 1_000_000;

let watcher: (() => void) | undefined;
let fuel = POLLS_BETWEEN_LOOKS;
let burnt = 0;

export function poll(): void {
  if (--fuel > 0) return;
  burnt += POLLS_BETWEEN_LOOKS - fuel;
  fuel = POLLS_BETWEEN_LOOKS;
  watcher?.();
}

/** Counts work that was done without polling. */
export function burn(polls: number): void {
  fuel -= polls;
}

/** Gives a test of whether so many polls are still to come. It bounds evaluation that may never be needed. */
export function ration(polls: number): () => boolean {
  const end = pollsSoFar() + polls;
  return () => pollsSoFar() < end;
}

/** A measure of the work of the evaluator. */
export function pollsSoFar(): number {
  return burnt - fuel;
}

export function watching<T>(look: () => void, work: () => T): T {
  const outer = watcher;
  watcher = look;
  try {
    return work();
  } finally {
    watcher = outer;
  }
}

let depth = 0;

/** Counts a nested call. Pair it with `leave` in a `finally`. */
export function enter(name: string): void {
  poll();
  if (depth >= MAX_CALL_DEPTH) {
    const limit = grouped(MAX_CALL_DEPTH);
    throw fault(
      'endless-recursion',
      `${name} is more than ${limit} calls deep: the recursion is endless or unguarded`,
    );
  }
  depth++;
}

export function leave(): void {
  depth--;
}
