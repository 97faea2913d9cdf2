import { poll } from '../../csp/base/interrupts.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Run } from '../../csp/semantics/run.js';
import { IntList } from './int-list.js';

/** One state of a deterministic specification. */
export interface SpecState {
  /** The state that follows each event that this state allows. */
  readonly next: ReadonlyMap<number, number>;
  /** If given, a stable implementation must offer the whole of at least one of these sets. */
  readonly acceptances?: readonly (readonly number[])[];
  /** Whether anything is allowed, as it is after a divergence of the specification. */
  readonly chaotic?: boolean;
}

/** A `SpecState` in lists that are used again for each state. */
export class FlatSpecState {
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

  toSpecState(): SpecState {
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
  /**
   * What a state allows and demands. If its acceptances are too many to list, those given are enough to show that `offered`
   * covers none, if that is so.
   */
  demands(state: number, offered?: readonly number[]): SpecState;
  /** Puts what `demands` would answer into empty lists, and allocates nothing. */
  write?(state: number, into: FlatSpecState): void;
  readonly inclusion?: Inclusion;
  /** The same specification as a parallel of monitors, if it is one. */
  readonly factors?: Factors;
}

/**
 * Compares the states of a specification. State a allows no more than state b if its core lies within b's span. Both are
 * sorted lists.
 */
export interface Inclusion {
  /** Whether the states so far suggest that pruning by inclusion is worth its cost. */
  pays(): boolean;
  /** Whether some state is known to meet a fault, which pruning might pass by. */
  hasFault?(): boolean;
  core(state: number): Int32Array;
  span(state: number): Int32Array;
}

/** One monitor's part in an event of a specification, under the name by which the monitor knows it. */
export interface MonitorEvent {
  readonly monitor: number;
  readonly event: number;
}

/** A specification as a parallel of monitors, which an engine may follow one by one. */
export interface Factors {
  readonly monitors: readonly Specification[];
  /** For each event that may ever be allowed, the monitors that must all allow it. */
  readonly parts: ReadonlyMap<number, readonly MonitorEvent[]>;
  /**
   * For each monitor, the events that it *owns*: those whose first part it is. No other monitor can refuse such an event
   * while allowing it. A stable implementation must offer, for each monitor, all the events of one of its acceptances that
   * it owns and that the other monitors allow. The list is absent if the implementation may refuse anything.
   */
  readonly owners?: readonly Ownership[];
}

export interface Ownership {
  /** For each event of a monitor, the events of the whole that it is the first part of. */
  readonly owned: ReadonlyMap<number, readonly number[]>;
  /** Whether the monitor can refuse an event that it owns while allowing it. */
  readonly chooses: boolean;
}

/** The state after the visible ones of some events, if they are allowed. */
function stateAfter(specification: Specification, events: readonly number[]): number | undefined {
  let state: number | undefined = 0;
  for (const event of events) {
    poll();
    if (event !== TAU) state = specification.demands(state).next.get(event);
    if (state === undefined) break;
  }
  return state;
}

/** What a specification demands at the end of a run that it allows. */
export function demandsAfter(
  specification: Specification,
  { events }: Run,
  offered?: readonly number[],
): SpecState {
  return specification.demands(stateAfter(specification, events)!, offered);
}
