/** The transport between threads: mailboxes and a barrier in shared memory, and message ports for the rest. */
import { MessageChannel, Worker, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { LostWorker } from '../../budget/halt.js';
import { MB, addressSpaceLeft } from '../../budget/machine.js';
import { spareMemory } from '../../budget/memory.js';
import type { IntList } from '../../lts/int-list.js';
import { SOLO, type Transport, type WorkerPool } from './transport.js';

export interface Endpoint {
  readonly rank: number;
  readonly size: number;
  readonly memory: SharedArrayBuffer;
  /** The coordinator has a port to each of the others. The others have one each. */
  readonly ports: MessagePort[];
}

const ARRIVED = 0;
const GENERATION = 16;
const LOST = 32;
const HEADER = 48;
/** A mailbox starts with its sender's flags and its length. */
const FLAGS = 0;
const LENGTH = 1;
const CONTENTS = 2;
const LEFT_OVER = 1 << 30;
const SPINS = 40_000;
/** The limits of a search thread. Left to itself, V8 reserves 512 MB of address space for each thread's code. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 4, codeRangeSizeMb: 32 };
/** What a thread costs before it holds any states. The C library maps a 64 MB arena for each. */
const THREAD_RESIDENT = 16 * MB;
const THREAD_MAPPED = 128 * MB;

const mailboxWords = (size: number): number => Math.max(2048, Math.floor(2 ** 19 / size ** 2));

export class ThreadTransport implements Transport {
  readonly rank: number;
  readonly size: number;
  readonly peers: number;
  private readonly cells: Int32Array;
  private readonly ports: MessagePort[];
  /** Which set of mailboxes is in use. There are two, used in turn, so that one barrier a round is enough. */
  private turn = 0;

  constructor({ rank, size, memory, ports }: Endpoint) {
    this.rank = rank;
    this.size = size;
    this.peers = size;
    this.ports = ports;
    this.cells = new Int32Array(memory);
  }

  share<T>(message?: T): T {
    if (this.rank === 0) for (const port of this.ports) port.postMessage(message);
    this.barrier();
    return this.rank === 0 ? message! : (receiveMessageOnPort(this.ports[0])!.message as T);
  }

  gather<T>(report: T): T[] {
    if (this.rank > 0) this.ports[0].postMessage(report);
    this.barrier();
    return this.rank > 0
      ? []
      : [report, ...this.ports.map((port) => receiveMessageOnPort(port)!.message as T)];
  }

  swap(
    outboxes: readonly IntList[],
    flags: number,
    receive: (words: Int32Array) => void,
    unit: number,
  ): number {
    const { cells, rank, size } = this;
    const room = mailboxWords(size) - CONTENTS;
    const most = room - (room % unit);
    if (most === 0)
      throw new LostWorker('a state is too wide to pass between this many threads: use fewer --workers');
    let union = LEFT_OVER;
    for (let sent = 0; union & LEFT_OVER; sent += most, this.turn ^= 1) {
      const leftOver = outboxes.some(({ length }) => length > sent + most) ? LEFT_OVER : 0;
      for (let to = 0; to < size; to++) {
        const box = this.mailbox(rank, to);
        const words = outboxes[to].view().subarray(sent, sent + most);
        cells[box + FLAGS] = flags | leftOver;
        cells[box + LENGTH] = words.length;
        cells.set(words, box + CONTENTS);
      }
      this.barrier();
      union = 0;
      for (let from = 0; from < size; from++) {
        const box = this.mailbox(from, rank);
        union |= cells[box + FLAGS];
        if (cells[box + LENGTH] > 0)
          receive(cells.subarray(box + CONTENTS, box + CONTENTS + cells[box + LENGTH]));
      }
    }
    for (const outbox of outboxes) outbox.length = 0;
    return union;
  }

  private mailbox(from: number, to: number): number {
    return HEADER + ((this.turn * this.size + from) * this.size + to) * mailboxWords(this.size);
  }

  private barrier(): void {
    const { cells } = this;
    const generation = Atomics.load(cells, GENERATION);
    if (Atomics.add(cells, ARRIVED, 1) === this.size - 1) {
      Atomics.store(cells, ARRIVED, 0);
      Atomics.add(cells, GENERATION, 1);
      Atomics.notify(cells, GENERATION);
    }
    for (
      let spins = 0;
      Atomics.load(cells, GENERATION) === generation && Atomics.load(cells, LOST) === 0;
      spins++
    ) {
      if (spins > SPINS) Atomics.wait(cells, GENERATION, generation);
    }
    if (Atomics.load(cells, LOST) !== 0)
      throw new LostWorker('a search thread died or could not start, so there is no verdict');
  }
}

/** Wakes every worker with the news that one is gone. */
export function declareLost({ memory }: Endpoint): void {
  const cells = new Int32Array(memory);
  Atomics.store(cells, LOST, 1);
  Atomics.add(cells, GENERATION, 1);
  Atomics.notify(cells, GENERATION);
}

/** Starts a thread for an endpoint. Only a thread whose event loop runs can notice a death, and the coordinator's does not. */
export function startThread(endpoint: Endpoint): Worker | undefined {
  let thread: Worker;
  try {
    thread = new Worker(new URL('./search-thread.js', import.meta.url), {
      workerData: endpoint,
      transferList: endpoint.ports,
      resourceLimits: RESOURCE_LIMITS,
      execArgv: [],
    });
  } catch (error) {
    if (!isRefusedThread(error)) throw error;
    declareLost(endpoint);
    return undefined;
  }
  thread
    .on('error', () => declareLost(endpoint))
    .on('exit', () => declareLost(endpoint))
    .unref();
  return thread;
}

export function isRefusedThread(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_WORKER_INIT_FAILED';
}

/** How many more threads fit, if at least half of what is left is to be kept for the states. */
function affordableThreads(): number {
  return Math.floor(Math.min(spareMemory() / THREAD_RESIDENT, addressSpaceLeft() / THREAD_MAPPED) / 2);
}

/**
 * A pool of threads, started when a search first grows large, and smaller than wanted if memory is short.
 * `spawn` must have `startThread` called on each endpoint.
 */
export function threadPool(wanted: number, spawn: (endpoint: Endpoint) => void): WorkerPool {
  let transport: Transport | undefined;
  const start = (): Transport => {
    const size = Math.min(wanted, 1 + Math.max(0, affordableThreads()));
    if (size === 1) return SOLO;
    const memory = new SharedArrayBuffer(4 * (HEADER + 2 * size ** 2 * mailboxWords(size)));
    const channels = Array.from({ length: size - 1 }, () => new MessageChannel());
    channels.forEach(({ port2 }, i) => spawn({ rank: i + 1, size, memory, ports: [port2] }));
    return new ThreadTransport({ rank: 0, size, memory, ports: channels.map(({ port1 }) => port1) });
  };
  return {
    get threshold() {
      return transport === SOLO ? Infinity : 100_000;
    },
    transport: () => (transport ??= start()),
  };
}
