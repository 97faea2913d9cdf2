/** Finds the steps of a process that go with a list of events. */
import { TAU, eventName } from '../semantics/events.js';
import { describe, transitionsOf, type Process } from '../semantics/process.js';
import type { Run } from '../semantics/run.js';
import { beat } from '../values/pulse.js';
import { derivations, type Derivation } from './derivation.js';
import { Cast, cut, type Step } from './explanation.js';

/** A state, with how it was reached. */
export interface Visit<State = Process> {
  readonly state: State;
  readonly event: number;
  readonly before?: Visit<State>;
}

export function runTo<State>(last: Visit<State>, processOf: (state: State) => Process): Run {
  const visits: Visit<State>[] = [];
  for (let visit: Visit<State> | undefined = last; visit; visit = visit.before) visits.push(visit);
  visits.reverse();
  return {
    states: visits.map(({ state }) => processOf(state)),
    events: visits.slice(1).map(({ event }) => event),
  };
}

/** A shortest run with as much of a trace as the process can do, or as can be found within some states. */
export function runOfTrace(process: Process, trace: readonly string[], maxStates = Infinity): Run {
  const seen = trace.map(() => new Set<Process>());
  const queue: [Visit, number][] = [[{ state: process, event: TAU }, 0]];
  let furthest = queue[0];
  for (let next = 0; next < queue.length && furthest[1] < trace.length; next++) {
    beat();
    const [before, done] = queue[next];
    if (seen[done].size === seen[done].add(before.state).size || seen[done].size > maxStates) continue;
    for (const { event, target } of transitionsOf(before.state)) {
      if (event !== TAU && eventName(event) !== trace[done]) continue;
      queue.push([{ state: target, event, before }, done + Number(event !== TAU)]);
      if (queue.at(-1)![1] > furthest[1]) furthest = queue.at(-1)!;
    }
  }
  return runTo(furthest[0], (state) => state);
}

/**
 * The run with just these steps, if there is one. A name may fit several transitions, so those that leave the
 * components in the recorded states are tried first.
 */
export function stepsLike(process: Process, steps: readonly Step[]): Derivation[] | undefined {
  const cast = new Cast(process);
  const candidates = (state: Process, { event, moves }: Step): Derivation[] => {
    const likeness = (step: Derivation): number =>
      step.moves.filter(({ to }, i) => cut(describe(to)) === moves[i]?.state).length +
      step.moves.filter((move, i) => cast.fits(state, move, moves[i]?.component)).length -
      2 * Math.abs(step.moves.length - moves.length);
    return derivations(state)
      .filter((step) => eventName(step.revealed) === event || eventName(step.event) === event)
      .sort((a, b) => likeness(b) - likeness(a));
  };
  const tried = steps.map(() => new Set<Process>());
  const [taken, untried]: [Derivation[], Derivation[][]] = [[], []];
  while (taken.length < steps.length) {
    beat();
    const depth = taken.length;
    const state = taken.at(-1)?.target ?? process;
    const next = (untried[depth] ??= candidates(state, steps[depth])).shift();
    if (!next) {
      untried.pop();
      if (!taken.pop()) return undefined;
    } else if (tried[depth].size < tried[depth].add(next.target).size) {
      cast.movers(state, next);
      taken.push(next);
    }
  }
  return taken;
}
