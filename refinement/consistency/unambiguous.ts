/**
 * The executions in which no address is given one value twice, its initial value included. Each read then has one
 * source, and view windows with enough views decide those executions exactly.
 */

import { groupBy } from '../../csp/base/grouping.js';
import { eventValue } from '../../csp/semantics/events.js';
import { Operation } from '../../csp/semantics/operation.js';
import { Synchronised } from '../../csp/semantics/parallel.js';
import { type Process, STOP } from '../../csp/semantics/process.js';
import { EMPTY_SET, ExplicitSet } from '../../csp/values/sets.js';
import { isStore, type MemoryInterface } from '../executions/memory-interface.js';
import { Graph } from '../lts/graph.js';
import { processOf } from '../lts/tabled.js';

export function viewsForUnambiguous({ addresses, values }: MemoryInterface): number {
  return addresses.length * (values.length - 1) + 1;
}

/** Confines a process to them. It is the first operand of every state. */
export function unambiguous(process: Process, memory: MemoryInterface): Process {
  const writes = [...memory.accesses.values()].filter(isStore);
  const fresh = writes.filter(({ value }) => value !== memory.initial);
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
  return new Operation(new Synchronised(ExplicitSet.of(writes.map(({ event }) => eventValue(event))), 2), [
    process,
    limit,
  ]);
}
