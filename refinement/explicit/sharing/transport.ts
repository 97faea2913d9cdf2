/**
 * How the workers of a search talk. One thread, several threads and several machines run the same algorithm,
 * and differ only in this. Every worker must make the same calls in the same order.
 */
import type { IntList } from '../../lts/int-list.js';

export interface Transport {
  /** This worker's number. Worker 0 leads: it alone has the evaluator. */
  readonly rank: number;
  readonly size: number;
  /** How many workers share this process's memory. */
  readonly peers: number;
  /** Gives every worker the coordinator's message. Any tables in it are those of the search with this number. */
  share<T>(message?: T, search?: number): T;
  /** Frees this worker's copy of the tables of a search. */
  forget?(search: number): void;
  /** Gives the coordinator every worker's report. */
  gather<T>(report: T): T[];
  /** Empties each outbox into its worker's `receive`, and answers the union of everyone's flags. */
  swap(
    outboxes: readonly IntList[],
    flags: number,
    receive: (words: Int32Array) => void,
    unit: number,
  ): number;
}

/** Workers that a search can take on. */
export interface WorkerPool {
  /** How many states make it worth sharing a search. */
  readonly threshold: number;
  /** Whether the workers are other processes, which the report should then speak of. */
  readonly isRemote?: boolean;
  transport(): Transport;
}

export const SOLO: Transport = {
  rank: 0,
  size: 1,
  peers: 1,
  share: (message) => message!,
  gather: (report) => [report],
  swap: (_, flags) => flags,
};
