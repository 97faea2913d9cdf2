/** The compressions that remove hidden steps. Each keeps traces, stable failures and divergences alike. */
import { poll } from '../../csp/base/interrupts.js';
import { stronglyConnected } from '../../csp/base/strong-components.js';
import { threshold } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import { Divergences } from '../lts/divergence.js';
import { Buckets, Graph } from '../lts/graph.js';
import { Groups, IntSet } from '../lts/grouping.js';
import { claimInts, IntList } from '../lts/int-list.js';
import { Acceptances } from './acceptances.js';
import { bisimulationClasses, strongQuotient } from './bisimulation.js';
import { closeUnderHiddenSteps } from './normalise.js';

/** Thrown when the work of a compression has outgrown its use. */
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
function skipInertSteps(graph: Graph): Graph {
  const { size, starts, pairs } = graph;
  const rank = hiddenComponents(graph);
  const stands = claimInts(size);
  for (let state = 0; state < size; state++) stands[state] = state;
  const kept = new Groups();
  const targets = new IntList();
  const offered = new IntSet();
  const keptEvents = new IntSet();
  const own = new Groups();

  /** Whether `next` has every edge of a state, save the hidden steps to itself. */
  const covers = (next: number, state: number): boolean => {
    own.clear();
    for (let i = 2 * starts[state]; i < 2 * starts[state + 1]; i += 2)
      if (pairs[i] !== TAU || stands[pairs[i + 1]] !== next) own.add(pairs[i], stands[pairs[i + 1]]);
    if (own.count === 0) return true;
    kept.clear();
    keptEvents.clear();
    for (let i = 2 * starts[next]; i < 2 * starts[next + 1]; i += 2) {
      keptEvents.add(pairs[i]);
      kept.add(pairs[i], stands[pairs[i + 1]]);
    }
    for (let group = 0; group < own.count; group++) {
      if (!keptEvents.has(own.keyOf(group))) return false;
      kept.read(keptEvents.add(own.keyOf(group)), targets);
      offered.clear();
      for (let i = 0; i < targets.length; i++) offered.add(targets.data[i]);
      own.read(group, targets);
      for (let i = 0; i < targets.length; i++) if (!offered.has(targets.data[i])) return false;
    }
    return true;
  };

  let skipped = 0;
  for (const state of new Buckets(size, size, (each) => rank[each]).items) {
    poll();
    let next = -1;
    let loops = false;
    for (let i = 2 * starts[state]; i < 2 * starts[state + 1]; i += 2) {
      if (pairs[i] !== TAU) continue;
      if (next < 0) next = stands[pairs[i + 1]];
      loops ||= pairs[i + 1] === state;
    }
    if (next < 0 || loops || !covers(next, state)) continue;
    stands[state] = next;
    skipped++;
  }
  if (skipped === 0) return graph;
  const final = (state: number): number =>
    stands[state] === state ? state : (stands[state] = final(stands[state]));
  const rest = Graph.build(final(0), (state, add) => {
    for (let i = 2 * starts[state]; i < 2 * starts[state + 1]; i += 2) add(pairs[i], final(pairs[i + 1]));
  });
  return strongQuotient(rest);
}

/** Walks hidden steps, and gives up once that has cost too much. */
class Closures {
  /** What one state can reach unseen, and the targets of their visible events. */
  readonly before = new IntSet();
  readonly targets = new Groups();
  private work = 0;

  constructor(private readonly graph: Graph) {}

  close(states: IntSet): void {
    if ((this.work += closeUnderHiddenSteps(this.graph, states)) > MAX_CLOSURE_WORK.value)
      throw new TooLarge();
  }

  startFrom(state: number): void {
    const { before, targets } = this;
    const { starts, pairs } = this.graph;
    before.clear();
    before.add(state);
    this.close(before);
    targets.clear();
    for (let m = 0; m < before.members.length; m++) {
      const member = before.members.data[m];
      for (let i = 2 * starts[member]; i < 2 * starts[member + 1]; i += 2)
        if (pairs[i] !== TAU) targets.add(pairs[i], pairs[i + 1]);
    }
  }
}

function hasHiddenStep({ pairs }: Graph): boolean {
  for (let i = 0; i < pairs.length; i += 2) if (pairs[i] === TAU) return true;
  return false;
}

/** Runs the costly part of a compression, and settles for the cheap part if it must. */
function afterSkipping(
  original: Graph,
  compress: (graph: Graph, closures: Closures, diverges: (state: number) => boolean) => Graph,
): Graph {
  if (!hasHiddenStep(original)) return strongQuotient(original);
  const graph = skipInertSteps(strongQuotient(factorLoops(original)));
  if (!hasHiddenStep(graph)) return graph;
  const divergences = new Divergences((state) => graph.hiddenTargets(state));
  try {
    return compress(graph, new Closures(graph), (state) => !graph.isStable(state) && divergences.has(state));
  } catch (error) {
    if (error instanceof TooLarge) return graph;
    throw error;
  }
}

/** Weak bisimulation lets hidden steps come before and after an event, and delay bisimulation only before. */
export function weakQuotient(original: Graph, kind: 'weak' | 'delay'): Graph {
  return afterSkipping(original, (graph, closures, diverges) => {
    const starts = new IntList();
    const pairs = new IntList();
    const direct = new IntList();
    const after = new IntSet();
    const addAll = (event: number, { members }: IntSet): void => {
      for (let m = 0; m < members.length; m++) {
        pairs.push(event);
        pairs.push(members.data[m]);
      }
    };
    const { before, targets } = closures;
    for (let state = 0; state < graph.size; state++) {
      starts.push(pairs.length / 2);
      closures.startFrom(state);
      addAll(TAU, before);
      for (let group = 0; group < targets.count; group++) {
        targets.read(group, direct);
        after.clear();
        for (let i = 0; i < direct.length; i++) after.add(direct.data[i]);
        if (kind === 'weak') closures.close(after);
        addAll(targets.keyOf(group), after);
      }
    }
    starts.push(pairs.length / 2);
    const classes = bisimulationClasses({ starts: starts.view(), pairs: pairs.view() }, (state) =>
      Number(diverges(state)),
    );
    return graph.quotient(
      classes,
      (state, event, target) => event !== TAU || classes[target] !== classes[state] || target === state,
    );
  });
}

/** Gives each state the events of all that it can reach unseen. Hidden steps stay only to show what it may refuse. */
export function diamond(original: Graph): Graph {
  return afterSkipping(original, (graph, closures, diverges) => {
    const { starts, pairs } = graph;
    const { before, targets } = closures;
    const acceptances = new Acceptances(graph);
    const { holders } = acceptances;
    const direct = new IntList();
    const later = new IntSet();
    return Graph.build(0, (state, add) => {
      closures.startFrom(state);
      for (let group = 0; group < targets.count; group++) {
        targets.read(group, direct);
        later.clear();
        for (let t = 0; t < direct.length; t++) {
          const target = direct.data[t];
          for (let i = 2 * starts[target]; i < 2 * starts[target + 1]; i += 2)
            if (pairs[i] === TAU && pairs[i + 1] !== target) later.add(pairs[i + 1]);
        }
        closures.close(later);
        for (let t = 0; t < direct.length; t++)
          if (!later.has(direct.data[t])) add(targets.keyOf(group), direct.data[t]);
      }
      if (diverges(state)) add(TAU, state);
      acceptances.findLeast(before.members.data, 0, before.members.length);
      for (let h = 0; h < holders.length; h++) if (holders.data[h] !== state) add(TAU, holders.data[h]);
    });
  });
}
