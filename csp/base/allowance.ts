/** Limits on work that go by counts, so that what is given up is the same on every machine. */

/** A unit is one transition between packed states. One that is worked out from terms costs this many. */
export const TERM_COST = 16;
/** What it costs where the time of two engines is weighed, with its tabulation and its share of the garbage. */
export const ROW_COST = 200;

/** Thrown when the work at hand has used its allowance. */
export class Overspent {}

export class Allowance {
  spent = 0;

  constructor(public limit = Infinity) {}
}

let current = new Allowance();

export function spend(work: number): void {
  if ((current.spent += work) > current.limit) throw new Overspent();
}

/** What is spent inside is not charged to an outer allowance, which would then depend on what is cached. */
export function charging<T>(allowance: Allowance, work: () => T): T {
  const outer = current;
  current = allowance;
  try {
    return work();
  } finally {
    current = outer;
  }
}
