/** A store buffer for each processor. In front of a sequentially consistent machine, that makes one that is TSO or PSO. */

import type { Access, MemoryInterface } from '../executions/memory-interface.js';
import { type FrontState, Front } from './front.js';
import type { MemoryMachine } from './subsets.js';

type BuffersState = FrontState<Access>;

export class StoreBuffers extends Front<Access> {
  constructor(
    memory: MemoryInterface,
    machine: MemoryMachine,
    private readonly order: 'TSO' | 'PSO',
    private readonly capacity: number,
  ) {
    super(memory, machine);
  }

  protected keyOf({ event }: Access): number {
    return event;
  }

  protected step(from: BuffersState, access: Access): BuffersState[] {
    const { kind, processor, address, value } = access;
    const buffer = from.queues[processor];
    const newest = buffer.findLast((write) => write.address === address);
    if (kind === 'write')
      return buffer.length < this.capacity
        ? [{ ...from, queues: from.queues.with(processor, [...buffer, access]) }]
        : [];
    if (kind === 'read' && newest) return newest.value === value ? [from] : [];
    const mustWait =
      kind === 'fence' || (kind === 'atomic' && this.order === 'TSO') ? buffer.length > 0 : newest;
    return mustWait ? [] : this.pass(from, access);
  }

  protected silentSteps(from: BuffersState): BuffersState[] {
    return from.queues.flatMap((buffer) =>
      buffer.flatMap((write, at) => {
        const first = this.order === 'TSO' ? 0 : buffer.findIndex(({ address }) => address === write.address);
        return at === first ? this.pass(from, write, buffer.toSpliced(at, 1)) : [];
      }),
    );
  }
}
