/**
 * Replaces each state of a component by the first one that is bisimilar to it in its context. Events that no
 * other component and no specification can tell apart count as one label. A state whose only step is a hidden one, as
 * `SKIP ; P` is, may be replaced by where that leads: in the standard models the two are the same process.
 */
import { memoised } from '../../csp/base/memoised.js';
import { threshold } from '../../csp/base/tuning.js';
import { TAU, TICK } from '../../csp/semantics/events.js';
import { Priority } from '../../csp/semantics/priority.js';
import { OMEGA, type Process } from '../../csp/semantics/process.js';
import type { Run } from '../../csp/semantics/run.js';
import { Divergences } from '../lts/divergence.js';
import type { Graph } from '../lts/graph.js';
import { ProcessLts } from '../network/process-lts.js';
import { LATE_SLOTS, type Representatives, type Slot } from '../network/slot.js';
import { bisimulationClasses } from './bisimulation.js';
import type { ComponentGraphs } from './component-graphs.js';
import type { LateGraph } from './late-graph.js';

/** What the question can see of the whole network's events. With `steps`, it also sees each state between hidden ones. */
export type Visibility = 'steps' | 'events' | 'whether hidden' | 'nothing';

/** Unless lumping shrinks the product of the components by this factor, starting again costs more than it saves. */
const WORTHWHILE = threshold('search: shrinkage that repays lumping', 0.7, [1]);
const ANY_VISIBLE = -1;

type LumpedGraph = Pick<Graph, 'starts' | 'pairs'>;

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

/** For each state, where its forced hidden steps end, and how many they are. Those on a cycle are kept. */
function forcedSteps({ starts, pairs }: LumpedGraph): { ends: Int32Array; lengths: Int32Array } {
  const ends = new Int32Array(starts.length - 1).fill(-1);
  const lengths = new Int32Array(ends.length);
  for (let first = 0; first < ends.length; first++) {
    const chain: number[] = [];
    let state = first;
    for (; ends[state] < 0; state = pairs[2 * starts[state] + 1]) {
      ends[state] = state;
      if (starts[state + 1] - starts[state] !== 1 || pairs[2 * starts[state]] !== TAU) break;
      chain.push(state);
    }
    if (chain.includes(state)) chain.length = chain.indexOf(state);
    chain.forEach((each, i) => {
      ends[each] = ends[state];
      lengths[each] = lengths[state] + chain.length - i;
    });
  }
  return { ends, lengths };
}

/** For each state, the one that stands for it, once each has gone on to its `end`. Those that are apart are like no other. */
function standIns(
  { starts, pairs }: LumpedGraph,
  ends: Int32Array,
  label: (event: number) => number,
  isApart: (state: number) => boolean,
): Int32Array {
  const relabelled = { starts, pairs: pairs.map((cell, i) => (i % 2 === 0 ? label(cell) : ends[cell])) };
  const classes = bisimulationClasses(relabelled, (state) => (isApart(state) ? state + 1 : 0));
  const firsts = new Map<number, number>();
  for (const end of ends) if (!firsts.has(classes[end])) firsts.set(classes[end], end);
  return ends.map((end) => firsts.get(classes[end])!);
}

/** What lumping has found. */
export interface Lumps {
  readonly representatives: Representatives;
  /** If some hidden steps are left out, how many each state of a component has to take. A shortest run may then stand for a longer one. */
  readonly delays?: ReadonlyMap<Process, number>;
}

/** Answers nothing unless it is worth starting again. With no `graphs`, the components that were there at the start stay as they are. */
export function lump(
  graphs: ComponentGraphs | undefined,
  late: LateGraph,
  visibility: Visibility,
): Lumps | undefined {
  const representatives = new Map<number, Map<Process, Process>>();
  const delays = new Map<Process, number>();
  let ratio = 1;
  const merge = (
    slot: number,
    graph: LumpedGraph,
    stateAt: (state: number) => Process,
    label: (event: number) => number,
    isApart: (state: number) => boolean,
  ): Int32Array => {
    const { ends, lengths } = forcedSteps(graph);
    if (visibility === 'steps') ends.forEach((_, state) => (ends[state] = state));
    else
      lengths.forEach((length, state) =>
        delays.set(stateAt(state), Math.max(length, delays.get(stateAt(state)) ?? 0)),
      );
    const chosen = standIns(graph, ends, label, isApart);
    const map = new Map<Process, Process>();
    chosen.forEach((standIn, state) => standIn !== state && map.set(stateAt(state), stateAt(standIn)));
    representatives.set(slot, map);
    return chosen;
  };
  if (late.terms.length > 0) {
    const chosen = merge(
      LATE_SLOTS,
      late,
      (state) => late.terms[state],
      (event) => event,
      (state) => !late.isKnown(state),
    );
    for (const held of late.held) ratio *= new Set(held.map((state) => chosen[state])).size / held.length;
  }
  for (const { slot, graph, faulty } of graphs?.components ?? []) {
    const label = memoised((event: number) => labelOf(slot, event, visibility) + 1);
    const stateAt = (state: number): Process => slot.contents[graph.origins[state]] as Process;
    const isApart = (state: number): boolean => faulty.has(graph.origins[state]) || stateAt(state) === OMEGA;
    ratio *= new Set(merge(slot.index, graph, stateAt, label, isApart)).size / graph.size;
  }
  if (ratio >= WORTHWHILE.value) return undefined;
  return { representatives, ...([...delays.values()].some(Boolean) && { delays }) };
}

/**
 * The run of the user's own processes that a run among representatives stands for. It is missing only if the
 * network has run out of slots, since it may then hold its states in another way than the search did.
 */
export function lift(
  process: Process,
  { representatives, delays }: Lumps,
  run: Run,
  loop?: number,
): { run: Run; loop?: number } | undefined {
  const lts = new ProcessLts(process);
  const states = [0];
  const events = [] as number[];
  // The steps that the search left out are taken as soon as they can be.
  const delayOf = (state: number): number =>
    lts.network.termsOf(lts.vectorAt(state)).reduce((sum, term) => sum + (delays!.get(term) ?? 0), 0);
  const catchUp = (goal: Process): void => {
    const isForced = (state: number): boolean =>
      lts.processAt(state, representatives) === goal && delayOf(state) < delayOf(states.at(-1)!);
    for (let next; delays && (next = lts.hiddenTargets(states.at(-1)!).find(isForced)) !== undefined;) {
      states.push(next);
      events.push(TAU);
    }
  };
  catchUp(run.states[0]);
  for (const [i, wanted] of run.events.slice(0, run.events.length - (loop ?? 0)).entries()) {
    const matches: [number, number][] = [];
    lts.forEachEdge(states.at(-1)!, (event, target) => matches.push([event, target]));
    const rank = ([event]: [number, number]): number =>
      event === wanted ? 0 : (event === TAU) === (wanted === TAU) ? 1 : 2;
    const match = matches
      .sort((a, b) => rank(a) - rank(b))
      .find(([, state]) => lts.processAt(state, representatives) === run.states[i + 1]);
    if (!match) return undefined;
    const [event, target] = match;
    events.push(event);
    states.push(target);
    catchUp(run.states[i + 1]);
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
