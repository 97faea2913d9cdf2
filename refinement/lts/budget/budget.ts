/** What one assertion may spend, and the running figures that progress reports show. */
import { getHeapStatistics } from 'node:v8';
import { plural, showBytes } from '../../../csp/base/diagnostic.js';
import type { Suspects, Unfinished } from './growth.js';
import { Halt } from './halt.js';
import { defaultMemory } from './machine.js';
import { HeapWatch } from './memory.js';

export interface Limits {
  readonly maxStates?: number;
  /** Bytes, for the whole process. The default is most of what the machine has free. */
  readonly maxMemory?: number;
  /** Seconds. */
  readonly timeout?: number;
}

/** One worker's part in a finished search. */
export interface Share {
  readonly states: number;
  /** Of states sent to other workers. */
  readonly bytes: number;
}

export type Engine = 'explicit' | 'symbolic';

export interface Progress {
  readonly states: number;
  readonly transitions: number;
  /** How many steps from the start the search has got. */
  readonly depth: number;
  readonly engine: Engine;
  /** Set once the claim is known to be false, while its counterexample is rebuilt. */
  readonly refuted?: true;
  readonly seconds: number;
  /** Resident bytes of the whole process. */
  readonly memory: number;
  /** The compression that is being built, if any. */
  readonly compression?: Compressing;
}

export interface Compressing {
  /** As the user would write it, cut short. */
  readonly name: string;
  /** It lists the states of its operand, and then reduces them. */
  readonly stage: 'listing' | 'reducing';
  /** How many of them it has found. */
  readonly states: number;
}

let compressing: Unfinished | undefined;

/** Makes progress reports tell of a compression while it is built. */
export function reporting<T>(figures: Unfinished, work: () => T): T {
  const outer = compressing;
  compressing = figures;
  try {
    return work();
  } catch (error) {
    if (error instanceof Halt) error.compression ??= figures;
    throw error;
  } finally {
    compressing = outer;
  }
}

export type Figures = Pick<Budget, 'states' | 'exactStates' | 'transitions' | 'depth' | 'engine' | 'shares'>;

export class OutOfStates extends Halt {}

/** The extra time for rebuilding a counterexample. It must end before the session stops the thread. */
const GRACE_MS = 1000;
/** The part of the memory beyond which one step might take the rest. */
const SCARCE = 0.4;
const MEASURE_EVERY_MS = 4;
const REPORT_EVERY_MS = 100;

export class Budget {
  states = 0;
  transitions = 0;
  depth = 0;
  /** The engine whose figures those are. */
  engine: Engine = 'explicit';
  /** The symbolic engine's count, which `states` may only be near to. */
  exactStates = 0n;
  /** How the latest search was shared, and whether the coordinator had to gather its states to look for divergence. */
  shares?: Share[];
  gathered = false;
  /** Whether the work was stopped midway. */
  cutOff = false;
  /** Whether that was for want of stack. */
  overflowed = false;
  /** Whether the claim is known to be false. */
  isRefuted = false;
  /** The most states that one of its searches has been seen to have. */
  peak = 0;
  suspects: Suspects = { searches: [] };
  readonly maxStates: number;
  readonly maxMemory: number;
  private readonly heap: HeapWatch;
  private readonly started: number;
  private measured = performance.now();
  private reported = this.measured;

  constructor(
    private readonly limits: Limits = {},
    private readonly isCancelled: () => boolean = () => false,
    private readonly report?: (progress: Progress, notes?: string[]) => void,
    /** What an earlier try at the same work took. */
    spentMs = 0,
  ) {
    this.started = this.measured - spentMs;
    this.maxStates = limits.maxStates ?? Infinity;
    this.maxMemory = limits.maxMemory ?? defaultMemory();
    this.heap = new HeapWatch(this.maxMemory);
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** The figures of the latest search. */
  get figures(): Figures {
    const { states, exactStates, transitions, depth, engine, shares } = this;
    return { states, exactStates, transitions, depth, engine, shares };
  }

  set figures(figures: Figures) {
    Object.assign(this, figures);
  }

  get hasTime(): boolean {
    return !this.isCancelled() && this.seconds <= (this.limits.timeout ?? Infinity);
  }

  /** Throws a `Halt` if the time or the memory has run out. Cheap enough to call every few microseconds. */
  readonly look = (): void => {
    const now = performance.now();
    if (this.states > this.peak) this.peak = this.states;
    const { timeout = Infinity } = this.limits;
    if (this.isCancelled()) throw new Halt('interrupted');
    if (now - this.started > timeout * 1000 + (this.isRefuted ? GRACE_MS : 0))
      throw new Halt(`the time budget of ${timeout} s ran out`);
    if (now - this.measured < MEASURE_EVERY_MS) return;
    this.measured = now;
    this.heap.look();
    const heap = getHeapStatistics();
    if (heap.used_heap_size > 0.8 * heap.heap_size_limit) {
      throw new Halt(
        `the states of the components filled ${showBytes(heap.used_heap_size)}, so one of them may be infinite`,
      );
    }
    if (now - this.reported < REPORT_EVERY_MS) return;
    this.reported = now;
    this.report?.(this.progress());
  };

  /** The session hears of it at once, in case this thread has to be stopped. */
  refute(): void {
    this.isRefuted = true;
    this.report?.(this.progress());
  }

  /** Memory can run out in one step, and then this thread is stopped. So once it is scarce, the session gets notes ahead. */
  forewarn(notes: (compression?: Unfinished) => string[]): void {
    if (!this.report) return;
    const heap = getHeapStatistics();
    const used = Math.max(
      process.memoryUsage.rss() / this.maxMemory,
      heap.used_heap_size / heap.heap_size_limit,
    );
    if (used > SCARCE) this.report(this.progress(), notes(compressing));
  }

  private progress(): Progress {
    const { states, transitions, depth, engine, seconds } = this;
    const memory = process.memoryUsage.rss();
    return {
      states,
      transitions,
      depth,
      engine,
      seconds,
      memory,
      ...(compressing && {
        compression: { name: compressing.name, stage: compressing.stage, states: compressing.states },
      }),
      ...(this.isRefuted && { refuted: true }),
    };
  }

  readonly requireStates = (count: number): void => {
    if (count <= this.maxStates) return;
    this.peak = Math.max(this.peak, this.states);
    throw new OutOfStates(`the budget of ${plural(this.maxStates, 'state')} ran out`);
  };
}
