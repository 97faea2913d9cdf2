/**
 * Finds runs to violations, which saturation cannot. Breadth first gives a shortest run, but its diagrams must tell
 * every depth apart, and can be far larger than that of all the states. Chaining, which feeds each tier's successors
 * to the next, gives a run that is nearly as short.
 */
import { path } from '../../csp/base/tuning.js';
import { EMPTY, type Forest } from './forest.js';
import type { Images } from './images.js';
import type { Encoding } from './relation.js';
import { difference, firstOf, intersection, singleton, sizeOf, type State, union } from './sets.js';
import type { Finding } from './violations.js';

export type Test = (states: number) => Finding | undefined;

/** A run without its events. */
export interface Route {
  readonly kind: Finding['kind'];
  readonly states: State[];
  readonly mayBeLong?: boolean;
}

export interface Space {
  readonly forest: Forest;
  readonly encoding: Encoding;
  readonly images: Images;
}

const CHAINED = path('symbolic: a run found by chaining');

export class BreadthFirst {
  visited: number;
  /** The work that it has done, and that its last ply took. */
  work = 0;
  latest = 0;
  private readonly plies: number[];

  constructor(private readonly space: Space) {
    this.visited = singleton(space.forest, space.encoding.initial);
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
  advance(test: Test): Route | undefined {
    const { forest, images } = this.space;
    const before = forest.meter.work;
    const route = this.routeFrom(this.depth, test);
    if (route) return route;
    const ply = difference(forest, images.after(this.plies[this.depth]), this.visited);
    this.plies.push(ply);
    this.visited = union(forest, this.visited, ply);
    this.work += this.latest = forest.meter.work - before;
    return undefined;
  }

  /** A shortest run to a finding in the plies from some depth on. */
  routeFrom(first: number, test: Test): Route | undefined {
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
  /** Each holds the one before, and only successors of its states besides. */
  private readonly stages: number[];

  constructor(private readonly space: Space) {
    this.stages = [singleton(space.forest, space.encoding.initial)];
  }

  roots(): readonly number[] {
    return this.stages;
  }

  /** The test must find something among the reachable states. `pause` may collect dead nodes. */
  routeTo(test: Test, pause: () => void): Route {
    const { forest, encoding, images } = this.space;
    const { stages } = this;
    CHAINED.taken++;
    // Activity may travel either way along the levels, so the sweeps alternate.
    for (let isUpward = true; !test(stages.at(-1)!); isUpward = !isUpward) {
      const before = stages.length;
      for (let i = 0; i < forest.levels; i++) {
        const tier = isUpward ? forest.levels - 1 - i : i;
        if (encoding.all.tiers[tier].heads.length === 0) continue;
        const last = stages.at(-1)!;
        const next = union(forest, last, images.afterTier(tier, last));
        if (next !== last) stages.push(next);
        pause();
      }
      if (stages.length === before) throw new Error('chaining misses a state that saturation found');
    }
    let stage = this.firstStage(stages.length - 1, (states) => test(states) !== undefined);
    const finding = test(stages[stage])!;
    const states = [firstOf(forest, finding.states)];
    while (stage > 0) {
      const sources = images.sources(encoding.all, stages[stage - 1], singleton(forest, states.at(-1)!));
      stage = this.firstStage(stage - 1, (each) => intersection(forest, sources, each) !== EMPTY);
      states.push(firstOf(forest, intersection(forest, sources, stages[stage])));
      pause();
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
