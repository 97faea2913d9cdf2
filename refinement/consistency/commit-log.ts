/**
 * One processor's commit log: a deterministic specification that hears every commit, and that processor's reads and
 * writes. All the logs follow one order of commits, so a trace that each accepts is sequentially consistent: order the
 * writes as they commit, each read just after the snapshot that it used, and uncommitted writes last. Forgetting a
 * snapshot only removes traces.
 */

import type { Access, MemoryInterface } from '../executions/memory-interface.js';
import { ListIndex, sortedSet } from '../lts/list-index.js';
import type { Machine } from './subsets.js';

export interface LogBounds {
  /** How many of the newest snapshots it keeps, and how many writes may wait for their commits. */
  readonly snapshots: number;
  readonly pending: number;
  /** Whether a processor may stay at one older snapshot for any length of time. */
  readonly holds: boolean;
}

interface Log {
  /** The contents of memory now. Like every snapshot, it is a number in the log's index. */
  readonly memory: number;
  /** Older snapshots, at any one of which the processor may be. */
  readonly held: readonly number[];
  /** The newest snapshots that it has not passed, oldest first. It has none while a write waits. */
  readonly recent: readonly number[];
  /** Its uncommitted writes, as address * values + value. */
  readonly pending: readonly number[];
}

export class CommitLog implements Machine {
  private readonly index = new ListIndex();
  private readonly logs: Log[] = [];
  private readonly snapshots = new ListIndex();
  private readonly values: number;

  constructor(
    { addresses, values, initial }: MemoryInterface,
    private readonly processor: number,
    private readonly bounds: LogBounds,
  ) {
    const memory = this.snapshots.add(Int32Array.from(addresses, () => initial));
    this.values = values.length;
    this.number({ memory, held: [], recent: [memory], pending: [] });
  }

  after(state: number, access: Access): number[] {
    const log = this.logs[state];
    const next =
      access.kind === 'read'
        ? this.read(log, access)
        : access.kind === 'write'
          ? this.write(log, access)
          : this.commit(log, access);
    return next ? [this.number(next)] : [];
  }

  private read(log: Log, { address, value }: Access): Log | undefined {
    const fits = (snapshot: number): boolean => this.snapshots.at(snapshot)[address] === value;
    // The earliest snapshot that fits leaves the most freedom for later reads.
    const held = log.held.filter(fits);
    const place = held.length > 0 ? 0 : log.recent.findIndex(fits);
    return place < 0 ? undefined : { ...log, held, recent: log.recent.slice(place) };
  }

  private write({ memory, pending }: Log, { address, value }: Access): Log | undefined {
    if (pending.length === this.bounds.pending) return undefined;
    return { memory, held: [], recent: [], pending: [...pending, address * this.values + value] };
  }

  private commit(log: Log, { processor, address, value }: Access): Log | undefined {
    const memory = this.snapshots.add(this.snapshots.at(log.memory).with(address, value));
    if (processor === this.processor) {
      const [first, ...pending] = log.pending;
      if (first !== address * this.values + value) return undefined;
      return { memory, held: [], recent: pending.length === 0 ? [memory] : [], pending };
    }
    if (log.recent.length === 0 || memory === log.memory) return { ...log, memory };
    const recent = [...log.recent, memory];
    const dropped = recent.length > this.bounds.snapshots ? [recent.shift()!] : [];
    return {
      ...log,
      memory,
      recent,
      held: this.bounds.holds ? [...sortedSet([...log.held, ...dropped])] : [],
    };
  }

  private number(log: Log): number {
    const { memory, held, recent, pending } = log;
    const state = this.index.add(
      Int32Array.of(memory, held.length, recent.length, ...held, ...recent, ...pending),
    );
    this.logs[state] ??= log;
    return state;
  }
}
