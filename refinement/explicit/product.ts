/** Steps the implementation and the specification together, and notices where they part. */
import { TAU } from '../../csp/semantics/events.js';
import type { Violation } from '../lts/question.js';
import { fieldValue } from '../network/layout.js';
import { Stepper } from '../network/stepper.js';
import { ABSENT, type CompiledNetwork, lookUp, unwrittenRow } from '../network/tables.js';
import type { Independence } from '../reduce/partial-order.js';
import { Canonical } from '../symmetry/canonical.js';
import { AmpleSets } from './ample.js';
import { ANY_REFUSAL, CHAOTIC } from './specification-field.js';

/** What a search looks for. */
export interface Goal {
  /** The specification's field, or -1. */
  readonly specification: number;
  /** If the specification is a network instead, a row that has for each event the address of: count, (field, event)... Otherwise 0. */
  readonly monitors: number;
  /** If the monitors see refusals, the address of: count, (field, row)... Each row has, for an event of that monitor, the address of: count, events that it owns. */
  readonly owners: number;
  readonly deadlock: boolean;
  /** The address of the specification's cores and spans (see `SpecificationField`), or 0 if pairs are not pruned. */
  readonly inclusion: number;
  readonly independence?: Independence;
  /** The address of the group whose orbits are merged, or 0. */
  readonly group: number;
}

/** Faults of one state. A lower number has the shorter counterexample. */
const DEADLOCK = 0;
const REFUSAL = 1;
const FORBIDDEN_EVENT = 2;
export const BROKEN_INVARIANT = 3;
export const FAULTY_INVARIANT = 4;
export const NO_FAULT = 5;

/** The kind of violation that each fault is. */
export const VIOLATIONS: readonly Violation['kind'][] = [
  'deadlock',
  'refusal',
  'trace',
  'invariant',
  'faulty invariant',
];

export class Product {
  readonly stepper: Stepper;
  private readonly ample?: AmpleSets;
  private readonly canonical?: Canonical;
  private stamps = new Int32Array(0);
  private stamp = 0;

  constructor(
    compiled: CompiledNetwork,
    private readonly goal: Goal,
  ) {
    this.stepper = new Stepper(compiled);
    this.ample = goal.independence && new AmpleSets(this.stepper, goal.independence);
    this.canonical = goal.group === 0 ? undefined : new Canonical(compiled, goal.group);
  }

  /** Adds the successors of a state to the stepper's, and answers the state's fault. */
  expand(states: Int32Array, at: number): number {
    const first = this.stepper.count;
    const fault = this.expandFully(states, at, first);
    if (this.ample && this.stepper.count > first + 1) this.ample.reduce(states, at, first);
    if (this.canonical) for (let i = first; i < this.stepper.count; i++) this.reduce(i);
    return fault;
  }

  /** Replaces one of the stepper's successors with the representative of its orbit. */
  reduce(successor: number): void {
    this.canonical?.reduce(this.stepper.targets, successor * this.stepper.words);
  }

  private expandFully(states: Int32Array, at: number, first: number): number {
    const { stepper } = this;
    const field = this.goal.specification;
    if (field < 0) {
      stepper.expand(states, at);
      if (this.goal.owners !== 0 && !this.satisfiesMonitors(states, at, first)) return REFUSAL;
      if (this.goal.monitors !== 0) return this.stepMonitors(states, at, first);
      return this.goal.deadlock && stepper.count === first ? DEADLOCK : NO_FAULT;
    }

    const { heap } = stepper.compiled;
    const row = this.rowOf(field, states, at);
    const acceptances = heap[row - 1];
    if (acceptances === CHAOTIC) return NO_FAULT;
    stepper.expand(states, at);
    const { events, count, words } = stepper;
    let fault = NO_FAULT;
    for (let i = first; i < count; i++) {
      if (events[i] === TAU) continue;
      const next = lookUp(heap, row, events[i]);
      if (next !== ABSENT) stepper.assign(i * words, field, next);
      else fault = FORBIDDEN_EVENT;
    }
    return acceptances !== ANY_REFUSAL && !this.accepts(acceptances, first) ? REFUSAL : fault;
  }

  private stepMonitors(states: Int32Array, at: number, first: number): number {
    const { stepper } = this;
    const { events, count, words } = stepper;
    const { heap } = stepper.compiled;
    for (let i = first; i < count; i++) {
      if (events[i] === TAU) continue;
      const parts = lookUp(heap, this.goal.monitors, events[i]);
      if (parts === ABSENT) return FORBIDDEN_EVENT;
      for (let part = parts + 1, end = part + 2 * heap[parts]; part < end; part += 2) {
        const next = lookUp(heap, this.rowOf(heap[part], states, at), heap[part + 1]);
        if (next === ABSENT) return FORBIDDEN_EVENT;
        stepper.assign(i * words, heap[part], next);
      }
    }
    return NO_FAULT;
  }

  isChaotic(states: Int32Array, at: number): boolean {
    return (
      this.goal.specification >= 0 &&
      this.stepper.compiled.heap[this.rowOf(this.goal.specification, states, at) - 1] === CHAOTIC
    );
  }

  private rowOf(field: number, states: Int32Array, at: number): number {
    const { heap, layout, directories } = this.stepper.compiled;
    return heap[directories[field] + fieldValue(layout, states, at, field)] || unwrittenRow(field);
  }

  /** Whether the successors from `first` on are unstable, or cover one of the acceptances. */
  private accepts(acceptances: number, first: number): boolean {
    if (!this.stampIfStable(first)) return true;
    const { heap } = this.stepper.compiled;
    for (let left = heap[acceptances], at = acceptances + 1; left > 0; left--, at += heap[at] + 1) {
      let offered = 0;
      while (offered < heap[at] && this.stamps[heap[at + 1 + offered]] === this.stamp) offered++;
      if (offered === heap[at]) return true;
    }
    return false;
  }

  /** Whether the successors from `first` on are unstable, or cover one of the acceptances of each monitor. */
  private satisfiesMonitors(states: Int32Array, at: number, first: number): boolean {
    if (!this.stampIfStable(first)) return true;
    const { heap } = this.stepper.compiled;
    const { owners } = this.goal;
    for (let owner = owners + 1, end = owner + 2 * heap[owners]; owner < end; owner += 2) {
      const acceptances = heap[this.rowOf(heap[owner], states, at) - 1];
      if (acceptances === ANY_REFUSAL) continue;
      let left = heap[acceptances];
      for (let list = acceptances + 1; left > 0; left--, list += heap[list] + 1) {
        let met = 0;
        while (
          met < heap[list] &&
          this.offersOwned(lookUp(heap, heap[owner + 1], heap[list + 1 + met]), states, at)
        )
          met++;
        if (met === heap[list]) break;
      }
      if (left === 0) return false;
    }
    return true;
  }

  /** Whether each event of a list is stamped, or is forbidden by a monitor other than its owner. */
  private offersOwned(events: number, states: Int32Array, at: number): boolean {
    if (events === ABSENT) return true;
    const { heap } = this.stepper.compiled;
    for (let i = events + 1; i <= events + heap[events]; i++) {
      if (this.stamps[heap[i]] === this.stamp) continue;
      const parts = lookUp(heap, this.goal.monitors, heap[i]);
      const end = parts + 1 + 2 * heap[parts];
      let part = parts + 3;
      while (part < end && lookUp(heap, this.rowOf(heap[part], states, at), heap[part + 1]) !== ABSENT)
        part += 2;
      if (part === end) return false;
    }
    return true;
  }

  /** Gives a new stamp to the events of the successors from `first` on, unless one is hidden. */
  private stampIfStable(first: number): boolean {
    const { events, count } = this.stepper;
    for (let i = first; i < count; i++) if (events[i] === TAU) return false;
    if (++this.stamp === 2 ** 30) {
      this.stamp = 1;
      this.stamps = new Int32Array(0);
    }
    for (let i = first; i < count; i++) {
      const event = events[i];
      if (event >= this.stamps.length)
        this.stamps = Int32Array.from({ length: 2 * event + 64 }, (_, e) => this.stamps[e] ?? 0);
      this.stamps[event] = this.stamp;
    }
    return true;
  }
}
