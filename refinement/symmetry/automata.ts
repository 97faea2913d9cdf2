/** The components of a network and the monitors of a specification, seen alike: as states with labels and edges. */
import { collecting, cut } from '../../csp/base/diagnostic.js';
import { spend, within } from '../../csp/base/interrupts.js';
import { Process, transitionsOf } from '../../csp/semantics/process.js';
import { fixedNameOf } from '../../csp/simulation/naming.js';
import { FlatSpecState, type Specification } from '../lts/specification.js';
import type { Network } from '../network/network.js';
import { Slot } from '../network/slot.js';
import type { Field } from '../network/tables.js';
import { ALLOWANCES } from '../scheduler/weights.js';

/** A term, or the number of a state of a monitor. */
export type State = Process | number;

export interface AutomatonRow {
  readonly edges: readonly { readonly event: number; readonly target: State }[];
  /** What a monitor demands besides its traces. */
  readonly acceptances?: readonly (readonly number[])[];
  readonly chaotic?: boolean;
}

export interface Automaton {
  readonly field: Field;
  /** Absent for a monitor. */
  readonly slot?: Slot;
  name(): string;
  /** The states in which it may start. */
  readonly starts: readonly State[];
  /** The pairs of a field and a value that stand for a target. There are several if it is a network that starts late. */
  assignmentsOf(target: State): number[];
  /** The row of a state that may be ahead of the search. */
  rowOf(state: State): AutomatonRow;
  /** Writes a value's row if need be, and answers it just as the tables have it. */
  writtenRow(value: number): AutomatonRow;
}

export function componentAutomata(network: Network): Automaton[] {
  return network.tables.fields.flatMap((field) =>
    field instanceof Slot && field.isComponent ? componentAutomaton(network, field) : [],
  );
}

function componentAutomaton(network: Network, slot: Slot): Automaton {
  const tabulated = (slot.tabulated ??= []);
  const starts = slot.contents.filter((content) => content instanceof Process);
  return {
    field: slot,
    slot,
    name: () => cut(fixedNameOf(starts[0]), 60),
    starts,
    assignmentsOf: (target) => network.assignmentsOf(slot, target as Process),
    rowOf: (state) => ({ edges: transitionsOf(state as Process) }),
    writtenRow: (value) => (
      slot.fill(value),
      { edges: slot.contents[value] === 'absent' ? [] : tabulated[value] }
    ),
  };
}

export function monitorAutomaton(field: Field, specification: Specification): Automaton {
  const flat = new FlatSpecState();
  const rowOf = (state: State): AutomatonRow => {
    flat.read(specification, state as number);
    const { next, acceptances, chaotic } = flat.toSpecState();
    return { edges: Array.from(next, ([event, target]) => ({ event, target })), acceptances, chaotic };
  };
  return {
    field,
    name: () => 'the specification',
    starts: [0],
    assignmentsOf: (target) => [field.index, target as number],
    rowOf,
    writtenRow: (value) => (field.fill(value), rowOf(value)),
  };
}

export function mix(a: number, b: number): number {
  const product = Math.imul(a ^ Math.imul(b + 0x632be5ab, 0x9e3779b1), 0x85ebca6b);
  return Math.imul(product ^ (product >>> 15), 0xc2b2ae35) ^ (product >>> 13);
}

/** A hash of a set, whatever the order and the repeats of its members. */
export function hashOfSet(hashes: Iterable<number>): number {
  let sum = 1;
  for (const hash of new Set(hashes)) sum = (sum + mix(hash, 7)) | 0;
  return sum;
}

/**
 * Hashes of how states behave for some steps, with events under other names. Bisimilar states have equal ones, so these guide the
 * guesses at which state is the image of which. They look ahead of the search, so a row that fails or is costly is a blank.
 */
export class Fingerprints {
  /** How many hashes have been worked out. */
  size = 0;
  private readonly known = new Map<State, { readonly row?: AutomatonRow; readonly byDepth: number[] }>();

  constructor(
    private readonly automaton: Automaton,
    private readonly rename: (event: number) => number,
  ) {}

  of(state: State, depth: number): number {
    if (depth === 0) return 0;
    let entry = this.known.get(state);
    if (!entry) {
      const row = within(ALLOWANCES.rowAhead, () => collecting([], () => this.automaton.rowOf(state)))?.value;
      this.known.set(state, (entry = { row, byDepth: [] }));
    }
    return (entry.byDepth[depth] ??= entry.row ? this.ofRow(entry.row, depth) : 0);
  }

  private ofRow({ edges, acceptances = [] }: AutomatonRow, depth: number): number {
    this.size++;
    spend(4 + 2 * edges.length);
    return mix(
      hashOfSet(edges.map(({ event, target }) => mix(this.rename(event), this.of(target, depth - 1)))),
      hashOfSet(acceptances.map((events) => hashOfSet(events.map(this.rename)))),
    );
  }
}
