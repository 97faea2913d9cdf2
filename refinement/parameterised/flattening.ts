/**
 * Writes the row of a skeleton, by running the script's own semantics on small instances: one for each population, which has just
 * the identities of the slots and so many of each colour. A step cannot tell its width in like identities from any more, so
 * these rows are right at every size.
 */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { spend } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import { type GenericInstance, Identity } from '../../csp/generic/instance.js';
import type { Outline } from '../../csp/generic/outline.js';
import { notGeneric } from '../../csp/generic/refusals.js';
import { TAU, TICK } from '../../csp/semantics/events.js';
import { type Process, settle } from '../../csp/semantics/process.js';
import { ExternalChoice } from '../../csp/semantics/sequential.js';
import { Declined } from '../scheduler/task.js';
import { COSTS } from '../scheduler/weights.js';
import type { Family } from './family.js';
import {
  addMove,
  combinations,
  type ComponentKind,
  FRESH,
  MOST_FRESH,
  NO_COLOUR,
  type Population,
  type Skeleton,
  type SkeletonMove,
  type SkeletonRow,
} from './rows.js';
import { type Forgetting, Sketches } from './sketches.js';
import type { Leaf } from './wiring.js';

const MOST_POPULATIONS = 3000;
/** The most states that hidden steps may lead a specification through. */
const MOST_BRANCHES = 500;

const COUNTED = path('every size: a row for each count of a colour');

/** A state of a skeleton in one population. */
interface Sample {
  readonly row: SkeletonRow;
  readonly population: Population;
  readonly instance: GenericInstance;
  readonly owner?: Identity;
  readonly slots: readonly Identity[];
  /** The identities that have each colour of the palette. */
  readonly ghosts: readonly (readonly Identity[])[];
  readonly moves: Map<string, SkeletonMove>;
}

export class Flattening {
  private readonly sketches: Sketches;

  constructor(
    private readonly family: Family,
    forgets: Forgetting,
    private readonly isMonitor: boolean,
  ) {
    this.sketches = new Sketches(family, forgets);
  }

  kindOf({ name, outline, owner }: Leaf, identities: readonly (readonly Identity[])[]): ComponentKind {
    const { skeleton, colourOf } = this.sketches.split(outline, owner, []);
    const initialColours = identities.map((some) => colourOf(some.find((each) => each !== owner)!));
    for (const colour of initialColours) this.family.skeletons.paint(skeleton, colour);
    const isOwned = owner !== undefined;
    const write = (state: Skeleton): SkeletonRow => this.write(state, isOwned);
    return { name, isOwned, isMonitor: this.isMonitor, initial: skeleton, initialColours, write };
  }

  private write(skeleton: Skeleton, isOwned: boolean): SkeletonRow {
    const { family, sketches } = this;
    const palette = [...skeleton.palette];
    const sorts = palette.map((colour) => sketches.sortOf(colour));
    const limits = sorts.map((sort) => family.sorts[sort].width);
    // More identities may give a component more moves, which is safe, but a specification must not be given any.
    const isCounted = palette.map((colour, i) => {
      const { tested } = family.sorts[sorts[i]];
      return this.isMonitor || tested === 'open' || (tested === 'held' && colour !== sorts[i]);
    });
    const counts = limits.map((limit, i) => (isCounted[i] ? [...Array(limit + 1).keys()] : [limit]));
    if (counts.reduce((product, { length }) => product * length, 1) > MOST_POPULATIONS)
      throw new Declined('a component sorts identities into too many sets');
    // Where the whole range is tested, the sizes with fewer identities than the width are cases of their own.
    const populations = combinations(counts).filter((population) =>
      family.sorts.every(({ tested, width }, sort) => {
        const held = skeleton.sorts.filter((each) => each === sort).length;
        return (
          tested !== 'open' ||
          population.reduce((sum, count, i) => sum + (sorts[i] === sort ? count : 0), held) >= width
        );
      }),
    );
    if (populations.length > 1) COUNTED.taken++;
    const row: SkeletonRow = {
      palette,
      sorts,
      limits,
      isCounted,
      populations,
      moves: new Map(),
      patterns: [],
      templates: new Set(),
      terminates: false,
    };
    const moves = new Map<string, SkeletonMove>();
    for (const population of populations) {
      const used = family.sorts.map(() => 0);
      const next = (sort: number): Identity => Identity.of(sort, used[sort]++);
      const slots = skeleton.sorts.map(next);
      const ghosts = population.map((length, i) => Array.from({ length }, () => next(sorts[i])));
      const instance = family.instance(used);
      const owner = isOwned ? slots[0] : undefined;
      this.sample(skeleton, { row, population, instance, owner, slots, ghosts, moves });
    }
    return row;
  }

  private sample(skeleton: Skeleton, sample: Sample): void {
    const { row, instance, slots, ghosts } = sample;
    const { outlines } = this.family;
    const colours = new Map(ghosts.flatMap((some, i) => some.map((each) => [each, row.palette[i]] as const)));
    try {
      const state = settle(this.sketches.build(skeleton, slots, colours, instance) as Process);
      if (this.isMonitor) {
        for (const [event, targets] of this.afterEach(state, instance))
          this.add(sample, event, () =>
            outlines.choice([...targets].map((each) => outlines.of(each, instance))),
          );
        return;
      }
      for (const { event, target } of state.transitions()) {
        row.terminates ||= event === TICK;
        // A hidden step leaves a replicated choice unfolded, with a branch for each ghost.
        for (const branch of event === TAU ? branchesOf(target) : [target])
          this.add(sample, event, () => outlines.of(branch, instance));
      }
    } catch (error) {
      if (!(error instanceof ScriptError) || this.isMonitor) throw error;
      this.add(sample, TAU, () => {
        throw error;
      });
    }
  }

  /** The states that a specification may be in after each visible event. */
  private afterEach(state: Process, instance: GenericInstance): Map<number, Set<Process>> {
    const reached = new Set(branchesOf(state));
    const after = new Map<number, Set<Process>>();
    for (const each of reached) {
      // An operator that hides events could take any number of steps here, and has no outline.
      this.family.outlines.of(each, instance);
      if (reached.size > MOST_BRANCHES) throw new Declined('the specification takes too many hidden steps');
      for (const { event, target } of each.transitions()) {
        if (event === TICK) continue;
        const into = event === TAU ? reached : (after.get(event) ?? after.set(event, new Set()).get(event)!);
        for (const branch of branchesOf(target)) into.add(branch);
      }
    }
    return after;
  }

  private add(sample: Sample, event: number, target: () => Outline): void {
    const { row, population, instance, slots, ghosts, moves } = sample;
    const { template, identities } = this.family.splitEvent(event, instance);
    const fresh = [...new Set(identities)].filter((each) => !slots.includes(each));
    const shadeOf = (ghost: Identity): number => ghosts.findIndex((some) => some.includes(ghost));
    // Ghosts of one colour are alike, so it is enough that an event takes the first.
    const taken = ghosts.map(() => 0);
    if (!fresh.every((each) => ghosts[shadeOf(each)][taken[shadeOf(each)]++] === each)) return;
    spend(COSTS.flattenedMove);
    const codeOf = (each: Identity): number =>
      slots.includes(each) ? slots.indexOf(each) : FRESH + fresh.indexOf(each);
    const { recolouring, ...effect } = this.effectOf(sample, fresh, codeOf, target);
    const args = identities.map(codeOf);
    const shades = fresh.map(shadeOf);
    const { target: next, sources, colours } = effect;
    const key = `${template} ${args} ${shades} ${next instanceof ScriptError ? -1 : next.id} ${sources} ${colours}`;
    if (!moves.has(key)) {
      moves.set(key, { ...effect, fresh: shades, cases: [] });
      addMove(row, { template, args }, moves.get(key)!);
    }
    const { cases } = moves.get(key)!;
    const isRepeat = cases.some(
      (each) => each.population === population && isSame(each.recolouring, recolouring),
    );
    if (!isRepeat) cases.push({ population, recolouring });
  }

  /** It adds to `fresh` the ghosts that the target gives slots to. A fault is put off until the move is taken. */
  private effectOf(
    { row, owner, slots, ghosts }: Sample,
    fresh: Identity[],
    codeOf: (identity: Identity) => number,
    target: () => Outline,
  ): Pick<SkeletonMove, 'target' | 'sources' | 'colours'> & { recolouring: number[][] } {
    try {
      const known = [...slots, ...fresh];
      const after = this.sketches.split(target(), owner, known);
      const chosen = after.slots.filter((each) => !known.includes(each));
      const recolouring = ghosts.map((some) => [
        ...new Set(
          some.filter((each) => !fresh.includes(each) && !chosen.includes(each)).map(after.colourOf),
        ),
      ]);
      if (recolouring.some(({ length }, i) => length === 0 && ghosts[i].length === row.limits[i]))
        throw notGeneric('a state comes to hold a process for each identity', undefined);
      if (this.isMonitor && (chosen.length > 0 || recolouring.some(({ length }) => length > 1)))
        throw notGeneric('the specification chooses an identity that no event shows', undefined);
      if (fresh.length + chosen.length > MOST_FRESH)
        throw notGeneric(`one step takes more than ${MOST_FRESH} identities`, undefined);
      fresh.push(...chosen);
      const colours = Array<number>(FRESH + fresh.length).fill(NO_COLOUR);
      for (const each of [...slots, ...fresh])
        if (!after.slots.includes(each)) colours[codeOf(each)] = after.colourOf(each);
      return { target: after.skeleton, sources: after.slots.map(codeOf), colours, recolouring };
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      return { target: error, sources: [], colours: [], recolouring: [] };
    }
  }
}

function branchesOf(state: Process): readonly Process[] {
  return state instanceof ExternalChoice ? state.branches.map(settle) : [state];
}

const isSame = (a: readonly (readonly number[])[], b: readonly (readonly number[])[]): boolean =>
  a.join(' ') === b.join(' ');
