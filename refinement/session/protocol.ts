/** What passes between a session and its checker's thread. */
import type { Endpoint } from '../explicit/sharing/threads.js';
import type { Limits, Progress } from '../lts/budget/budget.js';
import type { EngineChoice } from '../strategy/resources.js';
import type { Checker } from './checker.js';

export type Method = keyof Checker;
export type Arguments<M extends Method> =
  Parameters<Checker[M]> extends [unknown, ...infer Rest] ? Rest : never;

export interface SearchOptions extends Limits {
  /** Search threads. The default is the cores that the process may use. */
  readonly workers?: number;
  /** False keeps to the plain operational semantics, so that the counts are the true ones. */
  readonly reductions?: boolean;
  /** The default, `auto`, shares the work between the two. Without reductions it means `explicit`. */
  readonly engine?: EngineChoice;
}

export interface Request {
  readonly method: Method;
  readonly args: unknown[];
  readonly options: SearchOptions;
  /** Whether this process leads an MPI job, whose other ranks stand in for search threads. */
  readonly leadsRanks: boolean;
  /** What an earlier try at this call took, which counts against its time budget. */
  readonly spentMs: number;
}

export interface Outcome {
  readonly answer: unknown;
  /** A thread is spent once work was cut off midway, since its caches may then be half written. */
  readonly spent: boolean;
  /** Whether a larger stack might give another answer. */
  readonly overflowed: boolean;
}

/** @internal It would bring Node's types into the public declarations. */
export type Reply =
  | { progress: Progress; readonly notes?: string[] }
  /** Asks for a search thread to be started. */
  | { endpoint: Endpoint }
  | Outcome;
