/** Finds the steps of a process that go with a list of events. */
import { cut } from '../base/diagnostic.js';
import { poll } from '../base/interrupts.js';
import { derivations, type Derivation } from '../semantics/derivation.js';
import { TAU, TICK, eventName } from '../semantics/events.js';
import { describe, transitionsOf, type Process } from '../semantics/process.js';
import type { Run } from '../semantics/run.js';
import { endsOfMove } from './components.js';
import { ComponentNames, type Step } from './explanation.js';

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
    poll();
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
 * For each recorded step, the transition that it stands for, if there is such a run. A name may fit several, so
 * those that leave the components in the recorded states are tried first.
 *
 * Version 1 of the format may hold runs in which each side of a parallel terminates by a hidden step of its own.
 * If nothing else fits, such steps stand for no transition.
 */
export function stepsLike(process: Process, steps: readonly Step[]): (Derivation | undefined)[] | undefined {
  return (
    follow(process, steps, false) ??
    (steps.some(isHiddenTermination) ? follow(process, steps, true) : undefined)
  );
}

function isHiddenTermination({ event, hidden }: Step): boolean {
  return hidden && event === eventName(TICK);
}

function follow(
  process: Process,
  steps: readonly Step[],
  maySkip: boolean,
): (Derivation | undefined)[] | undefined {
  const naming = new ComponentNames(process);
  const candidates = (state: Process, recorded: Step): (Derivation | undefined)[] => {
    const { event, hidden, moves } = recorded;
    const likeness = (step: Derivation): number =>
      // A saved run may give the state of the left side of a `;` alone.
      step.moves.filter((move, i) =>
        [endsOfMove(state, step, move), move].some(({ to }) => cut(describe(to)) === moves[i]?.state),
      ).length +
      step.moves.filter((move, i) => naming.fits(state, move, moves[i]?.component)).length -
      2 * Math.abs(step.moves.length - moves.length);
    const fitting = derivations(state)
      .filter((step) => eventName(step.revealed) === event || eventName(step.event) === event)
      .filter((step) => hidden !== true || step.event === TAU)
      .sort((a, b) => likeness(b) - likeness(a));
    return maySkip && isHiddenTermination(recorded) ? [...fitting, undefined] : fitting;
  };
  const tried = steps.map(() => new Set<Process>());
  const taken: (Derivation | undefined)[] = [];
  const states = [process];
  const untried: (Derivation | undefined)[][] = [];
  while (taken.length < steps.length) {
    poll();
    const depth = taken.length;
    const state = states[depth];
    const options = (untried[depth] ??= candidates(state, steps[depth]));
    if (options.length === 0) {
      if (depth === 0) return undefined;
      untried.pop();
      taken.pop();
      continue;
    }
    const next = options.shift();
    states[depth + 1] = next?.target ?? state;
    if (tried[depth].size === tried[depth].add(states[depth + 1]).size) continue;
    if (next) naming.movers(state, next);
    taken.push(next);
  }
  return taken;
}
