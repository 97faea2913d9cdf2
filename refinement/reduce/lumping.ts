/**
 * Replaces each state of a component by the first one that is bisimilar to it in its context. Events that no
 * other component and no specification can tell apart count as one label.
 */
import { memoised } from '../../csp/base/memoised.js';
import { threshold } from '../../csp/base/tuning.js';
import { TAU, TICK } from '../../csp/semantics/events.js';
import { Priority } from '../../csp/semantics/priority.js';
import { OMEGA, type Process } from '../../csp/semantics/process.js';
import type { Run } from '../../csp/semantics/run.js';
import { Divergences } from '../lts/divergence.js';
import { Graph } from '../lts/graph.js';
import { ProcessLts } from '../network/process-lts.js';
import type { Representatives, Slot } from '../network/slot.js';
import { bisimulationClasses } from './bisimulation.js';
import type { ComponentGraphs } from './component-graphs.js';

/** What the question can see of the whole network's events. */
export type Visibility = 'events' | 'whether hidden' | 'nothing';

/** Unless lumping shrinks the product of the components by this factor, starting again costs more than it saves. */
const WORTHWHILE = threshold('search: shrinkage that repays lumping', 0.7, [1]);
const ANY_VISIBLE = -1;

/** What an event becomes for the whole network, if it needs no partner and changes no operator. */
function outcomes({ parent, position }: Slot, event: number): number[] | undefined {
  if (event === TICK) return undefined;
  if (!parent) return [event];
  // Priority sees an event, whatever becomes of it above.
  if (parent.operator instanceof Priority && event !== TAU) return undefined;
  const firings = parent.operator.firings(position, event);
  const each = firings.map((firing) =>
    firing.partners.length === 0 && !firing.becomes ? outcomes(parent.slot, firing.event) : undefined,
  );
  return firings.length === 0 || each.includes(undefined) ? undefined : (each.flat() as number[]);
}

function labelOf(slot: Slot, event: number, visibility: Visibility): number {
  const results = outcomes(slot, event);
  if (!results) return event;
  if (visibility === 'nothing' || results.every((result) => result === TAU)) return TAU;
  return visibility === 'whether hidden' && !results.includes(TAU) ? ANY_VISIBLE : event;
}

export function lump({ components }: ComponentGraphs, visibility: Visibility): Representatives | undefined {
  const all = new Map<number, Map<Process, Process>>();
  let ratio = 1;
  for (const { slot, graph, faulty } of components) {
    const label = memoised((event: number) => labelOf(slot, event, visibility) + 1);
    const stateAt = (state: number): Process => slot.contents[graph.origins[state]] as Process;
    const labelled = new Graph(
      graph.starts,
      graph.pairs.map((cell, i) => (i % 2 === 0 ? label(cell) : cell)),
      graph.origins,
    );
    const classes = bisimulationClasses(labelled, (state) =>
      faulty.has(graph.origins[state]) || stateAt(state) === OMEGA ? state + 1 : 0,
    );
    const firsts = new Map<number, Process>();
    const representatives = new Map<Process, Process>();
    classes.forEach((block, state) =>
      firsts.has(block)
        ? representatives.set(stateAt(state), firsts.get(block)!)
        : firsts.set(block, stateAt(state)),
    );
    all.set(slot.index, representatives);
    ratio *= firsts.size / graph.size;
  }
  return ratio < WORTHWHILE.value ? all : undefined;
}

/**
 * The run of the user's own processes that a run among representatives stands for. It is missing only if the
 * network has run out of slots, since it may then hold its states in another way than the search did.
 */
export function lift(
  process: Process,
  representatives: Representatives,
  run: Run,
  loop?: number,
): { run: Run; loop?: number } | undefined {
  const lts = new ProcessLts(process);
  const states = [0];
  const events = [] as number[];
  for (const [i, wanted] of run.events.slice(0, run.events.length - (loop ?? 0)).entries()) {
    const matches: [number, number][] = [];
    lts.forEachEdge(states[i], (event, target) => matches.push([event, target]));
    const rank = ([event]: [number, number]): number =>
      event === wanted ? 0 : (event === TAU) === (wanted === TAU) ? 1 : 2;
    const match = matches
      .sort((a, b) => rank(a) - rank(b))
      .find(([, state]) => lts.processAt(state, representatives) === run.states[i + 1]);
    if (!match) return undefined;
    const [event, target] = match;
    events.push(event);
    states.push(target);
  }
  // One turn of the loop among representatives need not close among the real states.
  const lasso =
    loop === undefined
      ? undefined
      : new Divergences((state) => lts.hiddenTargets(state)).lasso(states.at(-1)!);
  const rest = lasso?.path ?? [];
  return {
    run: {
      states: states.concat(rest).map((state) => lts.processAt(state)),
      events: events.concat(rest.map(() => TAU)),
    },
    loop: lasso?.loop,
  };
}
