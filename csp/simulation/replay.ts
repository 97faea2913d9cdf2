/** Finds the steps of a process that go with a list of events. */
import { TAU } from '../semantics/events.js';
import { transitionsOf, type Process } from '../semantics/process.js';
import type { Run } from '../semantics/run.js';
import { beat } from '../values/pulse.js';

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

/** A shortest run with a trace that the process is known to have. */
export function runOfTrace(process: Process, trace: readonly number[]): Run {
  const seen = trace.map(() => new Set<Process>());
  const queue: [Visit, number][] = [[{ state: process, event: TAU }, 0]];
  for (const [before, done] of queue) {
    beat();
    if (done === trace.length) return runTo(before, (state) => state);
    if (seen[done].size === seen[done].add(before.state).size) continue;
    for (const { event, target } of transitionsOf(before.state)) {
      if (event === TAU || event === trace[done])
        queue.push([{ state: target, event, before }, done + Number(event !== TAU)]);
    }
  }
  throw new Error('a counterexample does not follow from the firing rules');
}
