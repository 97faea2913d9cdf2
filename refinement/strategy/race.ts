/**
 * Shares the work between the engines, since nothing tells in advance which will be the better. The explicit one has
 * a head start, and then each gets as much as the other. Work is counted, not timed, so the winner is always the same.
 */

import { path, threshold } from '../../csp/base/tuning.js';
import { type Budget, OutOfStates } from '../lts/budget/budget.js';
import { Halt } from '../lts/budget/halt.js';
import { releaseMemory } from '../lts/budget/memory.js';
import type { Outcome, Question } from '../lts/question.js';
import { SymbolicSearch } from '../symbolic/search.js';
import { Unsuited } from '../symbolic/vectors.js';
import type { ReducedSearch } from './reduced-search.js';

/** About half a second. */
const HEAD_START = threshold('symbolic: head start of the explicit engine', 15_000_000, [0, 3000]);

/** By then each unit of symbolic work takes twice as long, as the diagrams have outgrown the processor's caches. */
const LARGE_DIAGRAMS = 100_000_000;

const WON = path('symbolic: finished before the explicit engine');
const LOST = path('symbolic: finished after the explicit engine');

/** Ends the symbolic search, inside which the explicit one takes its turns. */
class Finished {
  constructor(readonly outcome: Outcome) {}
}

export function race(question: Question, explicit: ReducedSearch, budget: Budget): Outcome {
  /** Why the explicit engine has dropped out. */
  let halt: Halt | undefined;
  const advanceTo = (work: number): Outcome | undefined => {
    try {
      while (!halt && explicit.work <= HEAD_START.value + work) {
        const outcome = explicit.advance();
        if (outcome) return outcome;
      }
    } catch (error) {
      if (!explicit.isHalted || !(error instanceof Halt) || error instanceof OutOfStates || !budget.hasTime)
        throw error;
      halt = error;
      explicit.close();
      releaseMemory();
    }
    return undefined;
  };

  const early = advanceTo(0);
  if (early) return early;
  let isExplicitTurn = false;
  let symbolic: SymbolicSearch | undefined = new SymbolicSearch(question, budget, (work, rowWork) => {
    isExplicitTurn = true;
    // The first rows are cheap, since the head start has worked them out.
    const owed = work - Math.min(rowWork, HEAD_START.value);
    const outcome = advanceTo(owed * (1 + Math.min(1, owed / LARGE_DIAGRAMS)));
    if (outcome) throw new Finished(outcome);
    isExplicitTurn = false;
  });
  try {
    const outcome = symbolic.run();
    WON.taken++;
    explicit.close();
    symbolic.publish();
    return outcome;
  } catch (error) {
    if (error instanceof Finished) {
      LOST.taken++;
      return error.outcome;
    }
    if (isExplicitTurn) throw error;
    // Even too many states end only this engine, since the reductions of the other may leave few enough.
    const isClean = error instanceof Halt && !symbolic.isEvaluating;
    if (!(error instanceof Unsuited) && !(isClean && !halt && budget.hasTime)) {
      explicit.close();
      if (!isClean || symbolic.states > budget.states) symbolic.publish();
      if (error instanceof OutOfStates) budget.states = Math.min(budget.states, budget.maxStates);
      throw error;
    }
  }
  // The diagrams must be unreachable by the time that the explicit engine claims their memory.
  symbolic = undefined;
  const outcome = advanceTo(Infinity);
  if (!outcome) throw halt;
  return outcome;
}
