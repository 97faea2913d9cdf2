/** One component's part in a step of a scene: which of its moves fit what the scene knows, and where they lead. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import {
  combinations,
  FRESH,
  NO_COLOUR,
  patternKey,
  type Population,
  type SkeletonMove,
  type SkeletonRow,
  type Skeletons,
} from './rows.js';
import type { LocalState } from './scenes.js';
import { ITSELF, type RulePart } from './synchronisations.js';

export interface LocalStep {
  /** Where the component is in the scene. */
  readonly place: number;
  readonly row: SkeletonRow;
  /** The identities of the event that are in no slot. */
  readonly fresh: readonly number[];
  readonly moves: readonly SkeletonMove[];
}

/** What a step may rely on beyond the component itself. */
export interface Surroundings {
  readonly nodes: readonly number[];
  readonly sortCount: number;
  readonly skeletons: Skeletons;
  /** The identities that a move may choose for itself. */
  choices(): readonly number[];
  /** Whether there may be an outsider that has some colour in a component. */
  mayBePresent(place: number, colour: number, sort: number): boolean;
}

const NO_MOVES: readonly SkeletonMove[] = [];

export function stepOf(
  place: number,
  { slots }: LocalState,
  row: SkeletonRow,
  { template, args }: RulePart,
  values: readonly number[],
  itself: number,
): LocalStep {
  const fresh: number[] = [];
  const codes = args.map((arg) => {
    const identity = arg === ITSELF ? itself : values[arg];
    const slot = slots.indexOf(identity);
    if (slot >= 0) return slot;
    return FRESH + (fresh.includes(identity) ? fresh.indexOf(identity) : fresh.push(identity) - 1);
  });
  return { place, row, fresh, moves: row.moves.get(patternKey(template, codes)) ?? NO_MOVES };
}

/** The index in the palette of an identity's colour, if the scene knows it. */
function shadeOf(
  { colours }: LocalState,
  row: SkeletonRow,
  nodes: readonly number[],
  identity: number,
): number {
  const colour = colours[nodes.indexOf(identity)] ?? NO_COLOUR;
  if (colour === NO_COLOUR) return NO_COLOUR;
  const shade = row.palette.indexOf(colour);
  if (shade < 0) throw new Error('a node has a colour that is not in the palette');
  return shade;
}

/** A test of which populations can hold the nodes of the scene, and some fresh identities of given shades. */
function fitting(
  local: LocalState,
  { row, place }: LocalStep,
  fresh: readonly number[],
  shades: readonly number[],
  around: Surroundings,
): (population: Population) => boolean {
  if (row.populations.length === 1) return () => true;
  const known = row.palette.map(() => 0);
  for (const shade of shades) known[shade]++;
  for (const node of around.nodes) {
    const shade = fresh.includes(node) ? NO_COLOUR : shadeOf(local, row, around.nodes, node);
    if (shade !== NO_COLOUR) known[shade]++;
  }
  return (population) =>
    population.every((count, i) => {
      if (count < known[i]) return count === row.limits[i];
      return (
        count === known[i] || !row.isCounted[i] || around.mayBePresent(place, row.palette[i], row.sorts[i])
      );
    });
}

/** Whether a monitor refuses its event in some population that the scene allows. */
export function mayRefuse(local: LocalState, step: LocalStep, around: Surroundings): boolean {
  const { row, fresh, moves } = step;
  const options = fresh.map((identity) => {
    const shade = shadeOf(local, row, around.nodes, identity);
    return shade !== NO_COLOUR
      ? [shade]
      : [...row.sorts.keys()].filter((i) => row.sorts[i] === identity % around.sortCount);
  });
  return combinations(options).some((shades) => {
    const fits = fitting(local, step, fresh, shades, around);
    const cases = moves.flatMap((move) =>
      shades.every((shade, i) => move.fresh[i] === shade) ? move.cases : [],
    );
    return row.populations.some(
      (population) => !cases.some((each) => each.population === population) && fits(population),
    );
  });
}

/** The states that a step may lead a component to, or a fault that it may meet. */
export function outcomesOf(
  local: LocalState,
  step: LocalStep,
  around: Surroundings,
): LocalState[] | ScriptError {
  const { row } = step;
  const { nodes, skeletons, sortCount } = around;
  const outcomes: LocalState[] = [];
  for (const move of step.moves) {
    const { target, sources } = move;
    const chosen = move.fresh
      .slice(step.fresh.length)
      .map((shade) =>
        around
          .choices()
          .filter((each) => each % sortCount === row.sorts[shade] && !local.slots.includes(each)),
      );
    for (const more of combinations(chosen)) {
      const fresh = more.length > 0 ? [...step.fresh, ...more] : step.fresh;
      const isMisfit = (identity: number, i: number): boolean =>
        fresh.indexOf(identity) < i ||
        ![NO_COLOUR, move.fresh[i]].includes(shadeOf(local, row, nodes, identity));
      if (fresh.some(isMisfit)) continue;
      const fits = fitting(local, step, fresh, move.fresh, around);
      for (const each of move.cases) {
        if (!fits(each.population)) continue;
        if (target instanceof ScriptError) return target;
        if (!each.isPainted)
          for (const colour of [...move.colours, ...each.recolouring.flat()]) skeletons.paint(target, colour);
        each.isPainted = true;
        const options = nodes.map((node) => {
          const code = local.slots.includes(node) ? local.slots.indexOf(node) : FRESH + fresh.indexOf(node);
          if (local.slots.includes(node) || fresh.includes(node)) return [move.colours[code]];
          const shade = shadeOf(local, row, nodes, node);
          return shade === NO_COLOUR ? [NO_COLOUR] : each.recolouring[shade];
        });
        const slots = sources.map((code) => (code < FRESH ? local.slots[code] : fresh[code - FRESH]));
        for (const colours of combinations(options))
          if (
            !outcomes.some(
              (other) =>
                other.skeleton === target && isSame(other.slots, slots) && isSame(other.colours, colours),
            )
          )
            outcomes.push({ skeleton: target, slots, colours });
      }
    }
  }
  return outcomes;
}

const isSame = (a: readonly number[], b: readonly number[]): boolean => a.every((each, i) => each === b[i]);
