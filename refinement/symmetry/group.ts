/**
 * The permutations of some sets of identities, as they act on one search. They are checked as rows are written, and put in the
 * tables, where every worker can read them. `canonical.ts` has the format.
 */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { charge } from '../../csp/base/interrupts.js';
import { threshold } from '../../csp/base/tuning.js';
import { holdsParallel } from '../../csp/semantics/operation.js';
import { OMEGA, Process } from '../../csp/semantics/process.js';
import type { Factors, Specification } from '../lts/specification.js';
import { isSteadyNetwork, type Launch, type Network } from '../network/network.js';
import type { Field } from '../network/tables.js';
import type { Task } from '../scheduler/task.js';
import { retrying, stepping } from '../scheduler/turn.js';
import { type Automaton, componentAutomata, mix, monitorAutomaton } from './automata.js';
import { listsOf } from './canonical.js';
import { counterpartsOf } from './counterparts.js';
import { Asymmetry, NO_EVENT, type Placement, type Swap, swapsOf } from './identities.js';
import { Matching } from './matching.js';
import { Shell } from './shell.js';

/** Thrown when a search should start again with slots for a network that starts late. */
export class LateNetwork {
  constructor(readonly launch: Launch) {}
}

const TERMS_BEFORE_LAUNCH = threshold('symmetry: terms before a late network is split', 200, [0]);
/** The plain search splits more kinds of network, which is quicker than to tabulate more states of one than this. */
const MOST_TERMS = 5000;

export class Group {
  /** Where the group is in the tables. */
  readonly address: number;
  readonly swaps: readonly Swap[];
  private readonly automata: Automaton[];
  /** For each swap, the first of its two identities. Those of all sets are numbered together. */
  private readonly lefts: number[];
  private readonly stride: number;
  private readonly capacities: number[];
  private readonly lists: ReturnType<typeof listsOf>;
  private counterparts!: number[][];
  private matching?: Matching;
  private shell!: Shell;
  private readonly unsplit = new Set<number>();
  private roles = 0;
  private batches = 0;
  /** For each automaton, how many of its values have been reviewed. */
  private readonly reviewed: number[] = [];

  constructor(
    private readonly network: Network,
    monitors: readonly (Field & { readonly specification: Specification })[],
    private readonly factors: Factors | undefined,
    readonly placements: readonly Placement[],
  ) {
    const { tables } = network;
    const automata = (this.automata = [
      ...componentAutomata(network),
      ...monitors.map((field) => monitorAutomaton(field, field.specification)),
    ]);
    const swaps = (this.swaps = swapsOf(placements));
    this.lefts = swaps.map(({ placement }, i) => i + placements.indexOf(placement));
    const identities = swaps.length + placements.length;
    this.stride = swaps.length + identities;
    this.capacities = automata.map(() => 0);
    this.address = tables.heap.append([
      ...[automata.length, swaps.length, identities],
      ...automata.map(({ field }) => field.index),
      ...this.lefts,
    ]);
    tables.heap.reserve((swaps.length + 1) * automata.length);
    this.lists = listsOf(tables.heap.data, this.address);
  }

  /** How many fields a permutation moves. */
  get width(): number {
    return this.automata.length;
  }

  /**
   * Writes and checks the rows of the orbits of some values, each given as value * fields + field. Then the successors of a
   * state with those values can be permuted. It throws an `Asymmetry` if they cannot.
   */
  *cover(rows: Iterable<number>): Task<void> {
    const count = this.network.tables.fields.length;
    try {
      const matching = (this.matching ??= yield* this.start());
      for (const row of rows) {
        const automaton = matching.indices.get(row % count);
        if (automaton !== undefined) matching.need(automaton, Math.floor(row / count));
      }
      // A search is at least as many steps from the start as it has written batches of rows.
      const horizon = this.batches++;
      yield* stepping(() => (matching.advance(horizon) || this.shell.advance() ? undefined : true));
      // To match a terminated state may add one to a component that has been reviewed.
      do this.review(matching);
      while (this.automata.some(({ slot }, i) => slot && this.reviewed[i] < slot.count));
      this.writeRecords(matching);
    } catch (error) {
      // The plain search meets the fault too, if it is real, and says how.
      throw error instanceof ScriptError ? new Asymmetry(undefined) : error;
    }
  }

  /** Some events, and all that permutations make of them. */
  orbitOf(events: Iterable<number>): Set<number> {
    const orbit = new Set(events);
    for (const event of orbit)
      for (const swap of this.swaps) if (swap.event(event) !== NO_EVENT) orbit.add(swap.event(event));
    return orbit;
  }

  /** Each value of a component that has images, with each of them. */
  *images(): Generator<[field: number, value: number, imageField: number, image: number]> {
    const { automata, counterparts, matching } = this;
    for (const [i, { field, slot }] of automata.entries())
      for (let value = 0; slot && value < slot.count; value++)
        for (const [swap, image] of matching!.imagesOf(i, value).entries())
          if (image !== undefined)
            yield [field.index, value, automata[counterparts[swap][i]].field.index, image];
  }

  private *start(): Task<Matching> {
    const { network, automata, swaps, factors } = this;
    const counterparts = (this.counterparts = yield* counterpartsOf(automata, swaps, factors));
    network.tables.heap.data.set(counterparts.flat(), this.lists.counterparts);
    // A component that a swap moves cannot be split.
    for (const i of automata.keys()) if (counterparts.some((images) => images[i] !== i)) this.unsplit.add(i);
    this.shell = new Shell(network, automata, swaps, counterparts);
    if (factors) yield* retrying(() => this.shell.checkListeners(factors));
    return new Matching(network.tables.fields, automata, swaps, counterparts);
  }

  /** Makes sure that each new state of a component has its images, since a record that is missing would read as the initial state's. */
  private review(matching: Matching): void {
    this.automata.forEach((automaton, i) => {
      const { slot } = automaton;
      for (let value = this.reviewed[i] ?? 0; slot && value < slot.count; this.reviewed[i] = ++value) {
        const content = slot.contents[value];
        // The operators above a component give it these when they terminate.
        if (content === 'absent' || content === OMEGA)
          matching.seed(i, value, (other) => other.slot!.valueFor(content));
        // The states in which a late network starts are there before any row leads to them.
        if (!(content instanceof Process) || automaton.starts.includes(content)) continue;
        for (const swap of this.swaps.keys()) matching.imageOf(swap, i, value);
        if (value > TERMS_BEFORE_LAUNCH.value && holdsParallel(content)) this.split(automaton, i, value);
      }
    });
  }

  /** Asks for a component that has become a network to be split. If that cannot be done, it gives up once the terms are many. */
  private split({ slot, name }: Automaton, index: number, terms: number): void {
    if (slot!.shapes.size === 0 && !this.unsplit.has(index)) {
      const targets = slot!.tabulated!.flatMap((row, value) =>
        holdsParallel(slot!.contents[value]) ? [] : row.map(({ target }) => target),
      );
      const networks = [...new Set(targets)].filter(isSteadyNetwork);
      if (networks.length > 0) throw new LateNetwork([slot!.index, networks]);
      this.unsplit.add(index);
    }
    if (terms > MOST_TERMS)
      throw new Asymmetry(
        undefined,
        `${name()} holds a large network beneath an operator other than parallel, hiding, renaming and priority`,
      );
  }

  private writeRecords(matching: Matching): void {
    const fresh = matching.fresh.splice(0);
    const { heap } = this.network.tables;
    const swaps = this.swaps.length;
    charge(fresh.length * this.stride * swaps);
    for (let i = 0; i < fresh.length; i += 2) {
      const record = this.recordOf(fresh[i], fresh[i + 1]);
      for (let swap = 0; swap < swaps; swap++)
        heap.data[record + swap] = matching.imageOf(swap, fresh[i], fresh[i + 1]);
    }
    for (let i = 0; i < fresh.length; i += 2)
      for (let identity = 0; identity < this.stride - swaps; identity++)
        this.giveRole(fresh[i], fresh[i + 1], identity);
  }

  /** Gives one number to an identity in a value, and to all that permutations make of the two, unless they have one. */
  private giveRole(automaton: number, value: number, identity: number): void {
    const { data } = this.network.tables.heap;
    const { lefts, counterparts } = this;
    if (data[this.recordOf(automaton, value) + lefts.length + identity] !== 0) return;
    const role = mix(++this.roles, 3) || 1;
    for (const pending = [identity, value, automaton]; pending.length > 0;) {
      const a = pending.pop()!;
      const record = this.recordOf(a, pending.pop()!);
      const i = pending.pop()!;
      if (data[record + lefts.length + i] !== 0) continue;
      data[record + lefts.length + i] = role;
      lefts.forEach((left, swap) =>
        pending.push(
          i === left ? i + 1 : i === left + 1 ? left : i,
          data[record + swap],
          counterparts[swap][a],
        ),
      );
    }
  }

  private recordOf(automaton: number, value: number): number {
    const { heap } = this.network.tables;
    const { stride, capacities } = this;
    const cell = this.lists.records + automaton;
    if (value >= capacities[automaton]) {
      const old = heap.data[cell];
      const start = heap.reserve(2 * (value + 1) * stride);
      heap.data.copyWithin(start, old, old + capacities[automaton] * stride)[cell] = start;
      capacities[automaton] = 2 * (value + 1);
    }
    return heap.data[cell] + value * stride;
  }
}
