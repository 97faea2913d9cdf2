/**
 * How the members of a search talk. One thread, several threads and several machines run the same algorithm,
 * and differ only in this. Every member must make the same calls in the same order.
 */
import type { IntList } from '../lts/int-list.js';

export interface Link {
  /** Member 0 leads: it alone has the evaluator. */
  readonly rank: number;
  readonly size: number;
  /** How many members share this process's memory. */
  readonly peers: number;
  /** Gives every member the leader's message. */
  share<T>(message?: T): T;
  /** Gives the leader every member's report. */
  gather<T>(report: T): T[];
  /** Empties each outbox into its member's `receive`, and answers the union of everyone's flags. */
  swap(
    outboxes: readonly IntList[],
    flags: number,
    receive: (words: Int32Array) => void,
    unit: number,
  ): number;
}

/** Members that a search can take on. */
export interface Team {
  /** How many states make it worth sharing a search. */
  readonly threshold: number;
  /** Whether they are other processes, which the report should then speak of. */
  readonly isRemote?: boolean;
  link(): Link;
}

/** One member's part in a finished search. */
export interface Share {
  readonly states: number;
  /** Of states sent to other members. */
  readonly bytes: number;
}

export const SOLO: Link = {
  rank: 0,
  size: 1,
  peers: 1,
  share: (message) => message!,
  gather: (report) => [report],
  swap: (_, flags) => flags,
};

/** A member has died, so states have been lost, and there can be no verdict. */
export class LostMember extends Error {}
