/** The limits on one assertion: states, memory and time. */
import { getHeapStatistics } from 'node:v8';
import { plural, showBytes } from '../../csp/base/diagnostic.js';
import { Halt, interruption, timeHalt } from './halt.js';
import { defaultMemory } from './machine.js';
import { HeapWatch } from './memory.js';

export interface Limits {
  readonly maxStates?: number;
  /** The memory budget in bytes, for the whole process. The default is most of what the machine has free. */
  readonly maxMemory?: number;
  /** The time budget in seconds. */
  readonly timeout?: number;
}

const MEASURE_EVERY_MS = 4;

export class Budget {
  readonly maxStates: number;
  readonly maxMemory: number;
  private readonly timeout: number;
  private readonly heap: HeapWatch;
  private readonly started: number;
  private measured = performance.now();

  constructor(
    limits: Limits = {},
    private readonly isCancelled: () => boolean = () => false,
    /** The time that an earlier run of the same call took, before its thread was replaced. */
    spentMs = 0,
  ) {
    this.started = this.measured - spentMs;
    this.maxStates = limits.maxStates ?? Infinity;
    this.maxMemory = limits.maxMemory ?? defaultMemory();
    this.timeout = limits.timeout ?? Infinity;
    this.heap = new HeapWatch(this.maxMemory);
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Throws a `Halt` if the time or the memory has run out. Cheap enough to call every few microseconds. */
  enforce(graceMs = 0): void {
    const now = performance.now();
    if (this.isCancelled()) throw interruption();
    if (now - this.started > this.timeout * 1000 + graceMs) throw timeHalt(this.timeout);
    if (now - this.measured < MEASURE_EVERY_MS) return;
    this.measured = now;
    this.heap.look();
    const heap = getHeapStatistics();
    if (heap.used_heap_size > 0.8 * heap.heap_size_limit) {
      throw new Halt(
        `the states of the components filled ${showBytes(heap.used_heap_size)}, so one of them may be infinite`,
      );
    }
  }

  /** Throws a `Halt` if one search may not have so many states. */
  readonly requireStates = (count: number): void => {
    if (count > this.maxStates)
      throw new Halt(`the budget of ${plural(this.maxStates, 'state')} ran out`, 'states');
  };
}
