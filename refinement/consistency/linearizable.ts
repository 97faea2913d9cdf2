/**
 * Two specifications of the linearizable histories of one address. The normal form of the definition has the fewest states, and
 * they can be pruned by antichains, but each is exponential in the calls that are open. The lazy one has more, smaller states.
 */

import { path, threshold } from '../../csp/base/tuning.js';
import { TICK } from '../../csp/semantics/events.js';
import type { Access, MemoryInterface } from '../executions/memory-interface.js';
import type { FlatSpecState, Specification } from '../lts/specification.js';
import { NormalForm } from '../reduce/normalise.js';
import type { Task } from '../scheduler/task.js';
import { LinearizationPoints } from './linearization-points.js';
import { Linearizations } from './linearizations.js';
import { Subsets } from './subsets.js';

const WIDEST_ROW = threshold('linearizability: new states of the definition in one row', 5000, [2, 20]);

const TOO_WIDE = path('linearizability: a normal form that is too wide');

const UNHEARD: readonly Access[] = [];

class TooWide {}

/** Runs a search against whichever specification suits it, allowing each processor some number of open requests. */
export function* againstLinearizable<T>(
  memory: MemoryInterface,
  address: number,
  mostOpen: number,
  search: (specification: Specification) => Task<T>,
): Task<T> {
  try {
    return yield* search(new Normalised(memory, address, mostOpen));
  } catch (error) {
    if (!(error instanceof TooWide)) throw error;
    TOO_WIDE.taken++;
    return yield* search(lazily(memory, address, mostOpen));
  }
}

export function lazily(memory: MemoryInterface, address: number, mostOpen: number): Subsets {
  const alphabet = new Map(
    Array.from(memory.accesses, ([event, access]) => [
      event,
      access.address === address ? [access] : UNHEARD,
    ]),
  );
  return new Subsets(new Linearizations(memory, mostOpen), alphabet);
}

export class Normalised extends NormalForm {
  private readonly unheard: readonly number[];
  private readonly row: { expanded: number };

  constructor(memory: MemoryInterface, address: number, mostOpen: number) {
    const accesses = [...memory.accesses.values()];
    const own = accesses.filter((access) => access.address === address);
    const row = { expanded: 0 };
    const count = (): void => {
      if (++row.expanded > WIDEST_ROW.value) throw new TooWide();
    };
    super(new LinearizationPoints(own, memory.initial, mostOpen, count), 'T');
    this.row = row;
    this.unheard = [
      TICK,
      ...accesses.filter((access) => access.address !== address).map(({ event }) => event),
    ];
  }

  override write(subset: number, into: FlatSpecState): void {
    this.row.expanded = 0;
    super.write(subset, into);
    for (const event of this.unheard) {
      into.next.push(event);
      into.next.push(subset);
    }
  }
}
