/** Confines a protocol to some of its runs, in which a failure is cheaper to find. Each is still a run of the whole. */
import { groupBy } from '../../csp/base/grouping.js';
import { eventValue } from '../../csp/semantics/events.js';
import { Operation } from '../../csp/semantics/operation.js';
import { Synchronised } from '../../csp/semantics/parallel.js';
import { STOP } from '../../csp/semantics/process.js';
import { EMPTY_SET, ExplicitSet } from '../../csp/values/sets.js';
import { type Access, isStore, type MemoryInterface } from '../executions/memory-interface.js';
import { Graph } from '../lts/graph.js';
import { processOf } from '../lts/tabled.js';
import type { Confinement } from './protocol.js';

/** The number of views with which view windows decide the unambiguous executions exactly. */
export function viewsForUnambiguous(addresses: number, { values }: MemoryInterface): number {
  return addresses * (values.length - 1) + 1;
}

/**
 * Leaves the executions that use only some of the accesses, and are *unambiguous*: no address is given one value twice, its
 * initial value included. Each read then has one source. The events of `blocked` are blocked too.
 */
export function unambiguous(
  memory: MemoryInterface,
  allowed: readonly Access[],
  blocked: readonly number[] = [],
): Confinement {
  const fresh = allowed.filter((access) => isStore(access) && access.value !== memory.initial);
  const cells = [...groupBy(fresh, ({ address, value }) => `${address} ${value}`).values()];
  const onces = cells.map((cell) =>
    processOf(
      Graph.build(0, (state, add) => state === 0 && cell.forEach(({ event }) => add(event, 1))),
      'once',
    ),
  );
  const limit = onces.reduce(
    (some, once) => new Operation(new Synchronised(EMPTY_SET, 2), [some, once]),
    STOP,
  );
  const free = new Set(allowed.filter((access) => !isStore(access)));
  const limited = [...memory.accesses.values()].filter((access) => !free.has(access));
  const shared = ExplicitSet.of([...limited.map(({ event }) => event), ...blocked].map(eventValue));
  return (process) => new Operation(new Synchronised(shared, 2), [process, limit]);
}
