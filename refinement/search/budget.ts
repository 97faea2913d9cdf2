/** What one assertion may spend, and the running figures that progress reports show. */
import { freemem, totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { plural, showBytes } from '../../csp/diagnostic.js';
import type { Share } from './link.js';

export interface Limits {
  readonly maxStates?: number;
  /** Bytes, for the whole process. The default is most of what the machine has free. */
  readonly maxMemory?: number;
  /** Seconds. */
  readonly timeout?: number;
}

export interface Progress {
  readonly states: number;
  readonly transitions: number;
  /** How many steps from the start the search has got. */
  readonly depth: number;
  readonly seconds: number;
  /** Resident bytes of the whole process. */
  readonly memory: number;
}

/** Thrown to end a check early. The verdict is then inconclusive, for this reason. */
export class Halt {
  constructor(readonly reason: string) {}

  /** Treats a failed allocation as a halt, and rethrows anything else. */
  static from(error: unknown): Halt {
    if (error instanceof Halt) return error;
    const exhausted =
      error instanceof RangeError &&
      /alloc|maximum size|Invalid (typed )?(array|string)( buffer)? length/i.test(error.message);
    if (exhausted) return new Halt('a table grew larger than this machine or Node allows');
    throw error;
  }
}

const REPORT_EVERY_MS = 100;

export function defaultMemory(): number {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.floor(0.85 * Math.min(machine, Math.max(freemem() + process.memoryUsage.rss(), machine / 4)));
}

export function memoryHalt(bytes: number): Halt {
  return new Halt(`the memory budget of ${showBytes(bytes)} ran out`);
}

export class Budget {
  states = 0;
  transitions = 0;
  depth = 0;
  /** How the latest search was shared, and whether the leader had to gather its states to look for divergence. */
  shares?: Share[];
  gathered = false;
  /** Whether the work was stopped midway. */
  cutOff = false;
  readonly maxStates: number;
  readonly maxMemory: number;
  private readonly started = performance.now();
  private measured = this.started;
  private reported = this.started;

  constructor(
    private readonly limits: Limits = {},
    private readonly isCancelled: () => boolean = () => false,
    private readonly report?: (progress: Progress) => void,
  ) {
    this.maxStates = limits.maxStates ?? Infinity;
    this.maxMemory = limits.maxMemory ?? defaultMemory();
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Throws a `Halt` if the time or the memory has run out. Cheap enough to call every few microseconds. */
  readonly look = (): void => {
    const now = performance.now();
    const { timeout = Infinity } = this.limits;
    if (this.isCancelled()) throw new Halt('interrupted');
    if (now - this.started > timeout * 1000) throw new Halt(`the time budget of ${timeout} s ran out`);
    if (now - this.measured < 10) return;
    this.measured = now;
    const memory = process.memoryUsage.rss();
    const heap = getHeapStatistics();
    if (memory > this.maxMemory) throw memoryHalt(this.maxMemory);
    if (heap.used_heap_size > 0.8 * heap.heap_size_limit) {
      throw new Halt(
        `the states of the components filled ${showBytes(heap.used_heap_size)}, so one of them may be infinite`,
      );
    }
    if (now - this.reported < REPORT_EVERY_MS) return;
    this.reported = now;
    const { states, transitions, depth, seconds } = this;
    this.report?.({ states, transitions, depth, seconds, memory });
  };

  readonly requireStates = (count: number): void => {
    if (count > this.maxStates) throw new Halt(`the budget of ${plural(this.maxStates, 'state')} ran out`);
  };
}
