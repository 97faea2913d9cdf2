/**
 * The explicit engine: a breadth-first search of a process, in step with a specification if there is one. Between plies it
 * writes the table rows that the next ply needs, so an infinite process can still be refuted.
 */
import { ROW_COST, spend } from '../../csp/base/allowance.js';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import { FaultAfter, type Run } from '../../csp/semantics/run.js';
import type { Budget } from '../lts/budget/budget.js';
import type { Outcome, Question, Search, Violation } from '../lts/question.js';
import { unpack } from '../network/layout.js';
import type { Network } from '../network/network.js';
import type { HiddenCycleTest } from '../reduce/hidden-cycles.js';
import type { Independence } from '../reduce/partial-order.js';
import { HiddenLoops } from './hidden-loops.js';
import { InvariantWatch } from './invariant-watch.js';
import type { OfferReport } from './offers.js';
import type { PlyReport, Setup, TaggedState } from './partition.js';
import {
  BROKEN_INVARIANT,
  DEADLOCK,
  FAULTY_INVARIANT,
  FORBIDDEN_EVENT,
  type Goal,
  REFUSAL,
} from './product.js';
import { Coordinator, leastOf } from './sharing/coordinator.js';
import type { WorkerPool } from './sharing/transport.js';
import { SpecificationField, writeMonitors } from './specification-field.js';

/** How to search. */
export interface Plan {
  readonly network: Network;
  readonly prune?: boolean;

  readonly independence?: Independence;
  readonly hiddenCycles: HiddenCycleTest;
}

const FIRST_CHECKPOINT = threshold('search: states before the first look for loops', 1000, [2]);
/** How many states a ply must have for each row, if it is to repay specialising the tables. */
const STATES_PER_ROW = threshold('search: states for each specialised row', 0.5, [0, 0.0005]);

/** Beside the units of the symbolic engine. A wide state costs more to copy and to hash. */
const STATE_COST = 1.3;
const WORD_COST = 0.5;
const FIELD_COST = 0.2;
const PLY_COST = 1000;

const KINDS: Record<number, Violation['kind']> = {
  [DEADLOCK]: 'deadlock',
  [REFUSAL]: 'refusal',
  [FORBIDDEN_EVENT]: 'trace',
  [BROKEN_INVARIANT]: 'invariant',
  [FAULTY_INVARIANT]: 'faulty invariant',
};

const SHARED = path('search: shared between workers');
const REPACKED = path('search: states moved to a new layout');

export class ExplicitSearch implements Search {
  readonly performed = new Set<number>();
  private readonly network: Network;
  private readonly goal: Goal;
  private readonly coordinator: Coordinator;
  private readonly watch?: InvariantWatch;
  private setup: Setup;
  /** The newest ply, and the totals up to it. */
  private depth = 0;
  states = 1;
  private transitions = 0;
  /** The likely work of expanding it. */
  private foreseen = 0;
  /** The rows that the newest ply lacks. */
  private missing: number[];
  /** Looking for loops each time the search has grown fourfold costs a third more than looking once. */
  private checkpoint = FIRST_CHECKPOINT.value;
  private isStarted = false;

  constructor(
    private readonly question: Question,
    private readonly plan: Plan,
    private readonly budget: Budget,
    private readonly pool: WorkerPool | undefined,
  ) {
    const { specification, factors, noDeadlock = false } = question;
    const { network, prune = false, independence } = plan;
    // Monitors know nothing of refusals.
    const monitors = factors && !factors.refusesNothing ? writeMonitors(network.tables, factors) : 0;
    const field =
      monitors !== 0
        ? undefined
        : specification && new SpecificationField(network.tables, specification, prune);
    this.network = network;
    if (!question.isStandIn) budget.suspects.searches.push(network.growth);
    this.goal = {
      specification: field?.index ?? -1,
      monitors,
      deadlock: noDeadlock,
      inclusion: field?.inclusion ?? 0,
      independence,
    };
    this.coordinator = new Coordinator((states, transitions) => {
      this.publish(states * this.coordinator.size, transitions * this.coordinator.size);
      budget.look();
    });
    this.watch =
      question.invariant && new InvariantWatch(question.invariant, (ignored) => this.survey(ignored));
    this.setup = this.currentSetup();
    this.missing = [...this.setup.open];
    this.coordinator.all('begin', this.setup, 0);
  }

  get work(): number {
    const { depth } = this;
    const packed = this.states + this.transitions + this.foreseen;

    const price = (STATE_COST + WORD_COST * this.setup.image.layout.words) * (this.plan.prune ? 2 : 1);
    const scans = FIELD_COST * this.states * this.setup.counts.length;
    return price * packed + scans + this.rowWork + (this.watch?.work ?? 0) + PLY_COST * depth;
  }

  /** The part of that which has gone into rows. */
  get rowWork(): number {
    const { network } = this;
    return (
      ROW_COST * (network.work + network.terms + this.monitors.reduce((sum, { cells }) => sum + cells, 0))
    );
  }

  private get monitors(): SpecificationField[] {
    return this.network.tables.fields.filter((field) => field instanceof SpecificationField);
  }

  /** Whether a budget has stopped it in its own tables, which leaves the evaluator fit for another engine. */
  get isHalted(): boolean {
    return this.coordinator.halt !== undefined;
  }

  /** Expands one ply. */
  advance(): Outcome | undefined {
    const { coordinator, performed } = this;
    if (this.isStarted) this.depth++;
    this.isStarted = true;
    this.fill(this.missing);
    this.share();
    const reports = coordinator.all('advance', this.watch?.ignored);
    const added = this.tally(reports);
    const fault = leastOf(reports.map((report) => report.fault)) ?? this.breach(reports);
    if (coordinator.halt && !fault) throw coordinator.halt;
    if (fault) {
      if (fault.tag !== FAULTY_INVARIANT) this.refute();
      return { violation: this.divergence() ?? this.violation(fault), performed };
    }
    const overflowed =
      reports.some((report) => report.overflowed) || this.states + added > this.budget.maxStates;
    if (added === 0 || overflowed || this.states >= this.checkpoint) {
      const isComplete = added === 0 && !overflowed;
      const violation = this.divergence(isComplete);
      if (violation || isComplete) return { violation, performed };
      this.checkpoint = 4 * this.states;
    }
    this.states += added;
    if (overflowed) this.budget.requireStates(Infinity);
    // The next ply is paid for ahead, since it may be far wider than this one.
    this.foreseen = added * (1 + this.transitions / (this.states - added));
    spend(this.foreseen);
    this.missing = reports.flatMap((report) => report.missing);
    return undefined;
  }

  close(): void {
    this.publish(0, 0);
    this.budget.shares = this.coordinator.all('end');
  }

  /** Takes on the pool once the search is large, and wide enough for each ply to repay its barriers. */
  private share(): void {
    const { pool, coordinator, states } = this;
    if (
      !pool ||
      coordinator.size > 1 ||
      states < pool.threshold / 4 ||
      states < (this.depth * pool.threshold) / 400
    )
      return;
    // Threads take a while to start, so they are sent for early.
    const transport = pool.transport();
    if (states < pool.threshold) return;
    SHARED.taken++;
    coordinator.enlarge(transport, this.setup, this.depth);
    coordinator.all('redistribute', this.setup);
    if (coordinator.halt) throw coordinator.halt;
  }

  /** A ply that was cut short is not judged, since how far it got depends on the sharing. */
  private breach(reports: PlyReport[]): TaggedState | undefined {
    return this.coordinator.halt ? undefined : this.watch?.judge(reports.map(({ offers }) => offers!));
  }

  private survey(ignored: Uint8Array): OfferReport[] {
    const reports = this.coordinator.all('survey', this.depth, ignored);
    if (this.coordinator.halt) throw this.coordinator.halt;
    return reports as OfferReport[];
  }

  private tally(reports: PlyReport[]): number {
    let added = 0;
    for (const report of reports) {
      added += report.states;
      this.transitions += report.transitions;
      for (const event of report.events) this.performed.add(event);
    }
    return added;
  }

  private publish(states: number, transitions: number): void {
    const { budget } = this;
    budget.engine = 'explicit';
    budget.states = Math.min(this.states + states, budget.maxStates);
    budget.transitions = this.transitions + transitions;
    budget.depth = this.depth;
  }

  private currentSetup(): Setup {
    const image = this.network.image();
    const open = this.network.tables.openFields().map((field) => field.index);
    return {
      image,
      goal: this.goal,
      open,
      counts: this.network.tables.fields.map(({ count }) => count),
      statesPerRow: STATES_PER_ROW.value,
      maxStates: this.budget.maxStates,
      maxMemory: this.budget.maxMemory,
    };
  }

  /** Writes rows in a fixed order, so that states get the same numbers however the search is shared. */
  private fill(missing: number[]): void {
    if (missing.length === 0) return;
    const count = this.setup.image.directories.length;
    for (const key of Float64Array.from(missing).sort()) {
      const field = key % count;
      const value = Math.floor(key / count);
      try {
        this.network.tables.fields[field].fill(value);
      } catch (error) {
        if (!(error instanceof ScriptError)) throw error;
        this.refresh();
        const { state } = leastOf(this.coordinator.all('holder', this.depth, field, value))!;
        throw new FaultAfter(error, this.pathTo(state, this.depth).events);
      }
    }
    this.refresh();
  }

  private refresh(): void {
    const { layout } = this.setup.image;
    this.setup = this.currentSetup();
    if (this.setup.image.layout !== layout) REPACKED.taken++;
    this.coordinator.all(this.setup.image.layout === layout ? 'adopt' : 'redistribute', this.setup);
    if (this.coordinator.halt) throw this.coordinator.halt;
  }

  private refute(): void {
    if (!this.question.isDecisive) return;
    this.publish(0, 0);
    this.budget.refute();
  }

  private violation({ state, tag }: TaggedState): Violation {
    return {
      kind: KINDS[tag],
      run: this.runOf(this.pathTo(state, this.depth)),
    };
  }

  private divergence(isComplete = false): Violation | undefined {
    if (
      !this.question.noDivergence ||
      !this.performed.has(TAU) ||
      this.plan.hiddenCycles.areAbsent(this.states)
    )
      return undefined;
    this.budget.gathered ||= this.coordinator.size > 1;
    const loops = new HiddenLoops(this.setup.image, this.goal, isComplete ? [] : this.setup.open);
    for (let ply = 0; ply <= this.depth; ply++) {
      const found = loops.among(this.coordinator.all('statesOf', ply).flat());
      if (!found) continue;
      this.refute();
      const stem = this.pathTo(found.state, ply);
      const { states, loop } = loops.lasso(found.state);
      const run = this.runOf({
        states: stem.states.concat(states),
        events: stem.events.concat(states.map(() => TAU)),
      });
      return { kind: 'divergence', run, loop };
    }
    return undefined;
  }

  /** Works back through the plies. That costs one more pass, and saves a parent link for every state. */
  private pathTo(last: Int32Array, depth: number): Path {
    const states = [last];
    const events = [] as number[];
    for (let ply = depth - 1; ply >= 0; ply--) {
      const { state, tag } = leastOf(this.coordinator.all('predecessor', ply, states.at(-1)!))!;
      states.push(state);
      events.push(tag);
    }
    return { states: states.reverse(), events: events.reverse() };
  }

  private runOf({ states, events }: Path): Run {
    return {
      events,
      states: states.map((state) => this.network.stateOf(unpack(this.setup.image.layout, state))),
    };
  }
}

interface Path {
  readonly states: Int32Array[];
  readonly events: number[];
}
