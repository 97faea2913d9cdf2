/** Random numbers that are the same on every run. Each is a hash of how many have been drawn. */
export class Random {
  private draws: number;

  constructor(seed: number) {
    this.draws = seed * 2 ** 10;
  }

  /** A number from 0 up to, but not including, 1. */
  fraction(): number {
    let hash = Math.imul(++this.draws, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
  }

  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  among<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Some of the numbers below a bound, or all of them if there are no more. */
  subset(size: number, bound: number): Set<number> {
    const members = new Set<number>();
    while (members.size < Math.min(size, bound)) members.add(this.below(bound));
    return members;
  }
}
