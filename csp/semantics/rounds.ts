/**
 * A compression may cost far more than it saves. So each has an allowance of work, and is left out if it needs more.
 * The allowance grows from one round to the next. Terms remember what they settle to, so each round needs its own.
 */
import { threshold } from '../base/tuning.js';
import type { Process } from './process.js';

const FIRST_ALLOWANCE = threshold('search: first allowance of a compression', 400_000, [20, 150]);
const GROWTH = 8;

/** In this round there is no allowance. */
export const LAST_ROUND = 3;

/** For each round, how often it has left out compressions. */
const spoilt = new Array<number>(LAST_ROUND).fill(0);

export class Round {
  /** Keeps its compressions apart from equal terms of other rounds, even those that name no definition. */
  readonly mark: string;
  readonly allowance: number;
  /** The compressions that have been left out, as the user would write them. */
  readonly omitted: string[] = [];
  /** Their operands. */
  readonly tooLarge = new Set<Process>();

  constructor(
    readonly number: number,
    private readonly onOmission?: () => void,
  ) {
    this.allowance = number < LAST_ROUND ? FIRST_ALLOWANCE.value * GROWTH ** number : Infinity;
    this.mark = number < LAST_ROUND ? ` ${number} ${spoilt[number]}` : '';
  }

  omit(compression: string, operand: Process): void {
    if (this.omitted.push(compression) === 1) spoilt[this.number]++;
    this.tooLarge.add(operand);
    this.onOmission?.();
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
