import { ScriptError } from '../../csp/base/diagnostic.js';
import { watching } from '../../csp/base/interrupts.js';
import { Halt, LostWorker } from '../budget/halt.js';
import { limitMemory } from '../budget/memory.js';
import { chargedTo } from './account.js';
import type { Ledger } from './ledger.js';

/** How some work ended: with a value, a fault in the script, or a budget that ran out. */
export interface Guarded<T> {
  readonly value?: T;
  readonly error?: ScriptError;
  readonly halt?: Halt;
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && /call stack/.test(error.message);
}

/** Runs work within a budget. Whatever is still thrown is a bug. */
export function guarded<T>(ledger: Ledger, work: () => T): Guarded<T> {
  const outer = limitMemory(ledger.budget.maxMemory);
  try {
    ledger.ranShort = false;
    return { value: chargedTo(ledger.root, () => watching(ledger.look, work)) };
  } catch (error) {
    if (error instanceof ScriptError) return { error };
    ledger.cutOff = true;
    if (error instanceof LostWorker) return { error: new ScriptError('lost-worker', error.message) };
    if (isStackOverflow(error)) {
      ledger.overflowed = true;
      return {
        error: new ScriptError(
          'endless-recursion',
          'this nests too deeply: a recursion may be endless or unguarded',
        ),
      };
    }
    const halt = Halt.from(error);
    ledger.ranShort = halt.limit === 'memory';
    return { halt };
  } finally {
    limitMemory(outer);
  }
}
