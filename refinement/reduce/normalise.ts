/**
 * Normalisation: the subset construction, with each subset marked by what it may refuse and whether it diverges
 * (Roscoe, "Model-checking CSP", 1994). Only the subsets that a check reaches are ever built.
 */
import { collecting, ScriptError } from '../../csp/base/diagnostic.js';
import { charge, poll, within } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import { unlessOutOfStates } from '../budget/halt.js';
import { Divergences } from '../lts/divergence.js';
import { Groups, IntSet } from '../lts/grouping.js';
import { IntList } from '../lts/int-list.js';
import { ListIndex, sortedSet } from '../lts/list-index.js';
import type { Lts } from '../lts/lts.js';
import { type SpecState, FlatSpecState, type Inclusion, type Specification } from '../lts/specification.js';
import { Acceptances } from './acceptances.js';

/** Traces, stable failures, or failures-divergences. */
export type SemanticModel = 'T' | 'F' | 'FD';

const LEAST_SCANNED = 10_000;
const WORK_PER_SCANNED = 500;

const SINGLE = path('search: a subset of one state');

export class NormalForm implements Specification {
  private readonly subsets = new ListIndex();
  private readonly divergences: Divergences;
  /** Subsets whose closure met a fault, which counts only if the check gets there. */
  private readonly faults = new Map<number, ScriptError>();
  /** The sets of states that have been closed. Many subsets lead to the same set, so each is closed once. */
  private readonly seeds = new ListIndex();
  /** For each set in `seeds`, the subset that it closes to, plus one. */
  private readonly closures = new IntList();
  /** For each state, the first subset that held it, plus one. */
  private readonly holders = new IntList();
  private nested = false;
  /** For each state, the subset that it closes to alone, plus one. */
  private readonly ownClosures = new IntList();
  private readonly acceptances: Acceptances;
  private readonly targets = new Groups();
  private readonly seed = new IntList();
  private readonly reached = new IntSet();
  private readonly flat = new FlatSpecState();

  readonly inclusion: Inclusion = {
    pays: () => this.nested,
    hasFault: () => this.looksFaulty(),
    core: (subset) => this.membersOf(subset),
    span: (subset) => this.membersOf(subset),
  };

  constructor(
    readonly lts: Lts,
    readonly model: SemanticModel,
  ) {
    this.divergences = new Divergences((state) => lts.hiddenTargets(state));
    this.acceptances = new Acceptances(lts);
  }

  get size(): number {
    return Math.max(1, this.subsets.size);
  }

  demands(subset: number): SpecState {
    this.flat.read(this, subset);
    return this.flat.toSpecState();
  }

  write(subset: number, into: FlatSpecState): void {
    this.start();
    const first = this.subsets.starts.data[subset];
    const end = this.subsets.starts.data[subset + 1];
    if (this.subsets.items.data[first] < 0) throw this.faults.get(subset);
    into.chaotic = this.model === 'FD' && this.diverges(subset);
    if (into.chaotic) return;
    this.writeSuccessors(first, end, into.next);
    if (this.model === 'T') return;
    const { acceptances } = this;
    acceptances.findLeast(this.subsets.items.data, first, end);
    acceptances.write(into.acceptances);
  }

  diverges(subset: number): boolean {
    this.start();
    const { items, starts } = this.subsets;
    for (let m = starts.data[subset]; m < starts.data[subset + 1]; m++)
      if (!this.lts.isStable(items.data[m]) && this.divergences.has(items.data[m])) return true;
    return false;
  }

  /** Lists the states of the system, a few times as many as the subsets have needed, to see if one meets a fault. */
  private looksFaulty(): boolean {
    const { lts } = this;
    const end = LEAST_SCANNED + 2 * this.holders.length;
    const faults: ScriptError[] = [];
    const scan = (): void => {
      for (let state = 0; state < Math.min(end, lts.size); state++) lts.firstOf(state);
    };
    unlessOutOfStates(() => within(WORK_PER_SCANNED * end, () => collecting(faults, scan)));
    return faults.length > 0;
  }

  protected membersOf(subset: number): Int32Array {
    this.start();
    return this.subsets.at(subset);
  }

  /** Makes the first subset. Even that may be too large, so it waits until it is asked about. */
  private start(): void {
    if (this.subsets.size === 0) this.subsetOf(Int32Array.of(0));
  }

  /** The subset that some states close to. */
  protected subsetOf(states: Int32Array): number {
    this.seed.length = 0;
    this.seed.append(states);
    return this.closure();
  }

  private writeSuccessors(first: number, end: number, next: IntList): void {
    const { lts, targets } = this;
    let work = 0;
    targets.clear();
    for (let m = first; m < end; m++) {
      const state = this.subsets.items.data[m];
      const from = lts.firstOf(state);
      const to = lts.endOf(state);
      const { pairs } = lts;
      for (let i = from; i < to; i += 2) if (pairs[i] !== TAU) targets.add(pairs[i], pairs[i + 1]);
      work += (to - from) >> 1;
    }
    charge(work);
    for (let group = 0; group < targets.count; group++) {
      targets.read(group, this.seed);
      next.push(targets.keyOf(group));
      next.push(this.closure());
    }
  }

  /** Compares a subset with those that first held its members, which soon finds nesting if there is much. */
  private lookForNesting(subset: number): void {
    const { holders, subsets } = this;
    holders.extendTo(this.lts.size);
    let previous = subset;
    for (let m = subsets.starts.data[subset]; m < subsets.starts.data[subset + 1]; m++) {
      const other = (holders.data[subsets.items.data[m]] ||= subset + 1) - 1;
      if (other === subset || other === previous) continue;
      this.nested ||= subsets.isWithin(other, subset) || subsets.isWithin(subset, other);
      previous = other;
    }
  }

  /** The subset that the states of `seed` close to. */
  private closure(): number {
    const { seed, ownClosures, closures } = this;
    if (seed.length > 1) seed.sortAsSet();
    if (seed.length === 1) {
      const state = seed.data[0];
      if (state >= ownClosures.length) ownClosures.extendTo(state + 1);
      return (ownClosures.data[state] ||= this.close() + 1) - 1;
    }
    const known = this.seeds.add(seed.data, seed.length);
    if (known >= closures.length) closures.extendTo(known + 1);
    return (closures.data[known] ||= this.close() + 1) - 1;
  }

  private close(): number {
    const { seed, reached, subsets } = this;
    const { members } = reached;
    reached.clear();
    for (let i = 0; i < seed.length; i++) reached.add(seed.data[i]);
    try {
      closeUnderHiddenSteps(this.lts, reached);
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      this.faults.set(subsets.size, error);
      return subsets.addOnce(-this.faults.size);
    }
    let subset: number;
    if (members.length === 1) {
      // No other seed closes to it, so it need not be looked up.
      SINGLE.taken++;
      subset = subsets.addOnce(members.data[0]);
    } else {
      members.sortAsSet();
      subset = subsets.add(members.data, members.length);
    }
    if (!this.nested) this.lookForNesting(subset);
    return subset;
  }
}

/** Adds all that some states can reach unseen, and answers how many states and edges that took. */
export function closeUnderHiddenSteps(lts: Lts, states: IntSet): number {
  const { members } = states;
  let work = 0;
  for (let m = 0; m < members.length; m++) {
    poll();
    const first = lts.firstOf(members.data[m]);
    const end = lts.endOf(members.data[m]);
    const { pairs } = lts;
    for (let i = first; i < end; i += 2) if (pairs[i] === TAU) states.add(pairs[i + 1]);
    work += 1 + ((end - first) >> 1);
  }
  charge(work);
  return work;
}

/** What a state offers if it is stable. As in FDR, termination is offered and refused like any other event. */
export function acceptanceOf(lts: Lts, state: number): number[] | undefined {
  return acceptanceFrom(Array.from(lts.edges(state).filter((_, i) => i % 2 === 0)));
}

export function acceptanceFrom(events: readonly number[]): number[] | undefined {
  return events.includes(TAU) ? undefined : [...sortedSet(events)];
}
