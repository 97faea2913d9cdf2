/** The compressions that remove hidden steps. Each keeps traces, stable failures and divergences alike. */
import { stronglyConnected } from '../../csp/base/strong-components.js';
import { TAU } from '../../csp/semantics/events.js';
import { threshold } from '../../csp/base/tuning.js';
import { poll } from '../../csp/base/interrupts.js';
import { Divergences } from '../lts/divergence.js';
import { Graph } from '../lts/graph.js';
import { IntList } from '../lts/int-list.js';
import { bisimulationClasses, strongQuotient } from './bisimulation.js';
import { acceptanceOf, minimalSets } from './normalise.js';

/** The work of a compression has outgrown its use. */
export class TooLarge {}

const MAX_CLOSURE_WORK = threshold('search: most work on closures', 40_000_000, [10]);

function hiddenComponents({ starts, pairs }: Graph): Int32Array {
  return stronglyConnected(starts, (edge) => (pairs[2 * edge] === TAU ? pairs[2 * edge + 1] : -1)).of;
}

/** Merges the states of each hidden cycle, which leaves a hidden step to itself. */
export function factorLoops(graph: Graph): Graph {
  return graph.quotient(hiddenComponents(graph));
}

/** Skips each state whose hidden step loses nothing. It is linear, and spares the closures of long hidden chains. */
function skipInertSteps(cyclic: Graph): Graph {
  const graph = strongQuotient(factorLoops(cyclic));
  const rank = hiddenComponents(graph);
  const stands = Int32Array.from({ length: graph.size }, (_, state) => state);
  const keysOf = (state: number): Set<number> => {
    const keys = new Set<number>();
    graph.forEachEdge(state, (event, target) => keys.add(event * 2 ** 28 + stands[target]));
    return keys;
  };
  for (const state of stands.toSorted((a, b) => rank[a] - rank[b])) {
    poll();
    const hidden = graph.hiddenTargets(state);
    if (hidden.length === 0 || hidden.includes(state)) continue;
    const next = stands[hidden[0]];
    const own = [...keysOf(state)].filter((key) => key !== TAU * 2 ** 28 + next);
    const kept = own.length > 0 ? keysOf(next) : undefined;
    if (own.every((key) => kept!.has(key))) stands[state] = next;
  }
  const final = (state: number): number =>
    stands[state] === state ? state : (stands[state] = final(stands[state]));
  return Graph.build(final(0), (state, add) =>
    graph.forEachEdge(state, (event, target) => add(event, final(target))),
  );
}

/** Walks hidden steps, and gives up once that has cost too much. */
class Closures {
  private work = 0;

  constructor(private readonly graph: Graph) {}

  of(states: Iterable<number>): Set<number> {
    const reached = new Set(states);
    for (const state of reached) {
      poll();
      const { starts, pairs } = this.graph;
      if ((this.work += 1 + starts[state + 1] - starts[state]) > MAX_CLOSURE_WORK.value) throw new TooLarge();
      for (let edge = starts[state]; edge < starts[state + 1]; edge++)
        if (pairs[2 * edge] === TAU) reached.add(pairs[2 * edge + 1]);
    }
    return reached;
  }

  visibleTargets(states: Iterable<number>): Map<number, number[]> {
    const targets = new Map<number, number[]>();
    for (const state of states)
      this.graph.forEachEdge(
        state,
        (event, target) => event === TAU || targets.get(event)?.push(target) || targets.set(event, [target]),
      );
    return targets;
  }
}

/** Runs the costly part of a compression, and settles for the cheap part if it must. */
function afterSkipping(
  original: Graph,
  compress: (graph: Graph, closures: Closures, divergences: Divergences) => Graph,
): Graph {
  const graph = strongQuotient(skipInertSteps(original));
  try {
    return compress(graph, new Closures(graph), new Divergences((state) => graph.hiddenTargets(state)));
  } catch (error) {
    if (error instanceof TooLarge) return graph;
    throw error;
  }
}

/** Weak bisimulation lets hidden steps come before and after an event, and delay bisimulation only before. */
export function weakQuotient(original: Graph, kind: 'weak' | 'delay'): Graph {
  return afterSkipping(original, (graph, closures, divergences) => {
    const starts = new IntList();
    const pairs = new IntList();
    for (let state = 0; state < graph.size; state++) {
      starts.push(pairs.length / 2);
      const before = closures.of([state]);
      for (const target of before) pairs.append([TAU, target]);
      for (const [event, targets] of closures.visibleTargets(before)) {
        for (const target of kind === 'weak' ? closures.of(targets) : new Set(targets))
          pairs.append([event, target]);
      }
    }
    starts.push(pairs.length / 2);
    const classes = bisimulationClasses({ starts: starts.view(), pairs: pairs.view() }, (state) =>
      Number(divergences.has(state)),
    );
    return graph.quotient(classes, (state, add) =>
      graph.forEachEdge(
        state,
        (event, target) =>
          (event !== TAU || classes[target] !== classes[state] || target === state) && add(event, target),
      ),
    );
  });
}

/** Gives each state the events of all that it can reach unseen. Hidden steps stay only to show what it may refuse. */
export function diamond(original: Graph): Graph {
  return afterSkipping(original, (graph, closures, divergences) =>
    Graph.build(0, (state, add) => {
      const closure = closures.of([state]);
      for (const [event, targets] of closures.visibleTargets(closure)) {
        const later = closures.of(
          targets.flatMap((target) => graph.hiddenTargets(target).filter((next) => next !== target)),
        );
        for (const target of targets) if (!later.has(target)) add(event, target);
      }
      if (divergences.has(state)) add(TAU, state);
      const holders = new Map([...closure].map((member) => [acceptanceOf(graph, member), member]));
      for (const least of minimalSets([...holders.keys()].filter((events) => events !== undefined))) {
        if (holders.get(least) !== state) add(TAU, holders.get(least)!);
      }
    }),
  );
}
