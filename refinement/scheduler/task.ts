/**
 * Every engine and proof method is a task: a generator that yields when its turn is over, and returns its answer. Tasks
 * are composed with `yield*`, and `portfolio.ts` runs several side by side. Hot loops stay in plain functions.
 */
import type { Halt } from '../budget/halt.js';

export type Task<T> = Generator<void, T, void>;

export type Engine = 'explicit' | 'symbolic';

/** One worker's part in a finished search. */
export interface WorkerShare {
  readonly states: number;
  /** The bytes of the states that it sent to other workers. */
  readonly bytes: number;
}

/** A set whose permutations a search has taken to make no difference. */
export interface PermutedSet {
  readonly name: string;
  readonly size: number;
}

/** How large a search was, or has become so far. */
export interface Statistics {
  readonly engine: Engine;
  readonly states: number;
  /** The symbolic engine's count, which `states` may only be near to. */
  readonly exactStates?: bigint;
  readonly transitions: number;
  /** How many steps from the start the search has got. */
  readonly depth: number;
  /** How the states were shared between workers. */
  readonly shares?: readonly WorkerShare[];
  /** Whether the coordinator had to gather the workers' states to look for divergence. */
  readonly isGathered?: boolean;
  readonly symmetry?: readonly PermutedSet[];
}

export const NO_SEARCH: Statistics = { engine: 'explicit', states: 0, transitions: 0, depth: 0 };

/** The statistics of several searches that make one proof. */
export function totalOf(searches: readonly Statistics[]): Statistics {
  const sum = (name: 'states' | 'transitions'): number =>
    Math.min(
      searches.reduce((total, each) => total + each[name], 0),
      Number.MAX_VALUE,
    );
  return {
    ...NO_SEARCH,
    ...searches[0],
    engine: searches.some(({ engine }) => engine === 'symbolic') ? 'symbolic' : 'explicit',
    states: sum('states'),
    exactStates: searches.reduce((total, each) => total + (each.exactStates ?? BigInt(each.states)), 0n),
    transitions: sum('transitions'),
  };
}

export interface Holds<Evidence> {
  readonly kind: 'holds';
  readonly evidence: Evidence;
  readonly statistics: Statistics;
}

export interface Fails<Refutation> {
  readonly kind: 'fails';
  readonly refutation: Refutation;
  readonly statistics: Statistics;
}

/** A method cannot answer. Code that is deep within a task may throw this, and the portfolio takes it as the answer. */
export class Declined {
  readonly kind = 'declined';

  constructor(
    /** Why the method cannot answer, as a clause that can follow "since". */
    readonly reason: string,
    /** The budget that stopped the method, if one did. */
    readonly halt?: Halt,
  ) {}
}

export type Answer<Evidence, Refutation> = Holds<Evidence> | Fails<Refutation> | Declined;

export function holds<Evidence>(evidence: Evidence, statistics: Statistics): Holds<Evidence> {
  return { kind: 'holds', evidence, statistics };
}

export function fails<Refutation>(refutation: Refutation, statistics: Statistics): Fails<Refutation> {
  return { kind: 'fails', refutation, statistics };
}
