/**
 * Shows that a whole network is the same from the point of view of each member of a set. Two reflections of a ring of the members
 * are enough to take any to any other, so the cost is that of two swaps however many there are.
 */
import { ScriptError } from '../../csp/base/diagnostic.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Value } from '../../csp/values/value.js';
import { Network } from '../network/network.js';
import type { Task } from '../scheduler/task.js';
import { retrying, stepping } from '../scheduler/turn.js';
import { componentAutomata } from './automata.js';
import { counterpartsOf } from './counterparts.js';
import { Asymmetry, type Placement, Swap } from './identities.js';
import { Matching } from './matching.js';
import { Shell } from './shell.js';

export interface Reflection {
  readonly swap: Swap;
  /** The index of the image of each member, and of each component. */
  readonly members: readonly number[];
  readonly components: readonly number[];
}

/** Checks every row of every component, and so never ends if one is infinite alone. It throws an `Asymmetry` if they differ. */
export function* reflectionsOf(process: Process, placement: Placement): Task<Reflection[]> {
  const { members } = placement.set;
  const rings = [0, 1].map((axis) => members.map((_, i) => (axis + members.length - i) % members.length));
  const swaps = rings.map(
    (ring) =>
      new Swap(placement, 0, new Map<Value, Value>(ring.map((image, i) => [members[i], members[image]]))),
  );
  try {
    const network = yield* retrying(() => new Network(process, undefined, 'steady'));
    const automata = componentAutomata(network);
    const counterparts = yield* counterpartsOf(automata, swaps);
    const matching = new Matching(network.tables.fields, automata, swaps, counterparts);
    const shell = new Shell(network, automata, swaps, counterparts);
    yield* stepping(() => {
      const { fresh } = matching;
      while (fresh.length > 0) matching.need(...(fresh.splice(-2) as [number, number]));
      return matching.advance() || shell.advance() ? undefined : true;
    });
    return swaps.map((swap, i) => ({ swap, members: rings[i], components: counterparts[i] }));
  } catch (error) {
    throw error instanceof ScriptError ? new Asymmetry(undefined) : error;
  }
}
