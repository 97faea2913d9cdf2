/**
 * Answers a question with one order of levels. Saturation does the work, but it can follow one infinite component for
 * ever. So a breadth-first search, which is fair, goes along beside it at a slower pace.
 */
import { charge, workDone } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import { FaultAfter } from '../../csp/semantics/run.js';
import type { Question, Violation } from '../lts/question.js';
import type { System } from '../network/system.js';
import { Component, FORBIDDEN, Monitor } from '../network/variables.js';
import { portfolio } from '../scheduler/portfolio.js';
import type { Declined, Task } from '../scheduler/task.js';
import { isTurnOver, retrying } from '../scheduler/turn.js';
import { PROMISE, SHARES, TURN } from '../scheduler/weights.js';
import { type Census, censusOf } from './census.js';
import { EMPTY, Forest } from './forest.js';
import { Images } from './images.js';
import type { VariableOrder } from './ordering.js';
import { BreadthFirst, Chaining, type StatePath, type Space, type ViolationTest } from './paths.js';
import { Encoding, type ActionSuffix } from './relation.js';
import { Saturation } from './saturation.js';
import { intersection, singleton, sizeOf, type StateVector } from './sets.js';
import { moveInto } from './steps.js';
import { Violations } from './violations.js';

/** What an exploration tells and asks the search that runs it. Any of these may throw. */
export interface ExplorationObserver {
  /** Hears that at least so many states are reachable. */
  count(states: bigint, depth: number): void;
  /** Throws if the budget does not allow so many states, or else as many as are known to be reachable. */
  requireStates(count?: number): void;
  /** Hears that the answer is no, and that only the counterexample is still to find. */
  refute(): void;
  /** Whether the components alone show that there is no cycle of hidden steps. */
  cannotDiverge(): boolean;
}

/** How the search for the reachable states has ended. Saturation stops early at a forbidden event or a fault. */
export type Reachability = 'complete' | 'stopped' | StatePath;

export interface Conclusion extends Census {
  readonly violation?: Violation;
}

const PACE = threshold('symbolic: factor on the pace of breadth first', 1, [1e-3, 1e3]);
/** A variable with more values than this may be infinite, so breadth first is then given more of the work. */
const SUSPECT_ROWS = threshold('symbolic: rows of a variable that may be infinite', 150_000, [5]);
const SHORTEST_RUN_WORK = threshold('symbolic: work on a shortest run', 15_000_000, [0]);
/** Saturation counts its states each time that its work has grown by this factor. */
const COUNT_EVERY = 1.5;

const SATURATED = path('symbolic: saturation to the end');
const RESUMED = path('symbolic: saturation resumed');
const CUT_SHORT = path('symbolic: saturation stopped at a violation');
const OVERTAKEN = path('symbolic: a violation found beside saturation');
const TRIMMED = path('symbolic: hidden cycles sought in diagrams');

export class Exploration implements Space {
  readonly forest: Forest;
  readonly encoding: Encoding;
  readonly images: Images;
  private readonly initial: StateVector;
  private readonly plies: BreadthFirst;
  private readonly test: ViolationTest;
  private saturation?: Saturation;
  private chaining?: Chaining;
  /** Sets that a collection must keep. */
  private reachable = EMPTY;
  private divergent = EMPTY;
  /** The work of all the exploration's operations. */
  private work = 0;

  constructor(
    private readonly question: Question,
    private readonly system: System,
    order: VariableOrder,
    private readonly overseer: ExplorationObserver,
  ) {
    this.forest = new Forest(order.length);
    this.encoding = new Encoding(
      system,
      order.map((index) => system.variables[index]),
    );
    this.images = new Images(this.forest, this.encoding);
    this.initial = this.encoding.initial;
    this.plies = new BreadthFirst(this, this.initial);
    const violations = new Violations(question, this.forest, this.encoding, this.images);
    this.test = (states) => violations.among(states);
  }

  *operating<T>(work: () => T): Task<T> {
    if (isTurnOver()) yield;
    return yield* retrying(() => {
      const before = workDone();
      this.collectIfDue();
      try {
        return work();
      } catch (error) {
        this.forest.pending.length = 0;
        this.images.clear();
        throw error;
      } finally {
        this.work += workDone() - before;
      }
    });
  }

  /** Finds the reachable states, or enough of them to show a violation. Call `conclude` with what it answers. */
  explore(): Task<Reachability | Declined> {
    const isSuspect = (): boolean =>
      this.system.variables.some(({ written }) => written > SUSPECT_ROWS.value);
    return portfolio<Reachability>(
      { share: SHARES.saturation, start: () => this.saturate() },
      {
        share: SHARES.breadthFirst,
        promise: () => PACE.value * (isSuspect() ? PROMISE.endlessVariable : 1),
        start: () => this.goBreadthFirst(),
      },
    );
  }

  *conclude(reach: Reachability): Task<Conclusion> {
    const { overseer, reachable, plies } = this;
    if (reach !== 'complete') {
      const route = reach === 'stopped' ? yield* this.routeTo(this.test) : reach;
      const violation = this.violationAlong(route);
      this.count(plies.visited);
      return { ...censusOf(this.forest, this.encoding, plies.visited), violation };
    }
    const count = this.count(reachable);
    const census = this.census(reachable);
    const finding = yield* this.operating(() => this.test(reachable));
    if (!finding && !(census.performed.has(TAU) && (yield* this.findDivergent(reachable)))) {
      overseer.requireStates(Number(count));
      return census;
    }
    if (finding?.kind !== 'faulty invariant') overseer.refute();
    return {
      ...census,
      violation: this.violationAlong(yield* this.routeTo(finding ? this.test : this.diverges)),
    };
  }

  private *saturate(): Task<Reachability> {
    let isStopped = false;
    const isFinal = (level: number, value: number): boolean => (isStopped ||= this.endsSearch(level, value));
    const saturation = (this.saturation = new Saturation(this.forest, this.encoding, this.initial, isFinal));
    try {
      for (let nextCount = 0; ; RESUMED.taken++) {
        const reachable = yield* this.operating(() => saturation.advance(TURN.value / 4));
        if (isStopped) return 'stopped';
        if (reachable !== undefined) {
          SATURATED.taken++;
          this.reachable = reachable;
          return 'complete';
        }
        // Breadth first goes on alone then, since a violation may lie within the budget.
        this.overseer.requireStates();
        if (this.work < nextCount) continue;
        nextCount = COUNT_EVERY * this.work;
        const sizes = new Map<number, bigint>();
        for (const nodes of saturation.unfinished)
          this.overseer.count(
            nodes.reduce((sum, node) => sum + sizeOf(this.forest, node, sizes), 0n),
            this.plies.depth,
          );
      }
    } finally {
      this.saturation = undefined;
    }
  }

  private endsSearch(level: number, value: number): boolean {
    const variable = this.encoding.variables[level];
    const isForbidden = value === FORBIDDEN && variable instanceof Monitor;
    if (!isForbidden && !variable.faults.has(value)) return false;
    CUT_SHORT.taken++;
    if (isForbidden) this.overseer.refute();
    return true;
  }

  private *goBreadthFirst(): Task<Reachability> {
    const { plies } = this;
    // An infinite process may diverge too, so the plies are looked at each time that their depth has doubled.
    let loopDepth = 4;
    for (let nextCount = 0; !plies.isFinished;) {
      let route = yield* this.operating(() => plies.advance(this.test));
      if (!route && plies.depth === loopDepth) {
        loopDepth *= 2;
        if (yield* this.findDivergent(plies.visited))
          route = yield* this.operating(
            () => plies.routeFrom(plies.depth, this.test) ?? plies.routeFrom(0, this.diverges),
          );
      }
      if (route) {
        OVERTAKEN.taken++;
        return route;
      }
      if (this.work < nextCount) continue;
      nextCount = 1.1 * this.work;
      this.overseer.requireStates(Number(this.count(plies.visited)));
      // The listener may have heard enough, or the search may never end.
      if (this.question.onMove) this.census(plies.visited);
    }
    this.reachable = plies.visited;
    return 'complete';
  }

  private census(states: number): Census {
    const { onMove } = this.question;
    const hear = ({ variable, event }: ActionSuffix, value: number): void => {
      if (variable instanceof Component) onMove!(variable.slot.contents[value] as Process, event);
    };
    return censusOf(this.forest, this.encoding, states, onMove && hear);
  }

  private count(states: number): bigint {
    const count = sizeOf(this.forest, states);
    this.overseer.count(count, this.plies.depth);
    return count;
  }

  private collectIfDue(): void {
    const { forest } = this;
    if (!forest.isCollectionDue) return;
    charge(forest.edges.length / 4);
    const holders = [this.plies, this.saturation, this.chaining];
    forest.collect([this.reachable, this.divergent, ...holders.flatMap((holder) => holder?.roots() ?? [])]);
  }

  /** Keeps, of some states, those that can take hidden steps among them for ever. */
  private *findDivergent(states: number): Task<boolean> {
    const { hidden } = this.encoding;
    if (!this.question.noDivergence || this.encoding.actionsWith(TAU).length === 0) return false;
    if (this.overseer.cannotDiverge()) return false;
    TRIMMED.taken++;
    for (this.divergent = states; ;) {
      const left = yield* this.operating(() => this.images.sources(hidden, this.divergent, this.divergent));
      if (left === this.divergent) return left !== EMPTY;
      this.divergent = left;
    }
  }

  private readonly diverges: ViolationTest = (among) => {
    const states = intersection(this.forest, among, this.divergent);
    return states === EMPTY ? undefined : { kind: 'divergence', states };
  };

  /** A run to a violation that is known to be there. */
  private *routeTo(test: ViolationTest): Task<StatePath> {
    const { plies } = this;
    const end = SHORTEST_RUN_WORK.value > 0 ? SHORTEST_RUN_WORK.value + 1.5 * this.work : 0;
    let route = test === this.test ? undefined : yield* this.operating(() => plies.routeFrom(0, test));
    while (!route && (this.work + plies.latest < end || plies.isNarrow)) {
      if (plies.isFinished) throw new Error('the plies miss a state that saturation found');
      route = yield* this.operating(() => plies.advance(test));
    }
    return route ?? (yield* (this.chaining = new Chaining(this, this.initial)).routeTo(test));
  }

  private violationAlong({ kind, states, mayBeLong }: StatePath): Violation {
    const { forest, encoding } = this;
    const events = states
      .slice(1)
      .map((state, i) => moveInto(forest, encoding.all, states[i], singleton(forest, state)).event);
    if (kind === 'fault') {
      const faults = states.at(-1)!.map((value, level) => encoding.variables[level].faults.get(value));
      throw new FaultAfter(encoding.levels.map((level) => faults[level]).find(Boolean)!, events);
    }
    if (kind !== 'faulty invariant') this.overseer.refute();
    if (kind === 'trace') {
      states.pop();
      events.pop();
    }
    const loop = kind === 'divergence' ? this.closeLoop(states, events) : undefined;
    const terms = states.map((state, i) =>
      this.system.termOf(
        encoding.levels.map((level) => state[level]),
        events[i - 1],
      ),
    );
    return { kind, run: { states: terms, events }, loop, mayBeLong };
  }

  /** Adds hidden steps until a state comes again, and answers how many make the loop. */
  private closeLoop(states: StateVector[], events: number[]): number {
    const seen = new Map<string, number>();
    for (let last = states.at(-1)!; ; states.push(last)) {
      const earlier = seen.get(last.join());
      if (earlier !== undefined) return events.length - earlier;
      seen.set(last.join(), events.length);
      last = moveInto(this.forest, this.encoding.hidden, last, this.divergent).target;
      events.push(TAU);
    }
  }
}
