/**
 * Leads a breadth-first search of a process, in step with a specification if there is one. Between plies it
 * writes the table rows that the next ply needs, so an infinite process can still be refuted.
 */
import { ScriptError } from '../../csp/diagnostic.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import { FaultAfter, type Run } from '../../csp/semantics/run.js';
import { path, threshold } from '../../csp/tuning.js';
import { fieldValue, unpack } from '../lts/layout.js';
import type { Network } from '../lts/network.js';
import type { Independence } from './ample.js';
import type { Budget } from './budget.js';
import { Crew, leastOf } from './crew.js';
import { HiddenLoops } from './hidden-loops.js';
import type { Team } from './link.js';
import type { PlyReport, Setup, Witness } from './partition.js';
import { DEADLOCK, REFUSAL, type Goal } from './product.js';
import { SpecificationField, type Specification } from './specification.js';

/** What must hold of a process. */
export interface Question {
  readonly process: Process;
  readonly specification?: Specification;
  readonly noDeadlock?: boolean;
  readonly noDivergence?: boolean;
}

export interface Violation {
  /** For `trace`, the run stops before the forbidden event. */
  readonly kind: 'deadlock' | 'refusal' | 'trace' | 'divergence';
  readonly run: Run;
  readonly specificationState: number;
  /** For a divergence, how many steps at the end of the run form the loop. */
  readonly loop?: number;
}

/** How to search. */
export interface Plan {
  readonly network: Network;
  readonly prune?: boolean;

  readonly independence?: Independence;
  /** Hears the number of states after each ply, and may call the search off in favour of a better plan. */
  isOutdone(states: number): boolean;
  /** Whether the components alone show that there is no hidden cycle. It may spend in proportion to the states. */
  cannotDiverge(states: number): boolean;
}

const FIRST_CHECKPOINT = threshold('search: states before the first look for loops', 1000, [2]);
/** How many states a ply must have for each row, if it is to repay specialising the tables. */
const STATES_PER_ROW = threshold('search: states for each specialised row', 0.5, [0, 0.0005]);

const SHARED = path('search: shared between workers');
const REPACKED = path('search: states moved to a new layout');

export class Search {
  private readonly network: Network;
  private readonly goal: Goal;
  private readonly crew: Crew;
  private setup!: Setup;
  /** The newest ply, and the totals up to it. */
  private depth = 0;
  private states = 1;
  private transitions = 0;

  constructor(
    private readonly question: Question,
    private readonly plan: Plan,
    private readonly budget: Budget,
    private readonly team: Team | undefined,
    /** Gathers the events that the process performs. */
    private readonly performed: Set<number>,
  ) {
    const { specification, noDeadlock = false } = question;
    const { network, prune = false, independence } = plan;
    const field = specification && new SpecificationField(network.tables, specification, prune);
    this.network = network;
    this.goal = {
      specification: field?.index ?? -1,
      deadlock: noDeadlock,
      inclusion: field?.inclusion ?? 0,
      independence,
    };
    this.crew = new Crew((states, transitions) => {
      this.publish(states * this.crew.size, transitions * this.crew.size);
      budget.look();
    });
  }

  run(): Violation | 'holds' | 'outdone' {
    this.crew.all('begin', (this.setup = this.currentSetup()), 0);
    try {
      return this.explore();
    } finally {
      this.publish(0, 0);
      this.budget.shares = this.crew.all('end');
    }
  }

  private explore(): Violation | 'holds' | 'outdone' {
    let missing = [...this.setup.open];
    // Looking for loops each time the search has grown fourfold costs a third more than looking once.
    for (let checkpoint = FIRST_CHECKPOINT.value; ; this.depth++) {
      this.fill(missing);
      this.share();
      const reports = this.crew.all('advance');
      const added = this.tally(reports);
      const fault = leastOf(reports.map((report) => report.fault));
      if (this.crew.halt && !fault) throw this.crew.halt;
      if (fault) return this.divergence() ?? this.violation(fault);
      const overflowed =
        reports.some((report) => report.overflowed) || this.states + added > this.budget.maxStates;
      if (added === 0 || overflowed || this.states >= checkpoint) {
        const isComplete = added === 0 && !overflowed;
        const divergence = this.divergence(isComplete);
        if (divergence || isComplete) return divergence ?? 'holds';
        checkpoint = 4 * this.states;
      }
      this.states += added;
      if (overflowed) this.budget.requireStates(Infinity);
      if (this.plan.isOutdone(this.states)) return 'outdone';
      missing = reports.flatMap((report) => report.missing);
    }
  }

  /** Takes on the team once the search is large, and wide enough for each ply to repay its barriers. */
  private share(): void {
    const { team, crew, states } = this;
    if (!team || crew.size > 1 || states < team.threshold / 4 || states < (this.depth * team.threshold) / 400)
      return;
    // Threads take a while to start, so they are sent for early.
    const link = team.link();
    if (states < team.threshold) return;
    SHARED.taken++;
    crew.enlarge(link, this.setup, this.depth);
    crew.all('redistribute', this.setup);
    if (crew.halt) throw crew.halt;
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
      const [field, value] = [key % count, Math.floor(key / count)];
      try {
        this.network.tables.fields[field].fill(value);
      } catch (error) {
        if (!(error instanceof ScriptError)) throw error;
        this.refresh();
        const { state } = leastOf(this.crew.all('holder', this.depth, field, value))!;
        throw new FaultAfter(error, this.pathTo(state, this.depth).events);
      }
    }
    this.refresh();
  }

  private refresh(): void {
    const { layout } = this.setup.image;
    this.setup = this.currentSetup();
    if (this.setup.image.layout !== layout) REPACKED.taken++;
    this.crew.all(this.setup.image.layout === layout ? 'adopt' : 'redistribute', this.setup);
    if (this.crew.halt) throw this.crew.halt;
  }

  private violation({ state, tag }: Witness): Violation {
    const kind = tag === DEADLOCK ? 'deadlock' : tag === REFUSAL ? 'refusal' : 'trace';
    return {
      kind,
      run: this.runOf(this.pathTo(state, this.depth)),
      specificationState: this.specificationState(state),
    };
  }

  private divergence(isComplete = false): Violation | undefined {
    if (!this.question.noDivergence || !this.performed.has(TAU) || this.plan.cannotDiverge(this.states))
      return undefined;
    this.budget.gathered ||= this.crew.size > 1;
    const loops = new HiddenLoops(this.setup.image, this.goal, isComplete ? [] : this.setup.open);
    for (let ply = 0; ply <= this.depth; ply++) {
      const found = loops.among(this.crew.all('statesOf', ply).flat());
      if (!found) continue;
      const stem = this.pathTo(found.state, ply);
      const { states, loop } = loops.lasso(found.state);
      const run = this.runOf({
        states: stem.states.concat(states),
        events: stem.events.concat(states.map(() => TAU)),
      });
      return { kind: 'divergence', run, loop, specificationState: this.specificationState(found.state) };
    }
    return undefined;
  }

  private specificationState(state: Int32Array): number {
    return this.goal.specification < 0
      ? 0
      : fieldValue(this.setup.image.layout, state, 0, this.goal.specification);
  }

  /** Works back through the plies. That costs one more pass, and saves a parent link for every state. */
  private pathTo(last: Int32Array, depth: number): Path {
    const [states, events] = [[last], [] as number[]];
    for (let ply = depth - 1; ply >= 0; ply--) {
      const { state, tag } = leastOf(this.crew.all('predecessor', ply, states.at(-1)!))!;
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
