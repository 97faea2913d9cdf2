/**
 * The symbolic engine. It starts with the most promising order of levels. If that takes long, it gives a part of its work
 * to the others, and takes up the first that finishes.
 */
import { path, threshold } from '../../csp/base/tuning.js';
import { Halt } from '../budget/halt.js';
import type { Question, SearchAnswer } from '../lts/question.js';
import { System } from '../network/system.js';
import { Chaos } from '../network/variables.js';
import { HiddenCycleTest } from '../reduce/hidden-cycles.js';
import { currentAccount, gauged, type Gauge } from '../scheduler/account.js';
import type { Ledger } from '../scheduler/ledger.js';
import { portfolio } from '../scheduler/portfolio.js';
import { Declined, fails, holds, type Statistics, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import { COSTS, SHARES } from '../scheduler/weights.js';
import { Exploration, type ExplorationObserver, type Reachability } from './exploration.js';
import { type VariableOrder, ordersFor } from './ordering.js';

const MOST_LED_BY_A_MONITOR = threshold('symbolic: most actions that a monitor may lead', 400, [1]);

const MONITOR_MOVED = path('symbolic: a wide monitor moved to the bottom');
const REORDERED = path('symbolic: another order finished first');
const CHAOTIC = path('symbolic: a specification that diverges');

interface Explored {
  readonly exploration: Exploration;
  readonly reach: Reachability;
}

export class SymbolicSearch implements Gauge, ExplorationObserver {
  /** How many states are known to be reachable. */
  private states = 1n;
  private depth = 0;
  private transitions = 0;
  private readonly hiddenCycles: HiddenCycleTest;
  private readonly explorations = new Set<Exploration>();
  private system?: System;

  constructor(
    private readonly question: Question,
    private readonly ledger: Ledger,
  ) {
    this.hiddenCycles = new HiddenCycleTest(question.process);
  }

  get statistics(): Statistics {
    const { states: exactStates, depth, transitions } = this;
    const states = Math.min(Number(exactStates), Number.MAX_VALUE, this.ledger.budget.maxStates);
    return { engine: 'symbolic', states, exactStates, transitions, depth };
  }

  /** How many states of networks have been listed, because they lie beneath an operator that the diagrams cannot split. */
  get listedStates(): number {
    return this.system?.networkRows ?? 0;
  }

  get bytes(): number {
    return [...this.explorations].reduce((sum, { forest }) => sum + forest.bytes, 0);
  }

  *run(): Task<SearchAnswer> {
    for (let hearsHidden = false; ; hearsHidden = true) {
      try {
        return yield* gauged(this, this.answer(hearsHidden));
      } catch (error) {
        if (!(error instanceof Chaos)) return this.outOfMemory(error);
        CHAOTIC.taken++;
      } finally {
        this.explorations.clear();
        this.system = undefined;
      }
    }
  }

  count(states: bigint, depth: number): void {
    if (states > this.states) this.states = states;
    this.depth = Math.max(this.depth, depth);
  }

  requireStates(count = Number(this.states)): void {
    this.ledger.budget.requireStates(count);
  }

  refute(): void {
    if (this.question.isDecisive) this.ledger.refute();
  }

  cannotDiverge(): boolean {
    const system = this.system!;
    const rows = system.components.reduce((sum, { written }) => sum + written, 0);
    // The test may tabulate a few times as much as the search has.
    const effort = 2 ** Math.ceil(Math.log2(Math.max(12 * rows, system.rowWork / COSTS.row)));
    return system.evaluating(() => this.hiddenCycles.areAbsent(effort));
  }

  /** Declines for a lack of memory that has spoilt only this engine's own tables. Any other error is thrown again. */
  private outOfMemory(error: unknown): Declined {
    const halt = Halt.from(error);
    if (halt.limit !== 'memory' || !this.system || this.system.isSpoilt) throw error;
    return new Declined(halt.reason, halt);
  }

  private *answer(hearsHidden: boolean): Task<SearchAnswer> {
    const system = (this.system = yield* retrying(() => new System(this.question, hearsHidden)));
    if (!this.question.isStandIn) this.ledger.suspects.searches.push(system.growth);
    system.writeAhead();
    const orders = (): VariableOrder[] =>
      ordersFor(
        system.variables.length,
        system.actions.map(({ parts }) => parts.map(({ variable }) => variable.index)),
      ).map((order) => withWideMonitorsLast(order, system));
    const [first] = orders();
    const account = currentAccount();
    const before = account.work;
    const explored = yield* portfolio<Explored>(
      { share: SHARES.firstOrder, start: () => this.explore(first) },
      {
        share: SHARES.otherOrders,
        // Rows serve every order, so the work on them is no reason to try another.
        promise: () => Math.max(0.1, 1 - system.rowWork / (1 + account.work - before)),
        // Actions that have been found by then may suggest other orders.
        start: () => this.exploreAll(orders().filter((order) => order.join() !== first.join())),
      },
    );
    if (explored instanceof Declined) return explored;
    const { exploration, reach } = explored;
    this.explorations.add(exploration);
    const { violation, performed, transitions } = yield* exploration.conclude(reach);
    this.transitions = transitions;
    return violation ? fails(violation, this.statistics) : holds({ performed }, this.statistics);
  }

  private *exploreAll(orders: readonly VariableOrder[]): Task<Explored | Declined> {
    const explored = yield* portfolio(
      ...orders.map((order) => ({ share: SHARES.lone, start: () => this.explore(order) })),
    );
    if (!(explored instanceof Declined)) REORDERED.taken++;
    return explored;
  }

  private *explore(order: VariableOrder): Task<Explored | Declined> {
    this.requireStates();
    const exploration = yield* retrying(() => new Exploration(this.question, this.system!, order, this));
    this.explorations.add(exploration);
    try {
      const reach = yield* exploration.explore();
      return reach instanceof Declined ? reach : { exploration, reach };
    } finally {
      this.explorations.delete(exploration);
    }
  }
}

/**
 * A monitor has a move for every event, if only to the value that forbids it. So one that leads its actions tries them all in each
 * state, where a component would try only those that it offers.
 */
function withWideMonitorsLast(order: VariableOrder, { monitors, variables, actions }: System): VariableOrder {
  const led = variables.map(() => 0);
  const levels = variables.map(({ index }) => order.indexOf(index));
  for (const { parts } of actions)
    led[order[Math.min(...parts.map(({ variable }) => levels[variable.index]))]]++;
  const wide = monitors.map(({ index }) => index).filter((index) => led[index] > MOST_LED_BY_A_MONITOR.value);
  if (wide.length > 0) MONITOR_MOVED.taken++;
  return [...order.filter((index) => !wide.includes(index)), ...wide];
}
