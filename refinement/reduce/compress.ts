/** The functions of CSPm that need the whole transition system of a process: compressions and watchdogs. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { threshold } from '../../csp/base/tuning.js';
import type { COMPRESSIONS } from '../../csp/names/builtins.js';
import { TAU, eventNumber } from '../../csp/semantics/events.js';
import { describe, type Process } from '../../csp/semantics/process.js';
import { asSet } from '../../csp/values/sets.js';
import type { Value } from '../../csp/values/value.js';
import { Graph, type AddEdge } from '../lts/graph.js';
import { processOf } from '../lts/tabled.js';
import { ProcessLts } from '../network/process-lts.js';
import { strongQuotient } from './bisimulation.js';
import { TooLarge, diamond, factorLoops, weakQuotient } from './hidden-steps.js';
import { NormalForm, minimalSets } from './normalise.js';

/** Past these a process is left as it is, since it may be infinite alone and yet finite in its context. */
const MAX_STATES = threshold('search: most states compressed', 5_000_000, [4]);
const MAX_TERMS = 1_200_000;

/** Builds a graph on the subsets of a normal form, where `extra` makes a state with just some given edges. */
function overSubsets(
  edgesOf: (subset: number, add: AddEdge, extra: (edges: [number, number][]) => number) => void,
): Graph {
  const extras: [number, number][][] = [];
  return Graph.build(0, (state, add) => {
    const addEncoded: AddEdge = (event, target) => add(event, target < 0 ? 2 * ~target + 1 : 2 * target);
    if (state % 2 === 0) edgesOf(state / 2, addEncoded, (edges) => ~(extras.push(edges) - 1));
    else for (const [event, target] of extras[(state - 1) / 2]) addEncoded(event, target);
  });
}

function normal(graph: Graph, limit = MAX_TERMS): Graph {
  const form = new NormalForm(graph, 'F');
  const normalised = overSubsets((subset, add, extra) => {
    if (form.size > limit) throw new TooLarge();
    const { next, acceptances = [] } = form.demands(subset);
    const divergent = form.diverges(subset);
    next.forEach((target, event) => add(event, target));
    if (divergent) add(TAU, subset);
    for (const events of acceptances) {
      const isImplied = events.length === next.size && !divergent;
      if (!isImplied) add(TAU, extra(events.map((event) => [event, next.get(event)!])));
    }
  });
  return strongQuotient(normalised);
}

/** The normal form is the least for many processes, but can be exponentially larger for others. */
function modelCompress(graph: Graph): Graph {
  const reduced = weakQuotient(diamond(graph), 'weak');
  try {
    const normalised = normal(reduced, 4 * reduced.size + 64);
    return normalised.size <= reduced.size ? normalised : reduced;
  } catch (error) {
    if (error instanceof TooLarge) return reduced;
    throw error;
  }
}

const COMPRESSORS: Record<(typeof COMPRESSIONS)[number], ((graph: Graph) => Graph) | undefined> = {
  sbisim: strongQuotient,
  dbisim: (graph) => weakQuotient(graph, 'delay'),
  wbisim: (graph) => weakQuotient(graph, 'weak'),
  normal,
  lazynorm: normal,
  diamond,
  tau_loop_factor: factorLoops,
  model_compress: modelCompress,
  explicate: (graph) => graph,
  // Every process is tabulated on demand already.
  lazyenumerate: undefined,
};

/** The least sets that share an event with each of some others. */
function hittingSets(sets: readonly (readonly number[])[]): number[][] {
  const grow = (hits: number[][], set: readonly number[]): number[][] =>
    minimalSets(
      hits.flatMap((hit) =>
        hit.some((event) => set.includes(event))
          ? [hit]
          : set.map((event) => [...hit, event].sort((a, b) => a - b)),
      ),
    );
  return sets.reduce(grow, [[]]);
}

/** Follows the specification on a set of events, and answers any other with the alarm. */
function watchdog(specification: Process, [watched, alarm]: readonly Value[], failures: boolean): Graph {
  const form = new NormalForm(new ProcessLts(specification), 'F');
  const events = asSet(watched).members.map(eventNumber);
  let barking: number | undefined;
  return overSubsets((subset, add, extra) => {
    const { next, acceptances = [] } = form.demands(subset);
    const after = (event: number): number =>
      next.get(event) ?? (barking ??= extra([[eventNumber(alarm), extra([])]]));
    for (const event of events) add(event, after(event));
    if (!failures) return;
    // An implementation refuses too much just when it refuses all of some hitting set, and the two then deadlock.
    const tests = hittingSets(acceptances);
    for (const test of tests) add(TAU, extra(test.map((event) => [event, after(event)])));
    if (tests.length === 0) add(TAU, subset);
  });
}

export function transform(name: string, process: Process, args: readonly Value[]): Process {
  const label = `${name}(${describe(process).slice(0, 200)})`;
  if (name.endsWith('watchdog'))
    return processOf(watchdog(process, args, name === 'failure_watchdog'), label);
  const compress = COMPRESSORS[name as keyof typeof COMPRESSORS];
  if (!compress) return process;
  try {
    const lts: ProcessLts = new ProcessLts(process, (size) => {
      if (size > MAX_STATES.value || lts.terms > MAX_TERMS) throw new TooLarge();
    });
    return processOf(compress(Graph.of(lts)), label);
  } catch (error) {
    // A fault counts only if the whole system gets there, so it is left for the search to meet.
    if (error instanceof TooLarge || error instanceof ScriptError) return process;
    throw error;
  }
}
