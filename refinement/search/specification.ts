import { Field, type Tables } from '../lts/tables.js';

/** One state of a deterministic specification. */
export interface Demands {
  /** The state that follows each event that it allows. */
  readonly next: ReadonlyMap<number, number>;
  /** If given, a stable implementation must offer the whole of at least one of these. */
  readonly acceptances?: readonly (readonly number[])[];
  /** After a divergence of the specification, anything is allowed. */
  readonly chaotic?: boolean;
}

/** A deterministic transition system, worked out on demand. State 0 is initial. */
export interface Specification {
  demands(state: number): Demands;
  readonly inclusion?: Inclusion;
}

/** State a allows no more than state b if its core lies within b's span. Both are sorted lists. */
export interface Inclusion {
  /** Whether the states so far suggest that pruning by inclusion is worth its cost. */
  pays(): boolean;
  core(state: number): Int32Array;
  span(state: number): Int32Array;
}

export function accepts(specification: Specification, events: readonly number[]): boolean {
  let state: number | undefined = 0;
  return events.every((event) => (state = specification.demands(state!).next.get(event)) !== undefined);
}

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
        const [old, directory] = [heap.data[this.inclusion], heap.reserve((this.room = 2 * count))];
        heap.data.copyWithin(directory, old, old + this.described)[this.inclusion] = directory;
      }
      const inclusion = this.specification.inclusion!;
      const [core, span] = [inclusion.core(this.described), inclusion.span(this.described)];
      const record = heap.append([core.length, span.length]);
      heap.append(core);
      heap.append(span);
      heap.data[heap.data[this.inclusion] + this.described] = record;
    }
  }
}
