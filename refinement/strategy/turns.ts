/**
 * Lets several ways to one answer take turns, so that a hopeless one cannot starve one that would succeed. The first
 * in line runs without a break. Each time that its work has tripled, the others start again with a part of that work.
 */

import { path, threshold } from '../../csp/base/tuning.js';
import type { Figures } from '../lts/budget/budget.js';
import type { Resources } from './resources.js';

export interface Attempt<T> {
  /** While it is first in line, the others together get this part of its work. */
  readonly generosity: number;
  /** Answers nothing if it gives up. It is run again after it is cut off, and should keep what it has learnt. */
  run(resources: Resources, mayStepBack: boolean): T | undefined;
}

/** Thrown by the first in line, to go to the back. */
export class StepBack {}

class OutOfTurn {}

class Concluded<T> {
  constructor(
    readonly answer: T,
    readonly figures: Figures,
  ) {}
}

const FIRST_TURN = threshold('local: work before other attempts get a turn', 12_000_000, [0, 5000]);
const GENEROSITY = threshold('local: factor on the turns of other attempts', 1, [1e3, 1e6]);
const GROWTH = 3;
const OVERTAKEN = path('local: an attempt overtakes the first in line');

/** Runs some work within an allowance. Answers nothing if that is not enough. */
export function within<T>(
  allowance: number,
  resources: Resources,
  work: (resources: Resources) => T,
): { answer: T } | undefined {
  const end = new OutOfTurn();
  let spent = 0;
  const onWork = (more: number): void => {
    if ((spent += more) > allowance) throw end;
  };
  try {
    return { answer: work({ ...resources, onWork }) };
  } catch (error) {
    if (error !== end) throw error;
    return undefined;
  }
}

/** For work beside a search whose states the workers hold. */
export function aside(resources: Resources): Resources {
  return { ...resources, pool: undefined, ...(resources.pool?.isRemote && { engine: 'explicit' }) };
}

/** The first answer, or nothing if all give up. */
export function takeTurns<T>(attempts: readonly Attempt<T>[], resources: Resources): T | undefined {
  const { budget } = resources;
  let waiting = [...attempts];
  const giveTurns = (allowance: number): void => {
    const { figures } = budget;
    const each = allowance / waiting.length;
    waiting = waiting.filter((attempt) => {
      const ended = within(each, aside(resources), (turn) => attempt.run(turn, false));
      if (ended?.answer !== undefined) throw new Concluded(ended.answer, budget.figures);
      return !ended;
    });
    budget.figures = figures;
  };

  for (let first; (first = waiting.shift());) {
    const { generosity } = first;
    let spent = 0;
    let nextTurn = FIRST_TURN.value;
    const onWork = (more: number): void => {
      // A ply is paid for ahead, and may be many times all that came before it.
      for (spent += more; spent > nextTurn && waiting.length > 0; nextTurn = GROWTH * nextTurn + 1)
        giveTurns(GENEROSITY.value * generosity * nextTurn);
    };
    try {
      const answer = first.run({ ...resources, onWork }, waiting.length > 0);
      if (answer !== undefined) return answer;
    } catch (error) {
      if (error instanceof StepBack) waiting.push(first);
      else if (error instanceof Concluded) {
        OVERTAKEN.taken++;
        budget.figures = error.figures;
        return error.answer as T;
      } else throw error;
    }
  }
  return undefined;
}
