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
  /** How many states are known so far. */
  readonly size: number;
  demands(state: number): Demands;
}

/** The cell before a specification's row holds one of these, or the address of its acceptances. */
export const ANY_REFUSAL = 0;
export const CHAOTIC = -1;

/** The specification as one more field of the state. Acceptances are a count, then each as a length and events. */
export class SpecificationField extends Field {
  constructor(
    tables: Tables,
    private readonly specification: Specification,
  ) {
    super(tables);
    this.growTo(specification.size);
  }

  protected makeRow(state: number): number {
    const { next, acceptances, chaotic } = this.specification.demands(state);
    const { heap } = this.tables;
    this.growTo(this.specification.size);
    const constrains = acceptances?.every((events) => events.length > 0);
    const listed =
      constrains &&
      heap.append([acceptances!.length, ...acceptances!.flatMap((events) => [events.length, ...events])]);
    heap.push(chaotic ? CHAOTIC : listed || ANY_REFUSAL);
    return this.tables.writeRow([], [...next].flat());
  }
}
