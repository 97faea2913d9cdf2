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
