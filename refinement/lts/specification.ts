import { IntList } from './int-list.js';

/** One state of a deterministic specification. */
export interface Demands {
  /** The state that follows each event that it allows. */
  readonly next: ReadonlyMap<number, number>;
  /** If given, a stable implementation must offer the whole of at least one of these. */
  readonly acceptances?: readonly (readonly number[])[];
  /** After a divergence of the specification, anything is allowed. */
  readonly chaotic?: boolean;
}

/** The same in lists that are used again for each state. */
export class FlatDemands {
  /** Pairs of an event and a state. */
  readonly next = new IntList();
  /** Empty, or a count and then each acceptance as a length and events. */
  readonly acceptances = new IntList();
  chaotic = false;

  clear(): void {
    this.next.length = this.acceptances.length = 0;
    this.chaotic = false;
  }

  read(specification: Specification, state: number): void {
    this.clear();
    if (specification.write) return specification.write(state, this);
    const { next, acceptances, chaotic = false } = specification.demands(state);
    this.chaotic = chaotic;
    for (const [event, target] of next) {
      this.next.push(event);
      this.next.push(target);
    }
    if (!acceptances) return;
    this.acceptances.push(acceptances.length);
    for (const events of acceptances) {
      this.acceptances.push(events.length);
      this.acceptances.append(events);
    }
  }

  toDemands(): Demands {
    const next = new Map<number, number>();
    if (this.chaotic) return { next, chaotic: true };
    for (let i = 0; i < this.next.length; i += 2) next.set(this.next.data[i], this.next.data[i + 1]);
    const { data, length } = this.acceptances;
    if (length === 0) return { next };
    const acceptances: number[][] = [];
    for (let at = 1; at < length; at += data[at] + 1) {
      const events: number[] = [];
      for (let i = 1; i <= data[at]; i++) events.push(data[at + i]);
      acceptances.push(events);
    }
    return { next, acceptances };
  }
}

/** A deterministic transition system, worked out on demand. State 0 is initial. */
export interface Specification {
  demands(state: number): Demands;
  /** Puts the same into empty lists, and allocates nothing. */
  write?(state: number, into: FlatDemands): void;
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
