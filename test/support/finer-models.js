/**
 * Stable revivals and refusal testing from their observations, over the graphs of `reference.js`. Unlike the product,
 * it tries every set of events as a refusal, and also the observation of no refusal at all.
 */
import { FAULT, TAU, TooLarge } from './operational.js';
import { after, closure, divergentStates, isStable, offerOf, stepsIn, verdictsOf } from './reference.js';

const MOST_PAIRS = 1500;
const MOST_EVENTS = 6;

const subsets = (items) => items.reduce((all, item) => all.flatMap((set) => [set, [...set, item]]), [[]]);
const refuses = (graph, state, refusal) =>
  isStable(graph, state) && !offerOf(graph, state).some((event) => refusal.includes(event));

export function finerRefinement(spec, impl, model) {
  const isStrict = model.endsWith('D');
  const [chaotic, divergent] = [spec, impl].map(divergentStates);
  const found = { isBroken: false, isFaulty: false, mayBeFaulty: false };
  const pairs = new Map([['', [0, closure(spec, [0])]]]);
  const visit = (state, set) => pairs.set(`${state} ${set}`, [state, set]);
  for (const [state, set] of pairs.values()) {
    if (pairs.size > MOST_PAIRS) throw new TooLarge();
    const isUnknown = set.some((member) => spec[member] === FAULT);
    found.mayBeFaulty ||= isUnknown || impl[state] === FAULT;
    if (isUnknown || (isStrict && set.some((member) => chaotic.has(member)))) continue;
    found.isFaulty ||= impl[state] === FAULT;
    found.isBroken ||= isStrict && divergent.has(state);
    // Refusing an event that no member offers tells nothing.
    const events = [...new Set(set.flatMap((member) => offerOf(spec, member)))].filter(
      (event) => event !== TAU,
    );
    if (events.length > MOST_EVENTS) throw new TooLarge();
    const refusals = subsets(events).filter((refusal) => refuses(impl, state, refusal));
    const sources = new Map(
      refusals
        .map((refusal) => set.filter((member) => refuses(spec, member, refusal)))
        .map((members) => [String(members), members]),
    );
    for (const members of [set, ...sources.values()]) {
      found.isBroken ||= members.length === 0;
      for (const [event, target] of stepsIn(impl, state)) {
        const next =
          event === TAU
            ? set
            : closure(
                spec,
                members.flatMap((member) => after(spec, member, event)),
              );
        if (next.length === 0) found.isBroken = true;
        // A revival is a trace, one refusal and one event. A refusal test goes on from there.
        else if (members === set || model.startsWith('R')) visit(target, next);
      }
    }
  }
  return verdictsOf(found);
}

/** The states that a graph can be in after some events, each done from a stable state that `fits`, or from any. */
export function following(graph, trace, offers, fits) {
  return trace.reduce(
    (set, event, i) => {
      const members = set.filter(
        (state) => !offers[i] || (isStable(graph, state) && fits(offerOf(graph, state), offers[i])),
      );
      return closure(
        graph,
        members.flatMap((state) => after(graph, state, event)),
      );
    },
    closure(graph, [0]),
  );
}
