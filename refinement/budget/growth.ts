/** Running figures from which to tell what grew, should a budget run out. They hold on to no table. */
import type { Process } from '../../csp/semantics/process.js';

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

/** How the components of one network have grown. */
export class Growth {
  components = 1;
  /** How many states the largest component has shown. */
  most = 0;
  /** How many of the largest component's states were tabulated ahead of the search, which may never reach them. */
  ahead = 0;
  /** The states of the largest component that the search has reached: the first, then ever more sparsely, and the newest. */
  samples: readonly Process[] = [];
  /** A process that has started networks within networks of its own. */
  recursion?: Process;
  /** The reached state whose transitions are being worked out. */
  evaluating?: Process;
  private milestone = FIRST_MILESTONE;

  /** Notes that a component has more states than any other. The evaluator must be free for use. */
  record(most: number, samples: readonly Process[]): void {
    this.most = most;
    this.samples = samples;
    if (most < this.milestone) return;
    this.milestone = 1.25 * most;
    listener?.();
  }
}

/** What may have grown during one check. */
export interface Suspects {
  /** The growth in each search of the whole process. */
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
export interface UnfinishedCompression {
  readonly name: string;
  stage: 'listing' | 'reducing';
  states: number;
  /** The growth of the compression's operand. */
  growth?: Growth;
}
