/**
 * Writes rows in batches for a deep and narrow search, which would otherwise stop for one at nearly every state. The next values of a
 * component need not be those that the search takes, so a batch is earned by the plies that have passed without a stop.
 */
import { collecting } from '../../csp/base/diagnostic.js';
import { within } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { holdsParallel } from '../../csp/semantics/operation.js';
import { Slot } from '../network/slot.js';
import type { Field } from '../network/tables.js';
import { ALLOWANCES } from '../scheduler/weights.js';

const DEEP = threshold('search: depth at which a narrow search writes rows ahead', 1000, [1]);
/** A search is narrow if its average ply has fewer states than this. */
const NARROW = 8;
const LONGEST_BATCH = 2048;

const AHEAD = path('tables: rows written ahead of a narrow search');

export class ReadAhead {
  /** For each slot, the depth at which it last lacked a row. */
  private readonly stops = new Map<Slot, number>();
  /** The slots whose rows cost so much more than a stop that a batch would gain nothing. */
  private readonly costly = new Set<Slot>();

  constructor(private readonly maxStates: number) {}

  /** Hears of a row that a search of some depth and size has had to stop for. */
  after(field: Field, value: number, depth: number, states: number): void {
    if (depth < DEEP.value || states >= NARROW * depth || !(field instanceof Slot) || this.costly.has(field))
      return;
    const batch = Math.min(
      2 * (depth - (this.stops.get(field) ?? depth - 1)),
      LONGEST_BATCH,
      this.maxStates - states,
    );
    this.stops.set(field, depth);
    const write = (): void => {
      for (let next = value + 1; next <= value + batch && next < field.count; next++) {
        if (holdsParallel(field.contents[next])) return;
        AHEAD.taken++;
        // A process of one component reaches every state that it has.
        field.fill(next, field.parent !== undefined);
      }
    };
    // A fault comes up again if the search gets there.
    if (batch > 0 && !within(ALLOWANCES.rowInBatch * batch, () => collecting([], write)))
      this.costly.add(field);
  }
}
