/**
 * Finds runs to violations, which saturation cannot. Breadth first gives a shortest run, but its diagrams must tell
 * every depth apart, and can be far larger than that of all the states. Chaining, which feeds each tier's successors
 * to the next, gives a run that is nearly as short.
 */
import { workDone } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import type { Task } from '../scheduler/task.js';
import { EMPTY, type Forest } from './forest.js';
import type { Images } from './images.js';
import type { Encoding } from './relation.js';
import { difference, firstOf, intersection, singleton, sizeOf, type StateVector, union } from './sets.js';
import type { Finding } from './violations.js';

export type ViolationTest = (states: number) => Finding | undefined;

/** A run without its events. */
export interface StatePath {
  readonly kind: Finding['kind'];
  readonly states: StateVector[];
  readonly mayBeLong?: boolean;
}

/** The diagrams of one order of levels. */
export interface Space {
  readonly forest: Forest;
  readonly encoding: Encoding;
  readonly images: Images;
  /** Does some operations on diagrams. They may be cut off and done again, and dead nodes may be collected before them. */
  operating<T>(work: () => T): Task<T>;
}

const CHAINED = path('symbolic: a run found by chaining');

export class BreadthFirst {
  visited: number;
  /** The work that the last ply took. */
  latest = 0;
  private readonly plies: number[];

  constructor(
    private readonly space: Space,
    initial: StateVector,
  ) {
    this.visited = singleton(space.forest, initial);
    this.plies = [this.visited];
  }

  get depth(): number {
    return this.plies.length - 1;
  }

  get isFinished(): boolean {
    return this.plies.at(-1) === EMPTY;
  }

  /** Whether so little happens side by side that chaining would gain nothing. */
  get isNarrow(): boolean {
    return sizeOf(this.space.forest, this.plies.at(-1)!) < this.depth;
  }

  roots(): number[] {
    return [this.visited, ...this.plies];
  }

  /** Tests the newest ply, and adds another if it passes. */
  advance(test: ViolationTest): StatePath | undefined {
    const { forest, images } = this.space;
    const before = workDone();
    const route = this.routeFrom(this.depth, test);
    if (route) return route;
    const ply = difference(forest, images.after(this.plies[this.depth]), this.visited);
    this.visited = union(forest, this.visited, ply);
    this.plies.push(ply);
    this.latest = workDone() - before;
    return undefined;
  }

  /** A shortest run to a finding in the plies from some depth on. */
  routeFrom(first: number, test: ViolationTest): StatePath | undefined {
    const { forest, encoding, images } = this.space;
    for (let depth = first; depth <= this.depth; depth++) {
      const finding = test(this.plies[depth]);
      if (!finding) continue;
      const states = [firstOf(forest, finding.states)];
      for (const ply of this.plies.slice(0, depth).reverse())
        states.push(firstOf(forest, images.sources(encoding.all, ply, singleton(forest, states.at(-1)!))));
      return { kind: finding.kind, states: states.reverse() };
    }
    return undefined;
  }
}

export class Chaining {
  /** Growing sets of states. Each holds the one before, and only successors of its states besides. */
  private readonly stages: number[];

  constructor(
    private readonly space: Space,
    initial: StateVector,
  ) {
    this.stages = [singleton(space.forest, initial)];
  }

  roots(): readonly number[] {
    return this.stages;
  }

  /** A run to a finding. The test must find something among the reachable states. */
  *routeTo(test: ViolationTest): Task<StatePath> {
    const { space, stages } = this;
    const { forest, encoding, images } = space;
    CHAINED.taken++;
    // Activity may travel either way along the levels, so the sweeps alternate.
    for (let isUpward = true; !(yield* space.operating(() => test(stages.at(-1)!))); isUpward = !isUpward) {
      const before = stages.length;
      for (let i = 0; i < forest.levels; i++) {
        const tier = isUpward ? forest.levels - 1 - i : i;
        if (encoding.all.tiers[tier].groups.length === 0) continue;
        const last = stages.at(-1)!;
        const next = yield* space.operating(() => union(forest, last, images.afterTier(tier, last)));
        if (next !== last) stages.push(next);
      }
      if (stages.length === before) throw new Error('chaining misses a state that saturation found');
    }
    let stage = yield* space.operating(() =>
      this.firstStage(stages.length - 1, (each) => test(each) !== undefined),
    );
    const finding = yield* space.operating(() => test(stages[stage])!);
    const states = [firstOf(forest, finding.states)];
    while (stage > 0) {
      stage = yield* space.operating(() => {
        const sources = images.sources(encoding.all, stages[stage - 1], singleton(forest, states.at(-1)!));
        const earlier = this.firstStage(stage - 1, (each) => intersection(forest, sources, each) !== EMPTY);
        states.push(firstOf(forest, intersection(forest, sources, stages[earlier])));
        return earlier;
      });
    }
    return { kind: finding.kind, states: states.reverse(), mayBeLong: true };
  }

  /** The first stage of which something holds, given one of which it does. */
  private firstStage(known: number, holds: (states: number) => boolean): number {
    let high = known;
    for (let low = 0; low < high;) {
      const middle = (low + high) >> 1;
      if (holds(this.stages[middle])) high = middle;
      else low = middle + 1;
    }
    return high;
  }
}
