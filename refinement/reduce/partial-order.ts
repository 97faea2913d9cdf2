/**
 * Partial order reduction by persistent sets (Godefroid, 1996; for CSP, Gibson-Robinson and others, 2015).
 *
 * Take a set of components that holds every possible partner in the events that its members now offer. Nothing
 * outside can enable or disable their transitions, so exploring only those keeps every deadlock. If they are all
 * hidden, stable states and their refusals are kept too. Traces and divergences are kept as well, provided that
 * the others are not put off for ever, so a state that might close a hidden cycle is explored in full.
 */
import { memoised } from '../../csp/base/memoised.js';
import { TICK } from '../../csp/semantics/events.js';
import { resultOf, type Offer } from '../network/slot.js';
import type { ComponentGraphs } from './component-graphs.js';
import { cycleBreakers } from './hidden-cycles.js';

export interface Independence {
  /** For each field, the address of a list for each value: a count, then fields. 0 stands for every field. */
  readonly neighbours: readonly number[];
  /** Whether only hidden steps may be put first. */
  readonly hiddenOnly: boolean;
}

/** Writes the tables for `AmpleSets` into the network of some static component graphs. */
export function independenceOf(graphs: ComponentGraphs, hiddenOnly: boolean): Independence {
  const { heap } = graphs.network.tables;
  const distinct = (fields: number[]): number[] => [...new Set(fields)];
  const performers: (offer: Offer) => number[] = memoised((offer) =>
    offer.slot.shapes.size === 0
      ? [offer.slot.index]
      : distinct(offer.rules.flatMap(({ parts }) => parts.flatMap(performers))),
  );
  const isLive: (offer: Offer) => boolean = memoised(
    (offer) => !offer.slot.parent || graphs.usesOf(offer).some((rule) => isLive(resultOf(rule))),
  );
  const partners: (offer: Offer) => number[] = memoised((offer) =>
    distinct(
      graphs
        .usesOf(offer)
        .filter((rule) => isLive(resultOf(rule)))
        .flatMap((rule) => [
          ...rule.parts.filter((part) => part !== offer).flatMap(performers),
          ...partners(resultOf(rule)),
        ]),
    ),
  );

  const breakers = hiddenOnly ? cycleBreakers(graphs) : [];
  // The slots of operators, and values added later, are left at 0.
  const nowhere = heap.reserve(Math.max(...graphs.network.tables.fields.map(({ count }) => count)) + 2);
  const neighbours = graphs.network.tables.fields.map(() => nowhere);
  graphs.components.forEach(({ slot, graph }, c) => {
    const directory = (neighbours[slot.index] = heap.reserve(slot.count + 2));
    graph.origins.forEach((value, state) => {
      const events = [...graph.edges(state).filter((_, i) => i % 2 === 0)];
      // Termination involves everyone.
      if (breakers[c]?.has(value) || events.includes(TICK)) return;
      const fields = distinct(events.flatMap((event) => partners(slot.offer(event))));
      const list = heap.append([fields.length, ...fields]);
      heap.data[directory + value] = list;
    });
  });
  return { neighbours, hiddenOnly };
}
