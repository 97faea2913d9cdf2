/**
 * The commit log: a deterministic specification all of whose traces are sequentially consistent. Order the
 * writes as they commit, each read just after the snapshot that it used, and uncommitted writes last.
 */
import { TICK } from '../../csp/semantics/events.js';
import type { Access, MemoryInterface } from '../executions/memory-interface.js';
import { ListIndex } from '../lts/list-index.js';
import type { Demands, Specification } from '../lts/specification.js';

export interface LogBounds {
  readonly snapshots: number;
  readonly pending: number;
}

interface Log {
  /** The contents of memory after each recent commit, oldest first. */
  readonly snapshots: readonly (readonly number[])[];
  /** For each processor, its place among the snapshots, and its uncommitted writes as address * values + value. */
  readonly places: readonly number[];
  readonly queues: readonly (readonly number[])[];
}

export class CommitLog implements Specification {
  private readonly index = new ListIndex();
  private readonly logs: Log[] = [];
  private readonly accesses: Access[];

  constructor(
    private readonly memory: MemoryInterface,
    commits: readonly Access[],
    private readonly bounds: LogBounds,
  ) {
    const { processors, addresses, initial } = memory;
    this.accesses = [...memory.accesses.values(), ...commits];
    this.number({
      snapshots: [addresses.map(() => initial)],
      places: processors.map(() => 0),
      queues: processors.map(() => []),
    });
  }

  demands(state: number): Demands {
    const next = new Map([[TICK, state]]);
    for (const access of this.accesses) {
      const log = this.after(this.logs[state], access);
      if (log) next.set(access.event, this.number(log));
    }
    return { next };
  }

  private after(
    { snapshots, places, queues }: Log,
    { kind, processor, address, value }: Access,
  ): Log | undefined {
    const queue = queues[processor];
    const entry = address * this.memory.values.length + value;
    if (kind === 'write')
      return queue.length < this.bounds.pending
        ? { snapshots, places, queues: queues.with(processor, [...queue, entry]) }
        : undefined;
    if (kind === 'commit') {
      if (queue[0] !== entry) return undefined;
      const longer = [...snapshots, snapshots.at(-1)!.with(address, value)];
      return this.trim({
        snapshots: longer,
        places: places.with(processor, snapshots.length),
        queues: queues.with(processor, queue.slice(1)),
      });
    }
    // The earliest snapshot that fits leaves the most freedom for later reads.
    const place = snapshots.findIndex((snapshot, i) => i >= places[processor] && snapshot[address] === value);
    return queue.length === 0 && place >= 0
      ? this.trim({ snapshots, places: places.with(processor, place), queues })
      : undefined;
  }

  private trim({ snapshots, places, queues }: Log): Log {
    const cut = Math.max(Math.min(...places), snapshots.length - this.bounds.snapshots);
    return {
      snapshots: snapshots.slice(cut),
      places: places.map((place) => Math.max(0, place - cut)),
      queues,
    };
  }

  private number(log: Log): number {
    const state = this.index.add(
      Int32Array.from([
        ...log.places,
        ...log.queues.flatMap((queue) => [queue.length, ...queue]),
        ...log.snapshots.flat(),
      ]),
    );
    this.logs[state] ??= log;
    return state;
  }
}
