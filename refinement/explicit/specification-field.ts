import type { Specification } from '../lts/specification.js';
import { Field, type Tables } from '../network/tables.js';

/** The cell before a specification's row holds one of these, or the address of its acceptances. */
export const ANY_REFUSAL = 0;
export const CHAOTIC = -1;

/** The specification as one more field of the state. Acceptances are a count, then each as a length and events. */
export class SpecificationField extends Field {
  /**
   * If states are to be compared, the address of the address of a directory. That has, for each state, the
   * address of: the length of its core, the length of its span, the core, the span.
   */
  readonly inclusion: number;
  private described = 0;
  private room = 0;

  constructor(
    tables: Tables,
    private readonly specification: Specification,
    compared: boolean,
  ) {
    super(tables);
    this.inclusion = compared ? tables.heap.reserve(1) : 0;
    this.growTo(1);
  }

  protected makeRow(state: number): number {
    const { next, acceptances, chaotic } = this.specification.demands(state);
    const { heap } = this.tables;
    const cells: number[] = [];
    next.forEach((target, event) => {
      cells.push(event, target);
      this.growTo(target + 1);
    });
    const constrains = acceptances?.every((events) => events.length > 0);
    const listed =
      constrains &&
      heap.append([acceptances!.length, ...acceptances!.flatMap((events) => [events.length, ...events])]);
    heap.push(chaotic ? CHAOTIC : listed || ANY_REFUSAL);
    return this.tables.writeRow([], cells);
  }

  protected override growTo(count: number): void {
    super.growTo(count);
    const { heap } = this.tables;
    for (; this.inclusion !== 0 && this.described < count; this.described++) {
      if (this.described === this.room) {
        const old = heap.data[this.inclusion];
        const directory = heap.reserve((this.room = 2 * count));
        heap.data.copyWithin(directory, old, old + this.described)[this.inclusion] = directory;
      }
      const inclusion = this.specification.inclusion!;
      const core = inclusion.core(this.described);
      const span = inclusion.span(this.described);
      const record = heap.append([core.length, span.length]);
      heap.append(core);
      heap.append(span);
      heap.data[heap.data[this.inclusion] + this.described] = record;
    }
  }
}
