/**
 * One processor's commit log: a deterministic specification that hears every commit, and that processor's own
 * operations. All the logs follow one order of commits, so a trace that each accepts is consistent: order the writes as
 * they commit, each read just after the snapshot that it used, and uncommitted writes last.
 *
 * Under TSO and PSO a read may pass its processor's writes, and then returns the newest of them to its address. So the log
 * keeps *views*: snapshots with those writes laid over them. SC is TSO with a fence after every write. Forgetting a view
 * only removes traces.
 */

import type { Access, MemoryInterface } from '../executions/memory-interface.js';
import { ListIndex, sortedSet } from '../lts/list-index.js';
import type { MemoryMachine } from './subsets.js';

export interface LogBounds {
  /** How many of the newest snapshots a log keeps, and how many writes may wait for their commits. */
  readonly snapshots: number;
  readonly pending: number;
  /** Whether a processor may stay at one older snapshot for any length of time. */
  readonly keepsOldSnapshot: boolean;
  /** How many operations of a processor may be open, or wait behind one that is. */
  readonly open: number;
}

export type StoreOrder = 'SC' | 'TSO' | 'PSO';

/** A view is twice the number of its contents, plus this if a write of the processor has yet to commit there. */
const BEHIND = 1;
const FENCE = -1;

interface Log {
  /** The number of the contents of memory now. */
  readonly memory: number;
  /** Older views, at any one of which the processor may be. */
  readonly held: readonly number[];
  /** The newest views that the processor has not passed, oldest first. It has none while a fence waits. */
  readonly recent: readonly number[];
  /** The processor's uncommitted writes, as address * values + value, and the fences among them. */
  readonly pending: readonly number[];
}

export class CommitLog implements MemoryMachine {
  private readonly index = new ListIndex();
  private readonly logs: Log[] = [];
  private readonly contents = new ListIndex();
  private readonly values: number;
  /** `BEHIND`, or 0 for a memory with no fences. Only a fence asks whether a view is behind. */
  private readonly behind: number;

  constructor(
    { addresses, values, initial, channels }: MemoryInterface,
    private readonly order: StoreOrder,
    private readonly processor: number,
    private readonly bounds: LogBounds,
  ) {
    this.values = values.length;
    this.behind = channels.has('fence') ? BEHIND : 0;
    this.number(this.caughtUp(this.contents.add(Int32Array.from(addresses, () => initial)), []));
  }

  after(state: number, access: Access): number[] {
    const log = this.logs[state];
    const next =
      access.processor === this.processor ? this[access.kind](log, access) : this.foreignCommit(log, access);
    return next ? [this.number(next)] : [];
  }

  renamed(state: number, rename: (value: number) => number): number {
    const log = this.logs[state];
    const contents = (each: number): number => this.contents.add(this.contents.at(each).map(rename));
    const view = (each: number): number => 2 * contents(each >> 1) + (each & BEHIND);
    const entry = (each: number): number =>
      each === FENCE ? each : each - (each % this.values) + rename(each % this.values);
    return this.number({
      memory: contents(log.memory),
      recent: log.recent.map(view),
      pending: log.pending.map(entry),
      held: [...sortedSet(log.held.map(view))],
    });
  }

  private read(log: Log, { address, value }: Access): Log | undefined {
    const fits = (view: number): boolean => this.contents.at(view >> 1)[address] === value;
    // The earliest view that fits leaves the most freedom for later reads.
    const held = log.held.filter(fits);
    const place = held.length > 0 ? 0 : log.recent.findIndex(fits);
    return place < 0 ? undefined : { ...log, held, recent: log.recent.slice(place) };
  }

  private write(log: Log, access: Access): Log | undefined {
    if (log.pending.filter((entry) => entry !== FENCE).length === this.bounds.pending) return undefined;
    const pending = [...log.pending, this.entryOf(access)];
    if (this.order === 'SC') return this.caughtUp(log.memory, [...pending, FENCE]);
    const overlaid = (view: number): number => 2 * this.written(view >> 1, access) + this.behind;
    const recent = log.recent.map(overlaid).filter((view, i, all) => view !== all[i + 1]);
    return { ...log, held: [...sortedSet(log.held.map(overlaid))], recent, pending };
  }

  private fence(log: Log): Log {
    const { memory, held, recent, pending } = log;
    if (pending.at(-1) === FENCE) return log;
    if (pending.length > 0) return this.caughtUp(memory, [...pending, FENCE]);
    const isAhead = (view: number): boolean => (view & BEHIND) === 0;
    return { ...log, held: held.filter(isAhead), recent: recent.filter(isAhead) };
  }

  private commit(log: Log, access: Access): Log | undefined {
    const at = this.firstInTheWay(log, access);
    if (log.pending[at] !== this.entryOf(access)) return undefined;
    const memory = this.written(log.memory, access);
    const pending = log.pending.toSpliced(at, 1);
    return pending[0] === FENCE
      ? this.caughtUp(memory, pending.slice(1))
      : this.advanced({ ...log, memory, pending });
  }

  /** The log after an atomic operation, which is its own commit. */
  private atomic(log: Log, access: Access): Log | undefined {
    if (this.firstInTheWay(log, access) >= 0 || this.contents.at(log.memory)[access.address] !== access.old)
      return undefined;
    return this.caughtUp(this.written(log.memory, access), log.pending);
  }

  private foreignCommit(log: Log, access: Access): Log {
    return this.advanced({ ...log, memory: this.written(log.memory, access) });
  }

  /** The first pending entry that a write to some address cannot pass, or -1. */
  private firstInTheWay({ pending }: Log, { address }: Access): number {
    return pending.findIndex(
      (entry) => this.order !== 'PSO' || entry === FENCE || Math.floor(entry / this.values) === address,
    );
  }

  /** The log whose processor is at the newest snapshot. */
  private caughtUp(memory: number, pending: readonly number[]): Log {
    return {
      memory,
      held: [],
      recent: pending.includes(FENCE) ? [] : [this.newestView(memory, pending)],
      pending,
    };
  }

  /** Adds the view after a commit. */
  private advanced(log: Log): Log {
    if (log.recent.length === 0) return log;
    const view = this.newestView(log.memory, log.pending);
    const isSame = log.recent.at(-1)! >> 1 === view >> 1;
    const recent = [...(isSame ? log.recent.slice(0, -1) : log.recent), view];
    const dropped = recent.length > this.bounds.snapshots ? [recent.shift()!] : [];
    return {
      ...log,
      recent,
      held: this.bounds.keepsOldSnapshot ? [...sortedSet([...log.held, ...dropped])] : [],
    };
  }

  private newestView(memory: number, pending: readonly number[]): number {
    if (pending.length === 0) return 2 * memory;
    const contents = this.contents.at(memory).slice();
    for (const entry of pending) contents[Math.floor(entry / this.values)] = entry % this.values;
    return 2 * this.contents.add(contents) + this.behind;
  }

  private written(contents: number, { address, value }: Access): number {
    return this.contents.add(this.contents.at(contents).with(address, value));
  }

  private entryOf({ address, value }: Access): number {
    return address * this.values + value;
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
