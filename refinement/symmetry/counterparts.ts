/** Guesses which component or monitor a swap takes each to. A wrong guess is caught when rows and rules are compared. */
import { groupBy } from '../../csp/base/grouping.js';
import { Renaming } from '../../csp/semantics/relabelling.js';
import type { Factors } from '../lts/specification.js';
import type { Slot } from '../network/slot.js';
import type { Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import { type Automaton, Fingerprints, hashOfSet, mix } from './automata.js';
import type { Swap } from './identities.js';

/** Limits on looking ahead, in steps and in hashes. */
const DEEPEST = 6;
const MOST_HASHES = 60;

/** What tells an automaton from others: its own behaviour to greater depths, and then that of ever larger parts around it. */
interface Profile {
  readonly own: number[];
  readonly around: number[];
}

type Naming = (event: number) => readonly number[];

/** For each swap, the index of the image of each automaton. Each is its own inverse. */
export function* counterpartsOf(
  automata: readonly Automaton[],
  swaps: readonly Swap[],
  factors?: Factors,
): Task<number[][]> {
  const firstMonitor = automata.findIndex(({ slot }) => !slot);
  const heard = factors?.monitors.map(() => new Map<number, number[]>());
  for (const [whole, parts] of factors?.parts ?? [])
    for (const { monitor, event } of parts)
      if (!heard![monitor].get(event)?.push(whole)) heard![monitor].set(event, [whole]);
  const namings = automata.map(({ slot }, i): Naming | undefined =>
    slot
      ? (event) => namesAbove(slot, event)
      : heard && ((event) => heard[i - firstMonitor].get(event) ?? []),
  );
  const plain = yield* profilesOf(automata, namings, (event) => event);
  const alike = groupBy([...automata.keys()], (i) => plain[i].own[0]);
  const result: number[][] = [];
  for (const swap of swaps) {
    const swapped = yield* profilesOf(automata, namings, (event) => swap.event(event));
    const images = automata.map(() => -1);
    swapped.forEach((profile, i) => {
      if (images[i] >= 0) return;
      const scoreOf = (j: number): number =>
        (agreement(profile.own, plain[j].own) * 2 ** 20 + agreement(profile.around, plain[j].around)) * 2 +
        Number(i === j);
      const best = (alike.get(profile.own[0]) ?? [])
        .filter((j) => images[j] < 0 && !automata[j].slot === !automata[i].slot)
        .reduce((sofar, j) => (scoreOf(j) > scoreOf(sofar) ? j : sofar), i);
      images[(images[i] = best)] = i;
    });
    result.push(images);
  }
  return result;
}

function agreement(a: readonly number[], b: readonly number[]): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** What an event of a component becomes through the renamings above it. */
function namesAbove(slot: Slot, event: number): readonly number[] {
  let events = [event];
  for (let shape = slot.parent; shape; shape = shape.slot.parent) {
    const { operator } = shape;
    if (operator instanceof Renaming)
      events = events.flatMap((each) => operator.firings(0, each).map((firing) => firing.event));
  }
  return events;
}

function* profilesOf(
  automata: readonly Automaton[],
  namings: readonly (Naming | undefined)[],
  rename: (event: number) => number,
): Task<Profile[]> {
  const owns: number[][] = [];
  const sums = new Map<Slot, number>();
  for (const [i, automaton] of automata.entries()) {
    const naming = namings[i];
    // A lone specification can only be its own image.
    const own = naming ? yield* retrying(() => behaviourOf(automaton, naming, rename)) : [0];
    owns.push(own);
    for (const slot of slotsAbove(automaton))
      sums.set(slot, ((sums.get(slot) ?? 0) + mix(own.at(-1)!, 1)) | 0);
  }
  return automata.map((automaton, i) => ({
    own: owns[i],
    around: slotsAbove(automaton).map((slot) => sums.get(slot)!),
  }));
}

function behaviourOf(automaton: Automaton, naming: Naming, rename: (event: number) => number): number[] {
  const names = new Map<number, number>();
  const prints = new Fingerprints(automaton, (event) => {
    if (!names.has(event)) names.set(event, hashOfSet(naming(event).map(rename)));
    return names.get(event)!;
  });
  const own: number[] = [];
  while (own.length < DEEPEST && prints.size < MOST_HASHES)
    own.push(hashOfSet(automaton.starts.map((state) => prints.of(state, own.length + 1))));
  return own;
}

export function slotsAbove({ slot }: Automaton): Slot[] {
  const slots: Slot[] = [];
  for (let shape = slot?.parent; shape; shape = shape.slot.parent) slots.push(shape.slot);
  return slots;
}
