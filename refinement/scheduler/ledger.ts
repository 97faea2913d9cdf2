/** What is known of one piece of work while it runs: its accounts, its verdict so far, and what may be growing. */
import { getHeapStatistics } from 'node:v8';
import type { Budget } from '../budget/budget.js';
import type { Suspects, UnfinishedCompression } from '../budget/growth.js';
import { compressionUnderWay } from '../budget/under-way.js';
import { Account } from './account.js';
import { type Engine, NO_SEARCH, type Statistics } from './task.js';

export interface Progress {
  readonly states: number;
  readonly transitions: number;
  /** How many steps from the start the search has got. */
  readonly depth: number;
  readonly engine: Engine;
  /** Set once the claim is known to be false, while its counterexample is rebuilt. */
  readonly refuted?: true;
  /** Set once the claim is known to hold, while the check looks for signs that the pass is vacuous. */
  readonly proved?: true;
  readonly seconds: number;
  /** Resident bytes of the whole process. */
  readonly memory: number;
  /** The compression that is being built, if any. */
  readonly compression?: Compressing;
}

export interface Compressing {
  /** The compression as the user would write it, cut short. */
  readonly name: string;
  /** A compression lists the states of its operand, and then reduces them. */
  readonly stage: 'listing' | 'reducing';
  /** How many states of the operand have been found. */
  readonly states: number;
}

/** The extra time for rebuilding a counterexample. It must end before the session stops the thread. */
const GRACE_MS = 1000;
/** The part of the memory beyond which one step might take the rest. */
const SCARCE = 0.4;
const REPORT_EVERY_MS = 100;

export class Ledger {
  readonly root = new Account('');
  readonly suspects: Suspects = { searches: [] };
  /** Whether the work was stopped midway, so that its thread must not be used again. */
  cutOff = false;
  /** Whether the work was stopped for want of stack. */
  overflowed = false;
  /** Whether the work was stopped for want of memory. */
  ranShort = false;
  /** Whether the claim is known to be false. */
  isRefuted = false;
  /** The statistics of the proof, once the claim is known to hold. */
  proof?: Statistics;
  private reported = performance.now();

  constructor(
    readonly budget: Budget,
    private readonly report?: (progress: Progress, notes?: string[]) => void,
  ) {}

  /** The statistics of the proof, or else of the search that has got furthest. */
  get statistics(): Statistics {
    return this.proof ?? this.root.furthest ?? NO_SEARCH;
  }

  /** Keeps to the budget, and reports progress now and then. */
  readonly look = (): void => {
    this.budget.enforce(this.isRefuted ? GRACE_MS : 0);
    if (!this.report || performance.now() - this.reported < REPORT_EVERY_MS) return;
    this.reported = performance.now();
    this.report(this.progress());
  };

  /** Records that the claim is false. The session hears of it at once, in case this thread has to be stopped. */
  readonly refute = (): void => {
    if (this.isRefuted) return;
    this.isRefuted = true;
    this.report?.(this.progress());
  };

  /** Records that the claim holds. The session hears of it at once, in case this thread has to be stopped. */
  prove(statistics: Statistics): void {
    this.proof = statistics;
    this.report?.(this.progress());
  }

  /** A ledger for a check that the claim needs to pass. Its proof is no proof of the claim. */
  forPart(onRefuted: () => void): Ledger {
    return Object.assign(new Ledger(this.budget), { look: this.look, refute: onRefuted });
  }

  /** Memory can run out in one step, and then this thread is stopped. So once it is scarce, the session gets notes ahead. */
  forewarn(notes: (compression?: UnfinishedCompression) => string[]): void {
    if (!this.report) return;
    const heap = getHeapStatistics();
    const used = Math.max(
      process.memoryUsage.rss() / this.budget.maxMemory,
      heap.used_heap_size / heap.heap_size_limit,
    );
    if (used > SCARCE) this.report(this.progress(), notes(compressionUnderWay()));
  }

  private progress(): Progress {
    const { states, transitions, depth, engine } = this.statistics;
    const compression = compressionUnderWay();
    return {
      states,
      transitions,
      depth,
      engine,
      seconds: this.budget.seconds,
      memory: process.memoryUsage.rss(),
      ...(compression && {
        compression: { name: compression.name, stage: compression.stage, states: compression.states },
      }),
      ...(this.isRefuted && { refuted: true }),
      ...(this.proof && { proved: true }),
    };
  }
}
