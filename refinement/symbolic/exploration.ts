/**
 * Answers a question with one order of levels. Saturation does the work, but it can follow one infinite component for
 * ever. So a breadth-first search, which is fair, goes along beside it at a slower pace.
 */
import { path, threshold } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import { FaultAfter } from '../../csp/semantics/run.js';
import type { Outcome, Question, Violation } from '../lts/question.js';
import { type Census, censusOf } from './census.js';
import { EMPTY, Forest } from './forest.js';
import { Images } from './images.js';
import type { Meter } from './meter.js';
import type { Order } from './ordering.js';
import { BreadthFirst, Chaining, type Route, type Test } from './paths.js';
import { Encoding, type Tail } from './relation.js';
import { Saturation } from './saturation.js';
import { intersection, singleton, sizeOf, type State } from './sets.js';
import { moveInto } from './steps.js';
import type { System } from './system.js';
import { Component, FORBIDDEN, Monitor } from './variables.js';
import { Violations } from './violations.js';

/** What an exploration tells the search that runs it. Any of these may throw. */
export interface Overseer {
  /** No node is half made, so other work may be done. */
  pause(): void;
  /** At least so many states are reachable. */
  count(states: bigint, depth: number): void;
  /** That many more than the budget allows are. */
  requireStates(count: number): void;
  /** The answer is no, and only the counterexample is still to find. */
  refute(): void;
  /** Whether the components alone show that there is no cycle of hidden steps. */
  cannotDiverge(): boolean;
}

export interface Answer extends Outcome {
  readonly transitions: number;
}

/** Saturation does this much work for each unit of the breadth-first search. */
const PACE = threshold('symbolic: pace of saturation', 12, [0, 1e9]);
/** Once a variable has so many values it may be infinite, and the two keep the same pace. */
const SUSPECT_ROWS = threshold('symbolic: rows of a variable that may be infinite', 150_000, [5]);
const SHORTEST_RUN_WORK = threshold('symbolic: work on a shortest run', 15_000_000, [0]);

const SATURATED = path('symbolic: saturation to the end');
const CUT_SHORT = path('symbolic: saturation stopped at a violation');
const OVERTAKEN = path('symbolic: a violation found beside saturation');
const TRIMMED = path('symbolic: hidden cycles sought in diagrams');

/** Ends saturation early. Without a route, it has met a forbidden event or a fault. */
class Stop {
  constructor(readonly route?: Route) {}
}

export class Exploration {
  readonly forest: Forest;
  readonly encoding: Encoding;
  readonly images: Images;
  private readonly plies: BreadthFirst;
  private readonly test: Test;
  private saturation?: Saturation;
  private chaining?: Chaining;
  /** Sets that a collection must keep. */
  private reachable = EMPTY;
  private divergent = EMPTY;
  private readonly started: number;
  private nextPause = 0;
  private nextCensus = 0;
  private nextLookForLoops = 4;

  constructor(
    private readonly question: Question,
    private readonly system: System,
    order: Order,
    private readonly meter: Meter,
    private readonly overseer: Overseer,
  ) {
    this.started = meter.work;
    this.forest = new Forest(order.length, meter);
    this.encoding = new Encoding(
      system,
      order.map((index) => system.variables[index]),
    );
    this.images = new Images(this.forest, this.encoding);
    this.plies = new BreadthFirst(this);
    const violations = new Violations(question, this.forest, this.encoding, this.images);
    this.test = (states) => violations.among(states);
  }

  /** Finds the reachable states, or enough of them to show a violation. Call `conclude` with what it answers. */
  explore(): Stop | undefined {
    const { forest, encoding } = this;
    this.saturation = new Saturation(forest, encoding, {
      reached: (level, value) => this.inspect(level, value),
      pause: () => this.meter.work >= this.nextPause && this.pause(),
    });
    try {
      this.reachable = this.saturation.reachable();
      SATURATED.taken++;
      return undefined;
    } catch (stop) {
      if (stop instanceof Stop) return stop;
      throw stop;
    } finally {
      this.saturation = undefined;
    }
  }

  conclude(stop: Stop | undefined): Answer {
    const { forest, overseer, reachable } = this;
    if (stop) {
      const route = stop.route ?? this.routeTo(this.test);
      this.count(this.plies.visited);
      const { transitions } = censusOf(forest, this.encoding, this.plies.visited);
      return { violation: this.violationAlong(route), performed: new Set(), transitions };
    }
    const count = this.count(reachable);
    const { transitions, performed } = this.census(reachable);
    const finding = this.test(reachable);
    if (!finding && !(performed.has(TAU) && this.findDivergent(reachable))) {
      overseer.requireStates(Number(count));
      return { performed, transitions };
    }
    if (finding?.kind !== 'faulty invariant') overseer.refute();
    const route = this.routeTo(finding ? this.test : this.diverges);
    return { violation: this.violationAlong(route), performed, transitions };
  }

  private inspect(level: number, value: number): void {
    const variable = this.encoding.variables[level];
    const isForbidden = value === FORBIDDEN && variable instanceof Monitor;
    if (!isForbidden && !variable.faults.has(value)) return;
    CUT_SHORT.taken++;
    if (isForbidden) this.overseer.refute();
    throw new Stop();
  }

  private pause(): void {
    const { plies, meter } = this;
    this.collectIfDue();
    const isSuspect = this.system.variables.some(({ written }) => written > SUSPECT_ROWS.value);
    const pace = isSuspect ? 1 : PACE.value;
    const { depth } = plies;
    while (
      !plies.isFinished &&
      pace * (plies.work + 2 * plies.latest) < meter.work - this.started - plies.work
    ) {
      const route = this.advance(this.test) ?? this.lookForLoops();
      if (route) {
        OVERTAKEN.taken++;
        throw new Stop(route);
      }
    }
    if (plies.depth > depth) this.overseer.requireStates(Number(this.count(plies.visited)));
    if (this.question.onMove && plies.depth > depth && meter.work >= this.nextCensus) {
      // The listener may have heard enough, or the search may never end.
      this.census(plies.visited);
      this.nextCensus = 1.5 * meter.work;
    }
    this.overseer.pause();
    this.nextPause = meter.work + meter.interval;
  }

  private advance(test: Test): Route | undefined {
    this.collectIfDue();
    return this.plies.advance(test);
  }

  private census(states: number): Census {
    const { onMove } = this.question;
    const hear = ({ variable, event }: Tail, value: number): void => {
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
    if (!this.forest.isCollectionDue) return;
    const holders = [this.plies, this.saturation, this.chaining];
    this.forest.collect([
      this.reachable,
      this.divergent,
      ...holders.flatMap((holder) => holder?.roots() ?? []),
    ]);
  }

  /** An infinite process may diverge too, so the plies are looked at each time that their depth has doubled. */
  private lookForLoops(): Route | undefined {
    const { plies, meter } = this;
    if (plies.depth < this.nextLookForLoops) return undefined;
    this.nextLookForLoops *= 2;
    const before = meter.work;
    const isFound = this.findDivergent(plies.visited);
    plies.work += meter.work - before;
    return isFound
      ? (plies.routeFrom(plies.depth, this.test) ?? plies.routeFrom(0, this.diverges))
      : undefined;
  }

  /** Keeps, of some states, those that can take hidden steps among them for ever. */
  private findDivergent(states: number): boolean {
    const { hidden } = this.encoding;
    if (!this.question.noDivergence || this.encoding.actionsWith(TAU).length === 0) return false;
    if (this.overseer.cannotDiverge()) return false;
    TRIMMED.taken++;
    for (this.divergent = states; ;) {
      this.collectIfDue();
      const left = this.images.sources(hidden, this.divergent, this.divergent);
      if (left === this.divergent) return left !== EMPTY;
      this.divergent = left;
    }
  }

  private readonly diverges: Test = (among) => {
    const states = intersection(this.forest, among, this.divergent);
    return states === EMPTY ? undefined : { kind: 'divergence', states };
  };

  /** A run to a violation that is known to be there. */
  private routeTo(test: Test): Route {
    const { plies, meter } = this;
    const end =
      meter.work +
      (SHORTEST_RUN_WORK.value > 0 ? SHORTEST_RUN_WORK.value + (meter.work - this.started) / 2 : 0);
    let route = test === this.test ? undefined : plies.routeFrom(0, test);
    while (!route && (meter.work + plies.latest < end || plies.isNarrow)) {
      if (plies.isFinished) throw new Error('the plies miss a state that saturation found');
      route = this.advance(test);
    }
    if (route) return route;
    this.chaining = new Chaining(this);
    return this.chaining.routeTo(test, () => this.collectIfDue());
  }

  private violationAlong({ kind, states, mayBeLong }: Route): Violation {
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
  private closeLoop(states: State[], events: number[]): number {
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
