/**
 * Normalisation: the subset construction, with each subset marked by what it may refuse and whether it diverges
 * (Roscoe, "Model-checking CSP", 1994). Only the subsets that a check reaches are ever built.
 */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { poll } from '../../csp/base/interrupts.js';
import { TAU } from '../../csp/semantics/events.js';
import { Divergences } from '../lts/divergence.js';
import { IntList } from '../lts/int-list.js';
import { ListIndex, isSubset, sortedSet } from '../lts/list-index.js';
import type { Lts } from '../lts/lts.js';
import type { Demands, Inclusion, Specification } from '../lts/specification.js';

/** Traces, stable failures, or failures-divergences. */
export type SemanticModel = 'T' | 'F' | 'FD';

export class NormalForm implements Specification {
  protected readonly subsets = new ListIndex();
  private readonly divergences: Divergences;
  /** Subsets whose closure met a fault, which counts only if the check gets there. */
  private readonly faults = new Map<number, ScriptError>();
  /** Many subsets lead to the same states, so each set of them is closed once. */
  private readonly seeds = new ListIndex();
  private readonly closures = new IntList();
  /** For each state, the first subset that held it, plus one. */
  private readonly holders = new IntList();
  private nested = false;

  readonly inclusion: Inclusion = {
    pays: () => this.nested,
    core: (subset) => this.subsets.at(subset),
    span: (subset) => this.subsets.at(subset),
  };

  constructor(
    readonly lts: Lts,
    readonly model: SemanticModel,
  ) {
    this.divergences = new Divergences((state) => lts.hiddenTargets(state));
    this.closure([0]);
  }

  get size(): number {
    return this.subsets.size;
  }

  demands(subset: number): Demands {
    if (this.faults.has(subset)) throw this.faults.get(subset);
    if (this.model === 'FD' && this.diverges(subset)) return { next: new Map(), chaotic: true };
    return {
      next: this.successors(subset),
      acceptances: this.model === 'T' ? undefined : this.acceptances(subset),
    };
  }

  diverges(subset: number): boolean {
    return this.subsets.at(subset).some((state) => this.divergences.has(state));
  }

  private successors(subset: number): Map<number, number> {
    const targets = new Map<number, number[]>();
    for (const state of this.subsets.at(subset)) {
      const edges = this.lts.edges(state);
      for (let i = 0; i < edges.length; i += 2) {
        if (edges[i] !== TAU && !targets.get(edges[i])?.push(edges[i + 1]))
          targets.set(edges[i], [edges[i + 1]]);
      }
    }
    const next = new Map<number, number>();
    for (const [event, states] of targets) next.set(event, this.closure(states));
    return next;
  }

  private acceptances(subset: number): number[][] {
    const offered = Array.from(this.subsets.at(subset), (state) => acceptanceOf(this.lts, state));
    return minimalSets(offered.filter((events) => events !== undefined));
  }

  /** Compares a subset with those that first held its members, which soon finds nesting if there is much. */
  private lookForNesting(subset: number): void {
    const { holders, subsets } = this;
    const members = subsets.at(subset);
    holders.reserve(this.lts.size - holders.length);
    let previous = subset;
    for (const state of members) {
      const other = (holders.data[state] ||= subset + 1) - 1;
      if (other === subset || other === previous) continue;
      this.nested ||= isSubset(subsets.at(other), members) || isSubset(members, subsets.at(other));
      previous = other;
    }
  }

  private closure(states: number[]): number {
    const seed = this.seeds.add(sortedSet(states));
    if (seed < this.closures.length) return this.closures.data[seed];
    const reached = new Set(states);
    let subset: number;
    try {
      for (const state of reached) {
        poll();
        const edges = this.lts.edges(state);
        for (let i = 0; i < edges.length; i += 2) if (edges[i] === TAU) reached.add(edges[i + 1]);
      }
      subset = this.subsets.add(sortedSet(reached));
      if (!this.nested) this.lookForNesting(subset);
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      subset = this.subsets.add(Int32Array.of(~this.faults.size));
      this.faults.set(subset, error);
    }
    this.closures.push(subset);
    return subset;
  }
}

/** What a state offers if it is stable. As in FDR, termination is offered and refused like any other event. */
export function acceptanceOf(lts: Lts, state: number): number[] | undefined {
  const events = Array.from(lts.edges(state).filter((_, i) => i % 2 === 0));
  return acceptanceFrom(events);
}

export function acceptanceFrom(events: readonly number[]): number[] | undefined {
  return events.includes(TAU) ? undefined : [...sortedSet(events)];
}

/** The sorted sets that contain no other. */
export function minimalSets(sets: number[][]): number[][] {
  const minimal: number[][] = [];
  for (const set of sets.sort((a, b) => a.length - b.length)) {
    poll();
    if (!minimal.some((smaller) => isSubset(smaller, set))) minimal.push(set);
  }
  return minimal;
}
