/** View windows as a specification for each model and each form of interface. */

import type { MemoryModel } from '../../csp/syntax/tree.js';
import type { Access, MemoryInterface } from '../executions/memory-interface.js';
import type { Specification } from '../lts/specification.js';
import type { Protocol } from './protocol.js';
import { withRequests } from './requests.js';
import { StoreBuffers } from './store-buffers.js';
import { alphabetOf, Subsets } from './subsets.js';
import { Windows } from './windows.js';

export interface WindowBounds {
  readonly views: number;
  /** For TSO and PSO, the capacity of the store buffers in front of the windows. */
  readonly buffer: number;
  /** How many operations of a processor may be open, or wait behind one that is. */
  readonly open: number;
  /** Whether later operations may go ahead without an open write. Few correct protocols need that. */
  readonly loses: boolean;
}

/** Monitors of view windows. A trace of some accesses is consistent if all of them accept it. */
export function viewWindows(
  memory: MemoryInterface,
  model: MemoryModel,
  { views, buffer, open, loses }: WindowBounds,
  accesses: readonly Access[] = [...memory.accesses.values()],
): Subsets[] {
  const windows = new Windows(memory, views);
  const buffered =
    model === 'TSO' || model === 'PSO' ? new StoreBuffers(memory, windows, model, buffer) : windows;
  const machine = withRequests(memory, buffered, open, loses);
  const groups =
    model === 'coherence'
      ? memory.addresses.map((_, i) => accesses.filter(({ address }) => address === i))
      : [accesses];
  return groups.map((group) => new Subsets(machine, alphabetOf(group)));
}

/** The monitors of `viewWindows` as one specification. A lone one can be pruned by antichains. */
export function windowsFor(
  protocol: Protocol,
  bounds: WindowBounds,
  accesses?: readonly Access[],
): Specification {
  const monitors = viewWindows(protocol.memory, protocol.model, bounds, accesses);
  return monitors[0].alphabet.size === (accesses?.length ?? protocol.memory.accesses.size)
    ? monitors[0]
    : protocol.conjunctionOf(monitors);
}
