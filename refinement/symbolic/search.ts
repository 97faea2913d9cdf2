/**
 * The symbolic engine. It starts with the most promising order of levels. If that takes long, it tries the others with
 * a part of the work done so far, and takes up the first that finishes.
 */
import { ROW_COST } from '../../csp/base/allowance.js';
import { path, threshold } from '../../csp/base/tuning.js';
import type { Budget } from '../lts/budget/budget.js';
import type { Outcome, Question } from '../lts/question.js';
import { HiddenCycleTest } from '../reduce/hidden-cycles.js';
import { type Answer, Exploration, type Overseer } from './exploration.js';
import { Meter } from './meter.js';
import { type Order, ordersFor } from './ordering.js';
import { System } from './system.js';
import { Chaos } from './variables.js';

const FIRST_TRIALS = threshold('symbolic: work before other orders are tried', 12_000_000, [20, 300]);
const TRIAL_SHARE = threshold('symbolic: part of the work that other orders get', 0.25, [1000]);

const REORDERED = path('symbolic: another order finished first');
const CHAOTIC = path('symbolic: a specification that diverges');

class OutOfTurn {}

/** Ends the first order's exploration, with the rest of the work of the one that has beaten it. */
class Beaten {
  constructor(readonly conclude: () => Answer) {}
}

export class SymbolicSearch {
  /** How many states are known to be reachable. */
  states = 1n;
  private depth = 0;
  private transitions = 0;
  private reported = 0;
  private readonly meter = new Meter(() => this.tick());
  private readonly hiddenCycles: HiddenCycleTest;
  private system?: System;

  constructor(
    private readonly question: Question,
    private readonly budget: Budget,
    /** Hears the work so far, its part on rows, and the part that is new, every few milliseconds. It may do work of its own, and may throw. */
    private readonly onWork?: (work: number, rowWork: number, fresh: number) => void,
  ) {
    this.hiddenCycles = new HiddenCycleTest(question.process);
  }

  /** Whether it was stopped inside the evaluator, after which no engine can go on. */
  get isEvaluating(): boolean {
    return this.system?.isEvaluating ?? true;
  }

  run(): Outcome {
    let answer: Answer;
    try {
      answer = this.answer(false);
    } catch (error) {
      if (!(error instanceof Chaos)) throw error;
      CHAOTIC.taken++;
      answer = this.answer(true);
    }
    this.transitions = answer.transitions;
    this.publish();
    return answer;
  }

  /** Makes its figures those of the check. */
  publish(): void {
    const { budget } = this;
    budget.engine = 'symbolic';
    budget.exactStates = this.states;
    budget.states = Math.min(Number(this.states), Number.MAX_VALUE);
    budget.transitions = this.transitions;
    budget.depth = this.depth;
  }

  private tick(): void {
    if (this.states > this.budget.states) this.publish();
    this.budget.look();
    const fresh = this.meter.work - this.reported;
    this.reported += fresh;
    this.onWork?.(this.meter.work, this.system!.rowWork, fresh);
  }

  private answer(hearsHidden: boolean): Answer {
    const { meter } = this;
    const system = (this.system = new System(this.question, meter, hearsHidden));
    if (!this.question.isStandIn) this.budget.suspects.searches.push(system.growth);
    system.writeAhead();
    const groups = (): number[][] =>
      system.actions.map(({ parts }) => parts.map(({ variable }) => variable.index));
    const [first] = ordersFor(system.variables.length, groups());
    const started = meter.work - system.rowWork;
    let nextTrials = FIRST_TRIALS.value;
    const exploration = this.exploration(first, () => {
      const work = meter.work - system.rowWork - started;
      if (work < nextTrials) return;
      // Actions that have been found since may suggest other orders.
      const others = ordersFor(system.variables.length, groups()).filter(
        (order) => order.join() !== first.join(),
      );
      for (const order of others) this.attempt(order, (TRIAL_SHARE.value * work) / others.length);
      nextTrials = 3 * (meter.work - system.rowWork - started);
    });
    try {
      return exploration.conclude(exploration.explore());
    } catch (error) {
      if (!(error instanceof Beaten)) throw error;
      REORDERED.taken++;
      return error.conclude();
    }
  }

  /** Rows serve every order, so they are not held against one. */
  private attempt(order: Order, allowance: number): void {
    const work = (): number => this.meter.work - this.system!.rowWork;
    const end = work() + allowance;
    const trial = this.exploration(order, () => {
      if (work() > end) throw new OutOfTurn();
    });
    try {
      const stop = trial.explore();
      throw new Beaten(() => trial.conclude(stop));
    } catch (error) {
      if (!(error instanceof OutOfTurn)) throw error;
    }
  }

  private exploration(order: Order, pause: () => void): Exploration {
    const { question, budget } = this;
    const system = this.system!;
    const overseer: Overseer = {
      pause,
      count: (states, depth) => {
        if (states > this.states) [this.states, this.depth] = [states, depth];
      },
      requireStates: (count) => {
        if (count > budget.maxStates) {
          this.publish();
          budget.states = budget.maxStates;
        }
        budget.requireStates(count);
      },
      refute: () => {
        if (!question.isDecisive || budget.isRefuted) return;
        this.publish();
        budget.refute();
      },
      cannotDiverge: () => {
        const rows = system.components.reduce((sum, { written }) => sum + written, 0);
        // The test may tabulate a few times as much as the search has.
        const effort = 2 ** Math.ceil(Math.log2(Math.max(12 * rows, system.rowWork / ROW_COST)));
        return system.evaluating(() => this.hiddenCycles.areAbsent(effort));
      },
    };
    return new Exploration(question, system, order, this.meter, overseer);
  }
}
