/**
 * Shares the work between the engines, since nothing tells in advance which will be the better. The explicit one has
 * a head start, and then each gets as much as the other. Work is counted, not timed, so the winner is always the same.
 */

import { ScriptError } from '../../csp/base/diagnostic.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { OutOfStates } from '../lts/budget/budget.js';
import { isStackOverflow } from '../lts/budget/guard.js';
import { Halt } from '../lts/budget/halt.js';
import { releaseMemory } from '../lts/budget/memory.js';
import type { Outcome, Question } from '../lts/question.js';
import { SymbolicSearch } from '../symbolic/search.js';
import { Unsuited } from '../symbolic/vectors.js';
import type { ReducedSearch } from './reduced-search.js';
import type { Resources } from './resources.js';

/** About half a second. */
const HEAD_START = threshold('symbolic: head start of the explicit engine', 15_000_000, [0, 3000]);

/** By then each unit of symbolic work takes twice as long, as the diagrams have outgrown the processor's caches. */
const LARGE_DIAGRAMS = 100_000_000;

const WON = path('symbolic: finished before the explicit engine');
const LOST = path('symbolic: finished after the explicit engine');

/** What a race needs of the explicit engine. */
export type Rival = Pick<ReducedSearch, 'ownWork' | 'isHalted' | 'advance' | 'close'>;

/** Ends the symbolic search, inside which the explicit one takes its turns. */
class Finished {
  constructor(readonly outcome: Outcome) {}
}

export class Race {
  /** Why the explicit engine has dropped out. */
  private halt?: Halt;
  private isSymbolicTurn = false;

  constructor(
    private readonly question: Question,
    private readonly explicit: Rival,
    private readonly resources: Resources,
  ) {}

  run(): Outcome {
    const outcome = this.advanceTo(0) ?? this.runBoth() ?? this.advanceTo(Infinity);
    if (!outcome) throw this.halt;
    return outcome;
  }

  /** Lets the explicit engine go on, as far as some work beyond its head start. */
  private advanceTo(work: number): Outcome | undefined {
    const { explicit } = this;
    try {
      while (!this.halt && explicit.ownWork <= HEAD_START.value * (this.resources.headStart ?? 1) + work) {
        const outcome = explicit.advance();
        if (outcome) return outcome;
      }
    } catch (error) {
      const isOutOfMemory =
        error instanceof Halt && !(error instanceof OutOfStates) && this.resources.budget.hasTime;
      if (!explicit.isHalted || !isOutOfMemory) throw error;
      this.halt = error;
      explicit.close();
      releaseMemory();
    }
    return undefined;
  }

  /** Answers nothing if the symbolic engine drops out. */
  private runBoth(): Outcome | undefined {
    const { explicit } = this;
    const { budget, onWork } = this.resources;
    const symbolic = new SymbolicSearch(this.question, budget, (work, rowWork, fresh) => {
      this.isSymbolicTurn = false;
      onWork?.(fresh);
      // The first rows are cheap, since the head start has worked them out.
      const owed = work - Math.min(rowWork, HEAD_START.value);
      const outcome = this.advanceTo(owed * (1 + Math.min(1, owed / LARGE_DIAGRAMS)));
      if (outcome) throw new Finished(outcome);
      this.isSymbolicTurn = true;
    });
    try {
      this.isSymbolicTurn = true;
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
      if (!this.isSymbolicTurn) throw error;
      // Even too many states end only this engine, since the reductions of the other may leave few enough.
      const isFull = error instanceof Halt || (error instanceof RangeError && !isStackOverflow(error));
      if (error instanceof Unsuited || (isFull && budget.hasTime && !symbolic.isEvaluating && !this.halt))
        return undefined;
      explicit.close();
      if (error instanceof ScriptError || symbolic.states > budget.states) symbolic.publish();
      budget.states = Math.min(budget.states, budget.maxStates);
      throw error;
    }
  }
}
