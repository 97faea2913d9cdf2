/** Turns a run among the representatives of orbits into a run of the process, by composing the permutations along it. */
import { compareStates } from '../lts/state-index.js';
import { unpack } from '../network/layout.js';
import type { CompiledNetwork } from '../network/tables.js';
import { Canonical } from '../symmetry/canonical.js';
import type { Group } from '../symmetry/group.js';
import { Asymmetry } from '../symmetry/identities.js';
import { type Goal, Product } from './product.js';

export interface PackedRun {
  readonly states: Int32Array[];
  readonly events: number[];
}

/** The real run, and the fault of its last state. It throws an `Asymmetry` if it loses its way. */
export function unwind(
  { states, events }: PackedRun,
  compiled: CompiledNetwork,
  goal: Goal,
  group: Group,
): { run: PackedRun; fault: number } {
  const { heap, directories, layout } = compiled;
  const { words } = layout;
  const product = new Product(compiled, { ...goal, group: 0 });
  const canonical = new Canonical(compiled, goal.group);
  const expand = (state: Int32Array): number => {
    if (unpack(layout, state).some((value, field) => heap[directories[field] + value] === 0))
      throw new Asymmetry(undefined);
    product.stepper.count = 0;
    return product.expand(state, 0);
  };
  const successors = (state: Int32Array, event: number): Int32Array[] => {
    expand(state);
    const { targets, events, count } = product.stepper;
    return Array.from(events.subarray(0, count)).flatMap((each, i) =>
      each === event ? [targets.slice(i * words, (i + 1) * words)] : [],
    );
  };
  const run: PackedRun = { states: [states[0]], events: [] };
  /** The swaps that take the latest representative to the latest real state. */
  let back: number[] = [];
  events.forEach((event, step) => {
    const word: number[] = [];
    const target = successors(states[step], event).find((each) => {
      const reduced = each.slice();
      (canonical.word = word).length = 0;
      canonical.reduce(reduced, 0);
      return compareStates(reduced, 0, states[step + 1], 0, words) === 0;
    })!;
    canonical.word = undefined;
    canonical.permute(target, 0, back);
    const real = back.reduce((image, swap) => group.swaps[swap].event(image), event);
    // If a state has several images, they are bisimilar, and the real successor may hold another of them.
    const wanted = unpack(layout, target);
    const distance = (state: Int32Array): number =>
      unpack(layout, state).filter((value, field) => value !== wanted[field]).length;
    const [next] = successors(run.states[step], real).sort((a, b) => distance(a) - distance(b));
    if (!next) throw new Asymmetry(undefined);
    run.states.push(next);
    run.events.push(real);
    back = word.reverse().concat(back);
  });
  return { run, fault: expand(run.states.at(-1)!) };
}
