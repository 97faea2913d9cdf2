/** Turns what a search found into a counterexample. */
import { TAU, compareEvents, eventName } from '../../csp/semantics/events.js';
import { traceOf, type Run } from '../../csp/semantics/run.js';
import { hiddenLoop } from '../../csp/simulation/derivation.js';
import { acceptanceFrom } from '../reduce/normalise.js';
import type { Violation } from '../search/search.js';
import type { Specification } from '../search/specification.js';
import type { Counterexample } from './result.js';

export function eventNames(events: Iterable<number>): string[] {
  return [...events].sort(compareEvents).map(eventName);
}

/** What the last state of a run offers, if it is stable. */
export function offeredAfter({ states }: Run): number[] {
  return (
    acceptanceFrom(
      states
        .at(-1)!
        .transitions()
        .map(({ event }) => event),
    ) ?? []
  );
}

export function counterexampleOf(
  { kind, run, loop, specificationState }: Violation,
  specification?: Specification,
): Counterexample {
  const trace = traceOf(run.events);
  if (kind === 'deadlock') return { kind, trace };
  if (kind === 'divergence') return { kind, trace, loop: hiddenLoop(run, loop!) };
  const { next, acceptances } = specification!.demands(specificationState);
  if (kind === 'refusal')
    return { kind, trace, offered: eventNames(offeredAfter(run)), required: acceptances!.map(eventNames) };
  const forbidden = run.states
    .at(-1)!
    .transitions()
    .filter(({ event }) => event !== TAU && !next.has(event));
  return {
    kind,
    trace: [...trace, eventNames(forbidden.map(({ event }) => event))[0]],
    allowed: eventNames(next.keys()),
  };
}
