/** Decides claims about the small systems of `operational.js`, straight from their definitions. */
import { FAULT, TAU, TooLarge, prioritised } from './operational.js';

const MAX_STATES = 400;

/** A system with numbered states: a list of each one's steps, or FAULT. State 0 is initial. */
export function graphOf({ initial, steps }) {
  const numbers = new Map([[initial, 0]]);
  const graph = [];
  for (const state of numbers.keys()) {
    if (numbers.size > MAX_STATES) throw new TooLarge();
    const own = steps(state);
    const numberOf = (target) => numbers.get(target) ?? numbers.set(target, numbers.size).get(target);
    graph.push(own === FAULT ? FAULT : own.map(([event, target]) => [event, numberOf(target)]));
  }
  return graph;
}

export function withTauPriority(graph, events) {
  return graphOf({
    initial: 0,
    steps: (state) => (graph[state] === FAULT ? FAULT : prioritised(graph[state], [[], events])),
  });
}

/** Numbers for some systems, equal for those that are strongly bisimilar up to a depth. */
export function unfoldings(systems, depth) {
  const numbers = new Map();
  return systems.map(({ initial, steps }) => {
    const known = Array.from({ length: depth + 1 }, () => new Map());
    const unfold = (state, left) => {
      if (left === 0) return 0;
      if (!known[left].has(state)) {
        if (known[left].size > MAX_STATES) throw new TooLarge();
        const own = steps(state);
        const moves =
          own === FAULT ? [FAULT] : own.map(([event, next]) => `${event} ${unfold(next, left - 1)}`);
        const key = String([...new Set(moves)].sort());
        known[left].set(state, numbers.get(key) ?? numbers.set(key, numbers.size + 1).get(key));
      }
      return known[left].get(state);
    };
    return unfold(initial, depth);
  });
}

export const stepsIn = (graph, state) => (graph[state] === FAULT ? [] : graph[state]);
export const after = (graph, state, wanted) =>
  stepsIn(graph, state).flatMap(([event, to]) => (event === wanted ? [to] : []));
export const offerOf = (graph, state) => stepsIn(graph, state).map(([event]) => event);
export const isStable = (graph, state) => graph[state] !== FAULT && !offerOf(graph, state).includes(TAU);

export function closure(graph, states) {
  const reached = new Set(states);
  for (const state of reached) for (const next of after(graph, state, TAU)) reached.add(next);
  return [...reached].sort((a, b) => a - b);
}

export function divergentStates(graph) {
  const left = new Set(graph.keys());
  for (let size; size !== left.size;) {
    size = left.size;
    for (const state of left)
      if (!after(graph, state, TAU).some((next) => left.has(next))) left.delete(state);
  }
  return left;
}

/**
 * Each claim answers the verdicts that are right. A process with a fault in reach may end in an error, or in a
 * failure that is found first, but never in a pass.
 */
export function verdictsOf({ isBroken, isFaulty, mayBeFaulty = isFaulty }) {
  return [...(isBroken ? ['fail'] : isFaulty ? [] : ['pass']), ...(mayBeFaulty ? ['error'] : [])];
}

/** Visits each state of `impl` with the set of states that `spec` can be in after the same trace. */
function inStep(spec, impl, { isChaotic, isBad }) {
  const found = { isBroken: false, isFaulty: false, mayBeFaulty: false };
  const pairs = new Map([['', [0, closure(spec, [0])]]]);
  const successors = new Map();
  const successor = (set, event) => {
    const key = `${event} ${set}`;
    if (!successors.has(key))
      successors.set(
        key,
        closure(
          spec,
          set.flatMap((member) => after(spec, member, event)),
        ),
      );
    return successors.get(key);
  };
  for (const [state, set] of pairs.values()) {
    if (pairs.size > 10 * MAX_STATES) throw new TooLarge();
    const isUnknown = set.some((member) => spec[member] === FAULT);
    found.mayBeFaulty ||= isUnknown || impl[state] === FAULT;
    if (isUnknown || isChaotic(set)) continue;
    found.isFaulty ||= impl[state] === FAULT;
    found.isBroken ||= isBad(state, set);
    for (const [event, target] of stepsIn(impl, state)) {
      const next = event === TAU ? set : successor(set, event);
      if (next.length === 0) found.isBroken = true;
      else pairs.set(`${target} ${next}`, [target, next]);
    }
  }
  return found;
}

export function refinement(spec, impl, model) {
  const chaotic = divergentStates(spec);
  const divergent = divergentStates(impl);
  const isWithin = (member, state) =>
    isStable(spec, member) && offerOf(spec, member).every((event) => offerOf(impl, state).includes(event));
  return verdictsOf(
    inStep(spec, impl, {
      isChaotic: (set) => model === 'FD' && set.some((member) => chaotic.has(member)),
      isBad: (state, set) =>
        (model === 'FD' && divergent.has(state)) ||
        (model !== 'T' && isStable(impl, state) && !set.some((member) => isWithin(member, state))),
    }),
  );
}

export function determinism(graph, model) {
  const divergent = divergentStates(graph);
  const refuses = (state, set) =>
    set.some((member) =>
      offerOf(graph, member).some((event) => event !== TAU && !offerOf(graph, state).includes(event)),
    );
  const { isBroken } = inStep(graph, graph, {
    isChaotic: () => false,
    isBad: (state, set) =>
      (model === 'FD' && divergent.has(state)) || (isStable(graph, state) && refuses(state, set)),
  });
  return verdictsOf({ isBroken, isFaulty: graph.includes(FAULT) });
}

/** That no state is bad. */
export function always(graph, isBad) {
  const isBroken = graph.some((steps, state) => steps !== FAULT && isBad(state));
  return verdictsOf({ isBroken, isFaulty: graph.includes(FAULT) });
}

export function deadlockFreedom(graph, model) {
  const divergent = divergentStates(graph);
  return always(graph, (state) => graph[state].length === 0 || (model === 'FD' && divergent.has(state)));
}

export function divergenceFreedom(graph) {
  const divergent = divergentStates(graph);
  return always(graph, (state) => divergent.has(state));
}

/** G not (e(x) & e(y)) */
export function neverBothEnabled(graph, x, y) {
  return always(graph, (state) => offerOf(graph, state).includes(x) && offerOf(graph, state).includes(y));
}

/** G ([x] => X not e(y)), where a hidden step is a step. */
export function neverEnabledAfter(graph, x, y) {
  return always(graph, (state) => after(graph, state, x).some((next) => offerOf(graph, next).includes(y)));
}

export function hasTrace(graph, trace) {
  const last = trace.reduce(
    (set, event) =>
      closure(
        graph,
        set.flatMap((state) => after(graph, state, event)),
      ),
    closure(graph, [0]),
  );
  return last.length > 0;
}
