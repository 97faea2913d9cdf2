import { Allowance, charging, Overspent } from '../../csp/base/allowance.js';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { ration, watching } from '../../csp/base/interrupts.js';
import type { Budget } from '../lts/budget/budget.js';
import { isStackOverflow } from '../lts/budget/guard.js';
import { Halt } from '../lts/budget/halt.js';

const WORK = 100_000;
/** One step may call a function that never returns. */
const POLLS = 2_000_000;

/** Does work that only serves a remark, and so must not change the verdict. Answers nothing if it meets a fault or a budget. */
export function harmlessly<T>(budget: Budget, work: () => T): T | undefined {
  const { figures } = budget;
  try {
    return work();
  } catch (error) {
    if (error instanceof ScriptError || error instanceof Overspent) return undefined;
    if (!isStackOverflow(error)) Halt.from(error);
    budget.cutOff = true;
    return undefined;
  } finally {
    budget.figures = figures;
  }
}

/** The same, within a few milliseconds of its own, so it serves after the budget has run out too. */
export function briefly<T>(budget: Budget, work: () => T): T | undefined {
  const isShort = ration(POLLS);
  const look = (): void => {
    if (!isShort()) throw new Halt('a remark took too long');
  };
  return harmlessly(budget, () => watching(look, () => charging(new Allowance(WORK), work)));
}
