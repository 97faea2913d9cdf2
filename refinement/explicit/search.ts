/**
 * The explicit engine: a breadth-first search of a process, in step with a specification if there is one. Between plies it
 * writes the table rows that the next ply needs, so an infinite process can still be refuted.
 */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { charge, uncounted, uninterrupted } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { FIRST_VISIBLE, TAU } from '../../csp/semantics/events.js';
import { FaultAfter, type Run } from '../../csp/semantics/run.js';
import { sortedSet } from '../lts/list-index.js';
import type { Question, SearchAnswer, Violation } from '../lts/question.js';
import { unpack } from '../network/layout.js';
import type { Network } from '../network/network.js';
import { STATES_PER_ROW } from '../network/specialised.js';
import type { HiddenCycleTest } from '../reduce/hidden-cycles.js';
import type { Independence } from '../reduce/partial-order.js';
import { gauged, type Gauge } from '../scheduler/account.js';
import type { Ledger } from '../scheduler/ledger.js';
import { Declined, fails, holds, type Statistics, type Task } from '../scheduler/task.js';
import { isTurnOver, stepping } from '../scheduler/turn.js';
import { COSTS } from '../scheduler/weights.js';
import { Group } from '../symmetry/group.js';
import { Asymmetry, type Placement } from '../symmetry/identities.js';
import { goalOf } from './goal.js';
import { HiddenLoops } from './hidden-loops.js';
import { InvariantWatch } from './invariant-watch.js';
import { LoopWatch } from './loop-watch.js';
import type { OfferReport } from './offers.js';
import type { PlyReport, PartitionSetup, TaggedState } from './partition.js';
import { FAULTY_INVARIANT, type Goal, VIOLATIONS } from './product.js';
import { ReadAhead } from './read-ahead.js';
import { Coordinator, leastOf, merged } from './sharing/coordinator.js';
import type { WorkerPool } from './sharing/transport.js';
import { SpecificationField } from './specification-field.js';
import { type Ending, type PackedRun, Unwinding } from './unwinding.js';

/** The network to search, and the reductions to search it with. */
export interface SearchPlan {
  readonly network: Network;
  readonly prune?: boolean;
  readonly independence?: Independence;
  /** The sets to permute. The network must then have a steady shell. */
  readonly placements?: readonly Placement[];
  readonly hiddenCycles: HiddenCycleTest;
  /** Hears the number of states after each ply. If it answers true, the search is called off, to start again with another plan. */
  readonly isOutdated: (states: number) => boolean;
}

const FIRST_CHECKPOINT = threshold('search: states before the first look for loops', 1000, [2]);
/** A state is held in the log, and in a table that is a third to three quarters full. */
const COPIES_OF_A_STATE = 3;

const SHARED = path('search: shared between workers');
const REPACKED = path('search: states moved to a new layout');

export class ExplicitSearch implements Gauge {
  readonly performed = new Set<number>();
  private readonly network: Network;
  private readonly goal: Goal;
  private readonly coordinator: Coordinator;
  private readonly group?: Group;
  private readonly watch?: InvariantWatch;
  private readonly loopWatch: LoopWatch;
  private readonly readAhead: ReadAhead;
  private setup: PartitionSetup;
  /** The newest ply, and the totals up to it. */
  private depth = 0;
  private states = 1;
  private transitions = 0;
  /** How many states the newest ply has. */
  private width = 1;
  /** An estimate of what the ply that is being expanded has added to the states and the transitions. */
  private readonly partial = { states: 0, transitions: 0 };
  /** The work on packed states that has been charged. */
  private paid = 0;
  /** The number of states at which to look for loops next. A look at each fourfold growth costs a third more than one in all. */
  private checkpoint = FIRST_CHECKPOINT.value;
  private shares: Statistics['shares'];

  constructor(
    private readonly question: Question,
    private readonly plan: SearchPlan,
    private readonly ledger: Ledger,
    private readonly pool: WorkerPool | undefined,
  ) {
    const { network, prune, independence, placements } = plan;
    this.network = network;
    if (!question.isStandIn) ledger.suspects.searches.push(network.growth);
    const goal = goalOf(question, network.tables, prune);
    const monitors = network.tables.fields.filter((field) => field instanceof SpecificationField);
    this.group = placements && new Group(network, monitors, question.specification?.factors, placements);
    this.goal = { ...goal, independence, group: this.group?.address ?? 0 };
    this.coordinator = new Coordinator((states, transitions) => {
      this.partial.states = states * this.coordinator.size;
      this.partial.transitions = transitions * this.coordinator.size;
      ledger.look();
    });
    this.watch =
      question.invariant &&
      new InvariantWatch(question.invariant, (ignored) => this.survey(ignored), this.group);
    this.loopWatch = new LoopWatch(this.coordinator, this.group, () => this.requireWorkers());
    this.readAhead = new ReadAhead(ledger.budget.maxStates);
    this.setup = this.currentSetup();
  }

  get statistics(): Statistics {
    const { depth, partial, shares } = this;
    const states = Math.min(this.states + partial.states, this.ledger.budget.maxStates);
    return {
      engine: 'explicit',
      states,
      transitions: this.transitions + partial.transitions,
      depth,
      isGathered: this.loopWatch.isGathered,
      shares,
      symmetry: this.plan.placements?.map(({ set }) => ({ name: set.name, size: set.members.length })),
    };
  }

  get bytes(): number {
    return (
      4 *
      (COPIES_OF_A_STATE * this.states * this.setup.compiled.layout.words + this.network.tables.heap.length)
    );
  }

  /** Runs the search. It answers nothing if the plan has become outdated. */
  *run(): Task<SearchAnswer | undefined> {
    const ending = yield* gauged(this, this.withWorkers());
    const { statistics } = this;
    return ending === 'exhausted'
      ? holds({ performed: this.group?.orbitOf(this.performed) ?? this.performed }, statistics)
      : ending && fails(ending, statistics);
  }

  private *withWorkers(): Task<Violation | 'exhausted' | undefined> {
    this.coordinator.all('begin', this.setup, 0);
    try {
      return yield* this.plies();
    } finally {
      this.shares = this.coordinator.all('end');
    }
  }

  private *plies(): Task<Violation | 'exhausted' | undefined> {
    const { coordinator, ledger } = this;
    for (let missing = [...this.setup.open]; ; this.depth++) {
      if (missing.length > 0) yield* this.fill(missing);
      this.share();
      const reports = coordinator.all('advance', this.watch?.ignored);
      const report = reports.length === 1 ? reports[0] : merged(reports);
      const added = this.tally(report);
      const fault = report.fault ?? this.breach(reports);
      if (fault) {
        if (fault.tag !== FAULTY_INVARIANT) this.refute();
        return (yield* this.divergence('last')) ?? this.violation(fault);
      }
      this.requireWorkers();
      const overflowed = report.overflowed || this.states + added > ledger.budget.maxStates;
      if (added === 0 || overflowed || this.states >= this.checkpoint) {
        const isComplete = added === 0 && !overflowed;
        const violation = yield* this.divergence(overflowed ? 'last' : isComplete ? 'complete' : 'interim');
        if (violation || isComplete) return violation ?? 'exhausted';
        this.checkpoint = 4 * this.states;
      }
      this.states += added;
      if (overflowed) ledger.budget.requireStates(Infinity);
      if (this.plan.isOutdated(this.states)) return undefined;
      this.payAhead(added);
      missing = report.missing;
      if (isTurnOver()) yield;
    }
  }

  /**
   * Charges for the next ply ahead, so that rivals get as much work first. A ply cannot pause, and may be far wider than the
   * last.
   */
  private payAhead(width: number): void {
    const { states, transitions, setup } = this;
    const expanded =
      COSTS.field * setup.counts.length +
      (COSTS.transition +
        COSTS.word * setup.compiled.layout.words +
        COSTS.representative * (this.group?.width ?? 0)) *
        (transitions / (states - width));
    const stored = states + (width * width) / this.width;
    const due =
      (expanded * states + COSTS.state * stored) * (this.plan.prune ? 2 : 1) + COSTS.ply * this.depth;
    this.width = width;
    charge(Math.max(0, due - this.paid));
    this.paid = Math.max(due, this.paid);
  }

  /** Throws if a worker has stopped. A lack of memory spoils only this engine's own tables, so another method may go on. */
  private requireWorkers(): void {
    const { halt } = this.coordinator;
    if (halt) throw halt.limit === 'memory' ? new Declined(halt.reason, halt) : halt;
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
    this.requireWorkers();
  }

  /** The least state that breaks the invariant. A ply that was cut short is not judged: how far it got depends on the sharing. */
  private breach(reports: PlyReport[]): TaggedState | undefined {
    return this.coordinator.halt ? undefined : this.watch?.judge(reports.map(({ offers }) => offers!));
  }

  private survey(ignored: Uint8Array): OfferReport[] {
    const reports = this.coordinator.all('survey', this.depth, ignored);
    this.requireWorkers();
    return reports as OfferReport[];
  }

  private tally({ states, transitions, events }: PlyReport): number {
    this.partial.states = this.partial.transitions = 0;
    this.transitions += transitions;
    for (const event of events) this.performed.add(event);
    return states;
  }

  private currentSetup(): PartitionSetup {
    const compiled = this.network.compiled();
    const open = this.network.tables.openFields().map((field) => field.index);
    return {
      compiled,
      goal: this.goal,
      open,
      counts: this.network.tables.fields.map(({ count }) => count),
      statesPerRow: STATES_PER_ROW.value,
      maxStates: this.ledger.budget.maxStates,
      maxMemory: this.ledger.budget.maxMemory,
    };
  }

  /** Writes rows in a fixed order, so that states get the same numbers however the search is shared. */
  private *fill(missing: number[]): Task<void> {
    const count = this.setup.compiled.directories.length;
    const keys = missing.length > 1 ? Float64Array.from(missing).sort() : missing;
    let next = 0;
    yield* stepping(() => {
      this.fillRow(keys[next] % count, Math.floor(keys[next] / count));
      return ++next === keys.length || undefined;
    });
    if (this.group) yield* this.group.cover(keys);
    else {
      const { fields } = this.network.tables;
      for (const key of keys)
        this.readAhead.after(fields[key % count], Math.floor(key / count), this.depth, this.states);
    }
    this.refresh();
  }

  private fillRow(field: number, value: number): void {
    try {
      this.network.tables.fields[field].fill(value);
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      // The plain search meets the fault too, and its message has the names of a real run.
      if (this.group) throw new Asymmetry(undefined);
      throw uninterrupted(() => {
        this.refresh();
        const { state } = leastOf(this.coordinator.all('holder', this.depth, field, value))!;
        return new FaultAfter(error, this.pathTo(state, this.depth).events);
      });
    }
  }

  private refresh(): void {
    const { layout } = this.setup.compiled;
    this.setup = this.currentSetup();
    if (this.setup.compiled.layout !== layout) REPACKED.taken++;
    this.coordinator.all(this.setup.compiled.layout === layout ? 'adopt' : 'redistribute', this.setup);
    this.requireWorkers();
  }

  private refute(): void {
    if (this.question.isDecisive) this.ledger.refute();
  }

  private violation({ state, tag }: TaggedState): Violation {
    const kind = VIOLATIONS[tag];
    const { invariant } = this.question;
    const run = this.realPathTo(state, this.depth, (_, fault, events) =>
      invariant
        ? invariant.breachBy(sortedSet(events.filter((event) => event >= FIRST_VISIBLE))) === kind
        : fault === tag,
    );
    return { kind, run: this.runOf(run) };
  }

  /** The run to a state, or to one of its orbit. */
  private realPathTo(last: Int32Array, depth: number, isEnding: Ending): PackedRun {
    const { group, goal, setup } = this;
    const run = this.pathTo(last, depth);
    return group ? uninterrupted(() => new Unwinding(setup.compiled, goal, group).real(run, isEnding)) : run;
  }

  /** The `last` look of a search that stops early also finds loops beyond the states that it has expanded. */
  private *divergence(look: 'interim' | 'complete' | 'last'): Task<Violation | undefined> {
    const { setup, depth, states, transitions, goal } = this;
    if (!this.question.noDivergence || !this.performed.has(TAU) || this.plan.hiddenCycles.areAbsent(states))
      return undefined;
    const expanded = { setup, depth, states, transitions, isComplete: look === 'complete' };
    if (look !== 'last' && this.loopWatch.isClear(expanded)) return undefined;
    const found = yield* this.loopWatch.first(expanded, look === 'interim');
    if (!found) return undefined;
    this.refute();
    // A loop among orbits may have to be taken several times before a state repeats, so the real one is found afresh.
    const real = this.group
      ? new HiddenLoops(setup.compiled, { ...goal, group: 0 }, setup.open)
      : found.loops;
    const stem = this.realPathTo(found.state, found.ply, (state) => real.among([state]) !== undefined);
    const lasso = uncounted(() => real.lasso(stem.states.at(-1)!));
    const run = this.runOf({
      states: stem.states.concat(lasso.states),
      events: stem.events.concat(lasso.states.map(() => TAU)),
    });
    return { kind: 'divergence', run, loop: lasso.loop };
  }

  /**
   * The run to a state, found by working back through the plies. That costs one more pass, and saves a parent link for every
   * state.
   */
  private pathTo(last: Int32Array, depth: number): PackedRun {
    const states = [last];
    const events = [] as number[];
    for (let ply = depth - 1; ply >= 0; ply--) {
      const { state, tag } = leastOf(this.coordinator.all('predecessor', ply, states.at(-1)!))!;
      states.push(state);
      events.push(tag);
    }
    return { states: states.reverse(), events: events.reverse() };
  }

  private runOf({ states, events }: PackedRun): Run {
    return {
      events,
      states: states.map((state) => this.network.stateOf(unpack(this.setup.compiled.layout, state))),
    };
  }
}
