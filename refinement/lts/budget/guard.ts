import { ScriptError } from '../../../csp/base/diagnostic.js';
import { watching } from '../../../csp/base/interrupts.js';
import type { Budget } from './budget.js';
import { Halt, LostWorker } from './halt.js';
import { isShortage, limitMemory } from './memory.js';

export interface Guarded<T> {
  readonly value?: T;
  readonly error?: ScriptError;
  readonly halt?: Halt;
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && /call stack/.test(error.message);
}

const short = new WeakSet<Budget>();

/** Whether the latest work within a budget ended for want of memory. */
export function ranShort(budget: Budget): boolean {
  return short.has(budget);
}

/** Runs work within a budget. Whatever is still thrown is a bug. */
export function guarded<T>(budget: Budget, work: () => T): Guarded<T> {
  const outer = limitMemory(budget.maxMemory);
  try {
    const value = watching(budget.look, work);
    short.delete(budget);
    return { value };
  } catch (error) {
    if (error instanceof ScriptError) return { error };
    budget.cutOff = true;
    if (error instanceof LostWorker) return { error: new ScriptError('lost-worker', error.message) };
    if (isStackOverflow(error)) {
      budget.overflowed = true;
      return {
        error: new ScriptError(
          'endless-recursion',
          'this nests too deeply: a recursion may be endless or unguarded',
        ),
      };
    }
    const halt = Halt.from(error);
    if (isShortage(halt.reason)) short.add(budget);
    return { halt };
  } finally {
    limitMemory(outer);
  }
}
