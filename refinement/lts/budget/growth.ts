/** Running figures from which to tell what grew, should a budget run out. They hold on to no table. */
import type { Process } from '../../../csp/semantics/process.js';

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

/** The compression that was being built when a budget ran out. */
export interface Unfinished {
  readonly name: string;
  readonly stage: 'listing' | 'reducing';
  readonly states: number;
  readonly growth?: Growth;
}
