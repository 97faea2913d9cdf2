/**
 * Keeps a specification that is a parallel as one monitor for each component. If each event is performed by one fixed
 * group of components, and none is hidden, then the traces of the whole are those that every monitor allows.
 */
import { groupBy } from '../../csp/base/grouping.js';
import { within } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Factors, MonitorEvent, Ownership } from '../lts/specification.js';
import { Network } from '../network/network.js';
import type { Offer, Slot } from '../network/slot.js';
import { ComponentGraphs } from './component-graphs.js';
import { NormalForm, type SemanticModel } from './normalise.js';

/** What the components may cost to tabulate, as the size of a search, and then to normalise, as work. */
const EFFORT = 60_000;
const NORMALISING_WORK = 10_000_000;

const FACTORED = path('search: a specification kept as a network');
const CHOOSING = path('search: a monitor that may refuse what it allows');

/**
 * The monitors of a process, unless it is no suitable parallel, or its refusals matter and do not follow from one monitor at
 * a time.
 */
export function factorsOf(process: Process, model: SemanticModel): Factors | undefined {
  const isSuitable = ({ root }: Network): boolean => root.shapes.size > 0 && !hides(root);
  if (!isSuitable(new Network(process))) return undefined;
  const { network, components, isStatic } = new ComponentGraphs(process, EFFORT);
  if (!isStatic || !isSuitable(network) || components.length < 2) return undefined;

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
  const monitors = components.map(({ graph }) => new NormalForm(graph, model === 'T' ? 'T' : 'F'));
  const owners = model === 'T' ? undefined : within(NORMALISING_WORK, () => ownersOf(monitors, parts))?.value;
  if (model !== 'T' && !owners) return undefined;
  FACTORED.taken++;
  return { monitors, parts, owners };
}

/** Puts first, among the parts of each event, the one that may refuse it. Nothing if two may, or if a monitor diverges. */
function ownersOf(
  monitors: readonly NormalForm[],
  parts: ReadonlyMap<number, MonitorEvent[]>,
): Ownership[] | undefined {
  const optional = monitors.map(refusableIn);
  if (optional.includes(undefined)) return undefined;
  const isOptional = ({ monitor, event }: MonitorEvent): boolean => optional[monitor]!.has(event);
  for (const some of parts.values()) {
    some.sort((a, b) => Number(isOptional(b)) - Number(isOptional(a)));
    if (some.slice(1).some(isOptional)) return undefined;
  }
  const byOwner = groupBy(parts, ([, [first]]) => first.monitor);
  return monitors.map((_, monitor) => {
    const own = byOwner.get(monitor) ?? [];
    const chooses = own.some(([, [first]]) => isOptional(first));
    if (chooses) CHOOSING.taken++;
    const byName = groupBy(own, ([, [first]]) => first.event);
    return {
      owned: new Map([...byName].map(([name, each]) => [name, each.map(([event]) => event)])),
      chooses,
    };
  });
}

/** The events that a monitor can both do and refuse after some trace. Nothing if it can diverge. */
function refusableIn(monitor: NormalForm): Set<number> | undefined {
  const events = new Set<number>();
  for (let state = 0; state < monitor.size; state++) {
    if (monitor.diverges(state)) return undefined;
    const { next, acceptances } = monitor.demands(state);
    for (const accepted of acceptances!) {
      if (accepted.length === next.size) continue;
      const offered = new Set(accepted);
      for (const event of next.keys()) if (!offered.has(event)) events.add(event);
    }
  }
  return events;
}

function hides(slot: Slot): boolean {
  return slot.offer(TAU).rules.some(({ parts: [first] }) => first.event !== TAU || hides(first.slot));
}

/** The offers of components that make an offer, if there is only one way to make it. */
function soleLeaves(offer: Offer): Offer[] | undefined {
  if (offer.slot.shapes.size === 0) return [offer];
  const each = offer.rules.length === 1 ? offer.rules[0].parts.map(soleLeaves) : [undefined];
  return each.includes(undefined) ? undefined : (each.flat() as Offer[]);
}
