/**
 * Finds, from the components alone, which of their transitions could lie on a cycle of hidden steps. One can only
 * if it lies on a cycle of such transitions in its own component, and its partners have such transitions too.
 */
import { memoised } from '../../csp/base/memoised.js';
import { stronglyConnected } from '../../csp/base/strong-components.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import { Process } from '../../csp/semantics/process.js';
import { resultOf, type Offer } from '../network/slot.js';
import { ComponentGraphs } from './component-graphs.js';

/** For each component of a static network, a set of values through one of which every cycle of hidden steps passes. */
export function cycleBreakers(graphs: ComponentGraphs): Set<number>[] {
  const { components } = graphs;
  const suspects = components.map(({ graph }) => new Uint8Array(graph.edgeCount).fill(1));
  const forEachSuspect = (
    c: number,
    visit: (edge: number, from: number, offer: Offer, to: number) => void,
  ): void => {
    const {
      slot,
      graph: { starts, pairs },
    } = components[c];
    for (let from = 0, edge = 0; edge < suspects[c].length; edge++) {
      while (edge >= starts[from + 1]) from++;
      if (suspects[c][edge]) visit(edge, from, slot.offer(pairs[2 * edge]), pairs[2 * edge + 1]);
    }
  };

  for (let changed = true; changed;) {
    changed = false;
    const recurring = new Set<Offer>();
    components.forEach(({ graph: { starts, pairs } }, c) => {
      const { of } = stronglyConnected(starts, (edge) => (suspects[c][edge] ? pairs[2 * edge + 1] : -1));
      forEachSuspect(c, (edge, from, offer, to) =>
        of[from] === of[to] ? recurring.add(offer) : (suspects[c][edge] = 0),
      );
    });
    const recurs: (offer: Offer) => boolean = memoised(
      (offer) => recurring.has(offer) || offer.rules.some(({ parts }) => parts.every(recurs)),
    );
    const endsHidden: (offer: Offer) => boolean = memoised((offer) =>
      offer.slot.parent
        ? graphs.usesOf(offer).some((rule) => rule.parts.every(recurs) && endsHidden(resultOf(rule)))
        : offer.event === TAU,
    );
    components.forEach((_, c) =>
      forEachSuspect(c, (edge, _, offer) => {
        if (endsHidden(offer)) return;
        suspects[c][edge] = 0;
        changed = true;
      }),
    );
  }

  // Every cycle has an edge that does not go to a higher state.
  return components.map(({ graph }, c) => {
    const breakers = new Set<number>();
    forEachSuspect(c, (_, from, __, to) => to <= from && breakers.add(graph.origins[from]));
    return breakers;
  });
}

const FIRST_LOOK = threshold('search: states before hidden cycles are sought in components', 1000, [1]);
const ABSENT = path('search: no hidden cycle in the components');

/** Spares a search its own look for hidden loops, where the components alone show that there are none. */
export class HiddenCycleTest {
  private isProved = false;
  private lastLook = 0;

  constructor(private readonly process: Process) {}

  /** Whether the process is shown to have no hidden cycle, with work in proportion to the states of the search. */
  areAbsent(states: number): boolean {
    if (this.isProved || states < FIRST_LOOK.value || states <= this.lastLook) return this.isProved;
    const graphs = new ComponentGraphs(this.process, states);
    this.lastLook = graphs.isFinal ? Infinity : states;
    return this.areAbsentFrom(graphs);
  }

  areAbsentFrom(graphs: ComponentGraphs): boolean {
    this.isProved = graphs.isStatic && cycleBreakers(graphs).every(({ size }) => size === 0);
    if (this.isProved) ABSENT.taken++;
    return this.isProved;
  }
}
