/**
 * Keeps a specification that is a parallel as one monitor for each component. If each event is performed by one fixed
 * group of components, and none is hidden, then the traces of the whole are those that every monitor allows.
 */
import { ration } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Graph } from '../lts/graph.js';
import type { Factors, MonitorEvent } from '../lts/specification.js';
import { Network } from '../network/network.js';
import type { Offer } from '../network/rules.js';
import type { Slot } from '../network/slot.js';
import { ComponentGraphs } from './component-graphs.js';
import { NormalForm, type SemanticModel } from './normalise.js';

/** What the components may cost to tabulate, as the size of a search. */
const EFFORT = 60_000;
/** The states of a component that is infinite alone may cost more and more to evaluate. */
const MOST_POLLS = 500_000;
const FACTORED = path('search: a specification kept as a network');

/** Nothing if the process is no such network. Refusals follow from the monitors only if they are deterministic. */
export function factorsOf(process: Process, model: SemanticModel): Factors | undefined {
  const isSuitable = (network: Network): boolean =>
    network.root.shapes.size > 0 &&
    (model === 'T' ? !hides(network.root) : !network.root.offer(TAU).possible);
  if (!isSuitable(new Network(process))) return undefined;
  const { network, components, isStatic } = new ComponentGraphs(process, EFFORT, ration(MOST_POLLS));
  if (!isStatic || !isSuitable(network) || components.length < 2) return undefined;
  if (model !== 'T' && !components.every(({ graph }) => isDeterministic(graph))) return undefined;

  const numbers = new Map(components.map(({ slot }, i) => [slot, i]));
  const parts = new Map<number, MonitorEvent[]>();
  for (const offer of network.root.offers.values()) {
    if (!offer.possible || offer.event === TAU) continue;
    const leaves = soleLeaves(offer);
    if (!leaves) return undefined;
    parts.set(
      offer.event,
      leaves.map(({ slot, event }) => ({ monitor: numbers.get(slot)!, event })),
    );
  }
  FACTORED.taken++;
  const monitors = components.map(({ graph }) => new NormalForm(graph, 'T'));
  return { monitors, parts, refusesNothing: model !== 'T' };
}

function hides(slot: Slot): boolean {
  return slot.offer(TAU).ways.some(({ parts: [first] }) => first.event !== TAU || hides(first.slot));
}

/** The offers of components that make an offer, if there is only one way to make it. */
function soleLeaves(offer: Offer): Offer[] | undefined {
  if (offer.slot.shapes.size === 0) return [offer];
  const each = offer.ways.length === 1 ? offer.ways[0].parts.map(soleLeaves) : [undefined];
  return each.includes(undefined) ? undefined : (each.flat() as Offer[]);
}

function isDeterministic(graph: Graph): boolean {
  for (let state = 0; state < graph.size; state++) {
    const events = graph.edges(state).filter((_, i) => i % 2 === 0);
    if (events.includes(TAU) || new Set(events).size < events.length) return false;
  }
  return true;
}
