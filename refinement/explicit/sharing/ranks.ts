/** The transport between the ranks of an MPI job. */
import { deserialize, serialize } from 'node:v8';
import { LostWorker } from '../../budget/halt.js';
import { type IntList, replicateSharedLists } from '../../lts/int-list.js';
import { Mpi } from './mpi.js';
import { Replica, type Changes } from './replica.js';
import type { Transport, WorkerPool } from './transport.js';

const HAS_STATES = 1 << 30;
const MAX_BYTES = 2 ** 31 - 1;

/** Copies plain data, with `swap` standing in for any part that it answers something for. */
function substituted(value: unknown, swap: (part: object) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const swapped = swap(value);
  if (swapped || ArrayBuffer.isView(value)) return swapped ?? value;
  if (Array.isArray(value)) return value.map((part) => substituted(part, swap));
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, substituted(part, swap)]));
}

export class MpiTransport implements Transport {
  readonly rank: number;
  readonly size: number;
  readonly peers = 1;
  /** The copies of the tables, by the number of their search. */
  private readonly replicas = new Map<number, Replica>();
  /**
   * The buffers of `swap`. They do not ask the budget, since a rank that halted in an exchange would leave the others
   * waiting.
   */
  private outgoing = new Int32Array(0);
  private incoming = new Int32Array(0);

  constructor(private readonly mpi: Mpi) {
    this.rank = mpi.ask('rank');
    this.size = mpi.ask('size');
  }

  /** Gives every rank the coordinator's message. The tables' heap, which threads would share in memory, is replicated. */
  share<T>(message?: T, search = 0): T {
    const { mpi } = this;
    const outward = (part: object): unknown =>
      part instanceof Int32Array && part.buffer instanceof SharedArrayBuffer
        ? { replicated: this.replicaFor(search).changesTo(part), search }
        : undefined;
    const sent = this.rank === 0 ? serialize(substituted(message, outward)) : undefined;
    const length = Int32Array.of(sent?.length ?? 0);
    requireSendable(sent?.length ?? 0);
    mpi.broadcast(length, this.rank === 0);
    const bytes = sent ?? Buffer.alloc(length[0]);
    mpi.broadcast(bytes, this.rank === 0);
    return sent
      ? message!
      : (substituted(deserialize(bytes), (part) =>
          'replicated' in part && 'search' in part
            ? this.replicaFor(part.search as number).apply(part.replicated as Changes)
            : undefined,
        ) as T);
  }

  forget(search: number): void {
    this.replicas.delete(search);
  }

  private replicaFor(search: number): Replica {
    if (!this.replicas.has(search)) this.replicas.set(search, new Replica());
    return this.replicas.get(search)!;
  }

  gather<T>(report: T): T[] {
    const sent = this.rank === 0 ? Buffer.alloc(1) : serialize(report);
    const sizesOut = new Int32Array(this.size).with(0, this.rank === 0 ? 0 : sent.length);
    const sizesIn = new Int32Array(this.size);
    requireSendable(sent.length);
    this.mpi.allToAll(sizesOut, sizesIn, 4);
    const received = Buffer.alloc(requireSendable(sizesIn.reduce((sum, size) => sum + size, 1)));
    this.mpi.allToAllOf(sent, sizesOut, received, sizesIn);
    let at = 0;
    return this.rank > 0
      ? []
      : Array.from(sizesIn, (size, rank) =>
          rank === 0 ? report : (deserialize(received.subarray(at, (at += size))) as T),
        );
  }

  swap(outboxes: readonly IntList[], flags: number, receive: (words: Int32Array) => void): number {
    const { mpi } = this;
    const total = outboxes.reduce((sum, { length }) => sum + length, 0);
    if (total > this.outgoing.length) this.outgoing = new Int32Array(2 * total);
    let at = 0;
    for (const outbox of outboxes) {
      this.outgoing.set(outbox.view(), at);
      at += outbox.length;
    }
    const sizesOut = Int32Array.from(outboxes, ({ length }) => 4 * length);
    const own = flags | (total > 0 ? HAS_STATES : 0);
    const headers = new Int32Array(2 * this.size);
    mpi.allToAll(
      headers.map((_, i) => (i % 2 === 0 ? own : sizesOut[i >> 1])),
      headers,
      8,
    );
    const union = headers.reduce((all, header, i) => (i % 2 === 0 ? all | header : all), 0);
    if (union & HAS_STATES) {
      const sizesIn = headers.filter((_, i) => i % 2 === 1);
      const words = requireSendable(sizesIn.reduce((sum, size) => sum + size)) / 4;
      if (words > this.incoming.length) this.incoming = new Int32Array(2 * words);
      const received = this.incoming.subarray(0, words);
      mpi.allToAllOf(this.outgoing.subarray(0, total), sizesOut, received, sizesIn);
      receive(received);
    }
    for (const outbox of outboxes) outbox.length = 0;
    return union & ~HAS_STATES;
  }
}

function requireSendable(bytes: number): number {
  if (bytes > MAX_BYTES) throw new LostWorker('a message is larger than the 2 GB that MPI can carry');
  return bytes;
}

/** The other ranks, as the coordinator's pool. They are running already, so a small search can repay sharing. */
export function rankPool(): WorkerPool {
  const transport = new MpiTransport(new Mpi());
  replicateSharedLists();
  return { threshold: 5000, isRemote: true, transport: () => transport };
}
