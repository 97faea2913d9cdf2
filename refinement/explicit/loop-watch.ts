/** The look for hidden loops that a search makes between plies: a sieve that all workers share, and a full search if that finds a loop. */
import { charge, uncounted } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import type { Task } from '../scheduler/task.js';
import { isTurnOver } from '../scheduler/turn.js';
import { COSTS } from '../scheduler/weights.js';
import type { Group } from '../symmetry/group.js';
import { HiddenLoops } from './hidden-loops.js';
import type { PartitionSetup } from './partition.js';
import { MoveGraph } from './recurrence.js';
import type { Coordinator } from './sharing/coordinator.js';

const FIRST_SIEVE = threshold('search: states before hidden steps are sieved', 3000, [1]);
const JUDGED_SIEVE = threshold('search: states before a sieve may be given up', 30_000, [1]);
const INTERIM_SHARE = 0.25;
const COARSE = path('loops: a sieve given up');
const SIEVED = path('search: no hidden loop among the steps that may recur');
const SUSPECTED = path('search: a hidden loop among the steps that may recur');

/** A divergent state, its ply, and the search that found it. */
export interface DivergentState {
  readonly state: Int32Array;
  readonly ply: number;
  readonly loops: HiddenLoops;
}

/** How far a search has got. */
interface Expanded {
  readonly setup: PartitionSetup;
  readonly depth: number;
  readonly states: number;
  readonly transitions: number;
  readonly isComplete: boolean;
}

export class LoopWatch {
  /** Whether states have been brought from other workers. */
  isGathered = false;
  private readonly graph = new MoveGraph();
  /** Whether the sieve has let most steps through, as it does where every component has hidden loops of its own. */
  private isCoarse = false;

  constructor(
    private readonly coordinator: Coordinator,
    private readonly group: Group | undefined,
    private readonly requireWorkers: () => void,
  ) {}

  /** Whether the steps that may recur are shown to have no cycle among the states that have been expanded. */
  isClear({ setup, depth, states, transitions, isComplete }: Expanded): boolean {
    const { coordinator, graph } = this;
    // Ample sets may leave some states of a cycle unvisited.
    if (states < FIRST_SIEVE.value || this.isCoarse || setup.goal.independence) return false;
    charge(COSTS.sieve * (states + transitions));
    const answer = uncounted(() => {
      const moves = coordinator.all('hiddenMoves', graph.plies, depth);
      this.requireWorkers();
      for (const some of moves) graph.add(some!);
      graph.plies = depth + 1;
      const classes = graph.classes(setup.counts, this.group?.images() ?? []);
      const suspects = coordinator.all('suspects', depth, classes);
      this.requireWorkers();
      const loops = new HiddenLoops(setup.compiled, setup.goal, isComplete ? [] : setup.open, classes);
      this.isGathered ||= coordinator.size > 1 && suspects.some((some) => some!.length > 0);
      const specialised = coordinator.own.specialisedFor(0);
      return loops.among(suspects as Int32Array[], specialised) ? undefined : loops.size;
    });
    (answer === undefined ? SUSPECTED : SIEVED).taken++;
    charge(COSTS.hiddenLoop * (answer ?? 0));
    this.isCoarse = states >= JUDGED_SIEVE.value && 2 * (answer ?? 0) > states + transitions;
    if (this.isCoarse) COARSE.taken++;
    return answer !== undefined;
  }

  /**
   * The least divergent state of the first ply that has one. If the search will look again, and has no sieve to make that cheap,
   * it may stop short and answer nothing.
   */
  *first(
    { setup, depth, states, transitions, isComplete }: Expanded,
    isInterim: boolean,
  ): Task<DivergentState | undefined> {
    this.isGathered ||= this.coordinator.size > 1;
    const loops = new HiddenLoops(setup.compiled, setup.goal, isComplete ? [] : setup.open);
    const specialised = this.coordinator.own.specialisedFor(states);
    const most = isInterim && this.isCoarse ? INTERIM_SHARE * (states + transitions) : Infinity;
    for (let ply = 0; ply <= depth && loops.size < most; ply++) {
      const before = loops.size;
      const found = uncounted(() => loops.among(this.coordinator.all('statesOf', ply).flat(), specialised));
      if (found) return { state: found.state, ply, loops };
      // Only a ply with no loop takes the same work in any order, and the order depends on the sharing.
      charge(COSTS.hiddenLoop * (loops.size - before));
      if (isTurnOver()) yield;
    }
    return undefined;
  }
}
