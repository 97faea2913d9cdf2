/** Counts nested calls, so that an endless recursion is a located fault and not a crash. */
import { grouped, ScriptError } from './diagnostic.js';
import { poll } from './interrupts.js';

const MAX_CALL_DEPTH = 1_000_000;
/** Each target of a wide input may recur without end. So a function that has done so this often is stopped far sooner. */
const REPEATED_OVERRUNS = 3;
const REPEATED_CALL_DEPTH = 10_000;
/** A recursion that is caught at a greater depth may have been started by the callers, and not by the term at hand. */
const SHALLOW = 100;

export class EndlessRecursion extends ScriptError {
  constructor(
    readonly callee: string,
    limit: number,
  ) {
    const cause =
      limit === MAX_CALL_DEPTH
        ? 'the recursion is endless or unguarded'
        : 'it gets no more, since it has recurred without end elsewhere in this check';
    super('endless-recursion', `${callee} is more than ${grouped(limit)} calls deep: ${cause}`);
  }
}

let depth = 0;
let watchedDepth = MAX_CALL_DEPTH;
/** For each function, how often its endless recursion has been put off. */
const overruns = new Map<string, number>();

/** Counts a nested call. Pair it with `leave` in a `finally`. */
export function enter(name: string): void {
  poll();
  if (depth >= watchedDepth && (depth >= MAX_CALL_DEPTH || overruns.get(name)! >= REPEATED_OVERRUNS))
    throw new EndlessRecursion(name, depth >= MAX_CALL_DEPTH ? MAX_CALL_DEPTH : watchedDepth);
  depth++;
}

/** Whether an endless recursion belongs to the term that has caught it, so that it can wait until that term is reached. */
export function putOff({ callee }: EndlessRecursion): boolean {
  if (depth > SHALLOW) return false;
  overruns.set(callee, (overruns.get(callee) ?? 0) + 1);
  watchedDepth = REPEATED_CALL_DEPTH;
  return true;
}

/** Gives every function its whole depth again, so that one assertion has no effect on the next. */
export function forgetOverruns(): void {
  overruns.clear();
  watchedDepth = MAX_CALL_DEPTH;
}

export function leave(): void {
  depth--;
}
