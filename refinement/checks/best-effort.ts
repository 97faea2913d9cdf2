/** Work that only serves a remark, and so must not change the verdict. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { watching, within } from '../../csp/base/interrupts.js';
import { Halt } from '../budget/halt.js';
import { isStackOverflow } from '../scheduler/guard.js';
import type { Ledger } from '../scheduler/ledger.js';
import { ALLOWANCES } from '../scheduler/weights.js';

/** Does work for a remark, and answers nothing if it meets a fault or a budget. */
export function bestEffort<T>(ledger: Ledger, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof ScriptError) return undefined;
    if (!isStackOverflow(error)) Halt.from(error);
    ledger.cutOff = true;
    return undefined;
  }
}

/** Does work for a remark within a small allowance of its own, so it serves after the budget has run out too. */
export function briefBestEffort<T>(ledger: Ledger, work: () => T): T | undefined {
  return bestEffort(ledger, () => watching(undefined, () => within(ALLOWANCES.remark, work)?.value));
}
