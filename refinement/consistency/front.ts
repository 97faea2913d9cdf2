/** What machines have in common that put a queue for each processor in front of another machine. */

import { charge, poll } from '../../csp/base/interrupts.js';
import { memoised } from '../../csp/base/memoised.js';
import { Numbering } from '../../csp/base/numbering.js';
import type { Access, MemoryInterface } from '../executions/memory-interface.js';
import { sortedSet } from '../lts/list-index.js';
import { COSTS } from '../scheduler/weights.js';
import type { MemoryMachine } from './subsets.js';

export interface FrontState<Entry> {
  readonly inner: number;
  /** The queue of each processor. */
  readonly queues: readonly (readonly Entry[])[];
}

export abstract class Front<Entry> implements MemoryMachine {
  covers?: (state: number) => Int32Array;
  protected readonly configurations = new Numbering<FrontState<Entry>>(
    ({ inner, queues }) =>
      `${inner} ${queues.map((queue) => queue.map((entry) => this.keyOf(entry))).join(';')}`,
  );
  private readonly silent = memoised((state: number) =>
    this.silentSteps(this.configurations.values[state]).map((next) => this.configurations.number(next)),
  );
  private readonly known = new Map<Access, number[][]>();

  constructor(
    protected readonly memory: MemoryInterface,
    protected readonly machine: MemoryMachine,
  ) {
    const { configurations } = this;
    configurations.number({ inner: 0, queues: memory.processors.map(() => []) });
    this.covers =
      machine.covers &&
      memoised((state: number) => {
        const { inner, queues } = configurations.values[state];
        return sortedSet(
          machine.covers!(inner).map((other) => configurations.number({ inner: other, queues })),
        );
      });
  }

  protected abstract keyOf(entry: Entry): string | number;

  protected abstract step(from: FrontState<Entry>, access: Access): FrontState<Entry>[];

  /** The steps that the machine may take by itself. */
  protected abstract silentSteps(from: FrontState<Entry>): FrontState<Entry>[];

  after(state: number, access: Access): number[] {
    const known = this.known.get(access) ?? this.known.set(access, []).get(access)!;
    if (!known[state]) {
      const { configurations } = this;
      const reached = new Set(
        this.step(configurations.values[state], access).map((next) => configurations.number(next)),
      );
      for (const each of reached) {
        poll();
        for (const next of this.silent(each)) reached.add(next);
      }
      charge(COSTS.machineStep * (1 + reached.size));
      known[state] = [...reached];
    }
    return known[state];
  }

  /** Hands an access to the machine behind, and gives its processor a new queue. */
  protected pass(
    { inner, queues }: FrontState<Entry>,
    access: Access,
    queue = queues[access.processor],
  ): FrontState<Entry>[] {
    return this.machine
      .after(inner, access)
      .map((next) => ({ inner: next, queues: queues.with(access.processor, queue) }));
  }
}
