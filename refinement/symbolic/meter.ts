import { spend } from '../../csp/base/allowance.js';
import { threshold } from '../../csp/base/tuning.js';

const BETWEEN_TICKS = threshold('symbolic: work between ticks', 300_000, [1, 50]);

/** Counts work, in the units of `allowance.ts`. Every choice goes by this count, so none depends on the clock. */
export class Meter {
  work = 0;
  private ticked = 0;
  readonly interval = BETWEEN_TICKS.value;

  /** `tick` is called every few milliseconds of work, and may throw. */
  constructor(private readonly tick: () => void) {}

  charge(work: number): void {
    if ((this.work += work) - this.ticked < this.interval) return;
    const unspent = this.work - this.ticked;
    this.ticked = this.work;
    spend(unspent);
    this.tick();
  }
}
