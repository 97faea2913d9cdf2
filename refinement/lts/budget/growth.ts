/** Running figures from which to tell what grew, should a budget run out. They hold on to no table. */
import type { Process } from '../../../csp/semantics/process.js';

const FIRST_MILESTONE = 1000;

let listener: (() => void) | undefined;

/** Calls back each time that a large component has grown by a quarter. */
export function hearingGrowth<T>(hear: () => void, work: () => T): T {
  const outer = listener;
  listener = hear;
  try {
    return work();
  } finally {
    listener = outer;
  }
}

/** Of one network. */
export class Growth {
  components = 1;
  /** How many states its largest component has shown. */
  most = 0;
  /** How many of those were tabulated ahead of the search, which may never reach them. */
  ahead = 0;
  /** That component's first state, one from far nearer the start than the end, and its newest. */
  first?: Process;
  early?: Process;
  late?: Process;
  /** A process that has started networks within networks of its own. */
  recursion?: Process;
  /** The state whose transitions are being worked out. */
  evaluating?: Process;
  private milestone = FIRST_MILESTONE;

  /** Its largest component has a new state. The evaluator must be free for use. */
  record(most: number, first: Process, early: Process, late: Process): void {
    this.most = most;
    this.first = first;
    this.early = early;
    this.late = late;
    if (most < this.milestone) return;
    this.milestone = 1.25 * most;
    listener?.();
  }
}

/** Of one check. */
export interface Suspects {
  /** One for each search of the whole process. */
  readonly searches: Growth[];
  specification?: {
    readonly growth: Growth;
    readonly states: () => number;
    readonly normalStates?: () => number;
  };
  /** What else a state of the search holds, as in "the specification". */
  companion?: string;
  /** Set if the check counts traces, and not states. */
  countsTraces?: boolean;
}

/** A compression that is being built. */
export interface Unfinished {
  readonly name: string;
  stage: 'listing' | 'reducing';
  states: number;
  /** Of its operand. */
  growth?: Growth;
}
