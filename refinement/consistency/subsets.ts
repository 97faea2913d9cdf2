/** Makes a specification of a machine that follows memory accesses, by the subset construction. */

import { spend } from '../../csp/base/interrupts.js';
import { memoised } from '../../csp/base/memoised.js';
import { TICK } from '../../csp/semantics/events.js';
import type { Access } from '../executions/memory-interface.js';
import { ListIndex, sortedSet } from '../lts/list-index.js';
import type { SpecState, Inclusion, Specification } from '../lts/specification.js';
import { COSTS } from '../scheduler/weights.js';

/** A nondeterministic machine that follows memory accesses. State 0 is initial. */
export interface MemoryMachine {
  after(state: number, access: Access): readonly number[];
  /** Other states that can do no more than the given one. */
  covers?(state: number): Int32Array;
  /** For a machine whose states cover too many to list: those of some states that can do all that the whole can. */
  maximal?(states: readonly number[]): readonly number[];
  /** For a machine that treats values alike: the state with other values, which it asks for in a fixed order. */
  renamed?(state: number, rename: (value: number) => number): number;
}

/** For each event that a machine hears, the accesses that it stands for, in order. */
export type Alphabet = ReadonlyMap<number, readonly Access[]>;

/** A machine made deterministic. A state is a set of the machine's states, less those that another member covers. */
export class Subsets implements Specification {
  private readonly sets = new ListIndex();
  readonly inclusion?: Inclusion;

  constructor(
    private readonly machine: MemoryMachine,
    readonly alphabet: Alphabet,
  ) {
    this.sets.add(Int32Array.of(0));
    this.inclusion = machine.covers && {
      pays: () => true,
      core: (state) => this.sets.at(state),
      span: (state) => sortedSet(this.coveredBy(this.sets.at(state), new Set(this.sets.at(state)))),
    };
  }

  demands(state: number): SpecState {
    const next = new Map([[TICK, state]]);
    // Events that mean the same to the machine share one list of accesses.
    const after = memoised((accesses: readonly Access[]) => this.after(state, accesses) ?? -1);
    for (const [event, accesses] of this.alphabet) if (after(accesses) >= 0) next.set(event, after(accesses));
    return { next };
  }

  /** Whether the specification allows a trace, of which it ignores the events that it does not hear. */
  accepts(trace: readonly number[]): boolean {
    let state: number | undefined = 0;
    for (let i = 0; i < trace.length && state !== undefined; i++) state = this.afterEvent(state, trace[i]);
    return state !== undefined;
  }

  /** The state after one event, if that is allowed. It costs far less than all of a state's demands. */
  afterEvent(state: number, event: number): number | undefined {
    return this.after(state, this.alphabet.get(event) ?? []);
  }

  renamed(state: number, rename: (value: number) => number): number {
    return this.sets.add(
      sortedSet([...this.sets.at(state)].map((member) => this.machine.renamed!(member, rename))),
    );
  }

  private after(state: number, accesses: readonly Access[]): number | undefined {
    let members: Iterable<number> = this.sets.at(state);
    for (const access of accesses) {
      const reached = new Set<number>();
      for (const member of members) {
        spend(COSTS.machineVisit);
        for (const after of this.machine.after(member, access)) reached.add(after);
      }
      if (reached.size === 0) return undefined;
      members = reached;
    }
    if (this.machine.maximal) members = this.machine.maximal([...members]);
    if (!this.machine.covers) return this.sets.add(sortedSet(members));
    const covered = this.coveredBy(members, new Set());
    return this.sets.add(sortedSet([...members].filter((member) => !covered.has(member))));
  }

  private coveredBy(members: Iterable<number>, into: Set<number>): Set<number> {
    for (const member of members) {
      const others = this.machine.covers!(member);
      spend(COSTS.machineVisit + 2 * others.length);
      for (const other of others) into.add(other);
    }
    return into;
  }
}

export function alphabetOf(accesses: readonly Access[]): Map<number, Access[]> {
  return new Map(accesses.map((access) => [access.event, [access]]));
}
