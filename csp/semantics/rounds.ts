/**
 * A compression may cost far more than it saves. So each has an allowance of work, and is left out if it needs more.
 * The allowance grows from one round to the next. Terms remember what they settle to, so each round needs its own.
 */
import { threshold } from '../base/tuning.js';
import type { Process } from './process.js';

const FIRST_ALLOWANCE = threshold('search: first allowance of a compression', 3_000_000, [300, 3000]);
const GROWTH = 8;

/** In this round there is no allowance. */
export const LAST_ROUND = 3;
/** A round that stands alone. It has no allowance, and compresses each operand just as it is written. */
export const PLAIN_ROUND = 4;

/** For each round, how often it has left out compressions. */
const spoilt = new Array<number>(PLAIN_ROUND).fill(0);

export function allowanceOf(round: number): number {
  return round < LAST_ROUND ? FIRST_ALLOWANCE.value * GROWTH ** round : Infinity;
}

export class Round {
  /** Keeps its compressions apart from equal terms of other rounds, even those that name no definition. */
  readonly mark: string;
  readonly allowance: number;
  /** The compressions that have been left out, as the user would write them. */
  readonly omitted: string[] = [];
  /** The operands of the compressions that have been left out. */
  readonly tooLarge = new Set<Process>();
  /** The most work that a finished compression has taken. */
  costliest = 0;

  constructor(
    readonly number: number,
    /** For each compression that an assertion of the script has left out, the largest allowance that was too small. */
    private readonly overruns: Map<string, number>,
    private readonly onFirstOmission?: (compression: string) => void,
  ) {
    this.allowance = allowanceOf(number);
    this.mark = number < PLAIN_ROUND ? ` ${number} ${spoilt[number]}` : '';
  }

  /** Whether a compression is known to need more than the allowance. */
  cannotAfford(compression: string): boolean {
    return this.overruns.get(compression)! >= this.allowance;
  }

  omit(compression: string, operand: Process): void {
    this.tooLarge.add(operand);
    this.overruns.set(compression, Math.max(this.allowance, this.overruns.get(compression) ?? 0));
    if (this.omitted.push(compression) > 1) return;
    spoilt[this.number]++;
    this.onFirstOmission?.(compression);
  }
}

let current: Round | undefined;

export function currentRound(): Round | undefined {
  return current;
}

export function during<T>(round: Round, work: () => T): T {
  const outer = current;
  current = round;
  try {
    return work();
  } finally {
    current = outer;
  }
}
