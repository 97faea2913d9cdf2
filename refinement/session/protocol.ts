/** What passes between a session and its checker's thread. */
import type { Endpoint } from '../explicit/sharing/threads.js';
import type { Limits } from '../budget/budget.js';
import type { Halt, Limit } from '../budget/halt.js';
import type { Progress } from '../scheduler/ledger.js';
import type { EngineChoice } from '../strategy/resources.js';
import type { Checker } from './checker.js';

export type CheckerMethod = keyof Checker;
export type Arguments<M extends CheckerMethod> =
  Parameters<Checker[M]> extends [unknown, ...infer Rest] ? Rest : [];

export interface SearchOptions extends Limits {
  /** How many threads may search. The default is the cores that the process may use. */
  readonly workers?: number;
  /** Whether to reduce the search. False keeps to the plain operational semantics, so that the counts are the true ones. */
  readonly reductions?: boolean;
  /** Which engine searches. The default, `auto`, shares the work between both. Without reductions it means `explicit`. */
  readonly engine?: EngineChoice;
}

export interface CallOptions extends SearchOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** The thread had to be stopped from outside. */
export class Stopped extends Error {
  readonly limit: Limit;

  constructor(
    { reason, limit }: Halt,
    readonly progress?: Progress,
    /** What the thread last said had grown. */
    readonly notes?: string[],
    /** How long the call had run, which may be well past its last report of progress. */
    readonly seconds = 0,
  ) {
    super(reason);
    this.limit = limit;
  }
}

export interface Request {
  readonly method: CheckerMethod;
  readonly args: unknown[];
  readonly options: SearchOptions;
  /** Whether this process leads an MPI job, whose other ranks stand in for search threads. */
  readonly leadsRanks: boolean;
  /** The time that this call took in an earlier thread, which counts against its time budget. */
  readonly spentMs: number;
}

/** How a call ended. Its answer comes by a port of its own. */
export interface CallOutcome {
  /** Whether work was cut off midway. The thread is then spent, since its caches may then be half written. */
  readonly spent: boolean;
  /** Whether a larger stack might give another answer. */
  readonly overflowed: boolean;
  /** Whether more memory might give another answer. */
  readonly ranShort: boolean;
}

/** What a checker's thread tells its session. @internal It would bring Node's types into the public declarations. */
export type Reply =
  | { progress: Progress; readonly notes?: string[] }
  /** Asks for a search thread to be started. */
  | { endpoint: Endpoint }
  | CallOutcome;
