/** Turns what a search found into a counterexample. */
import { compareEvents, eventName } from '../../csp/semantics/events.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import { type Run, traceOf } from '../../csp/semantics/run.js';
import { explain, type Explanation } from '../../csp/simulation/explanation.js';
import { Halt } from '../lts/budget/halt.js';
import { forbiddenRun, type Violation } from '../lts/question.js';
import { demandsAfter, type Specification } from '../lts/specification.js';
import { acceptanceFrom } from '../reduce/normalise.js';
import type { Counterexample } from './result.js';

export function eventNames(events: Iterable<number>): string[] {
  return [...events].sort(compareEvents).map(eventName);
}

/** What the last state of a run offers, if it is stable. */
export function offeredAfter({ states }: Run): number[] {
  return acceptanceFrom([...initialsOf(states.at(-1)!)]) ?? [];
}

/** A budget ran out while a counterexample was explained. The failure stands, without its steps. */
export class Unexplained extends Halt {
  constructor(
    reason: string,
    readonly counterexample: Counterexample,
  ) {
    super(reason);
  }
}

function explained(run: Run, outline: Omit<Counterexample, keyof Explanation>): Counterexample {
  try {
    return { ...outline, ...explain(run, outline.kind === 'deadlock') };
  } catch (error) {
    throw new Unexplained(Halt.from(error).reason, { ...outline, components: [], steps: [] });
  }
}

export function along(
  kind: Counterexample['kind'],
  run: Run,
  more?: Partial<Counterexample>,
): Counterexample {
  return explained(run, { kind, trace: traceOf(run.events), ...more });
}

/** A counterexample whose last steps repeat for ever. */
export function looping(kind: Counterexample['kind'], run: Run, length: number): Counterexample {
  const loopStart = run.events.length - length;
  const trace = traceOf(run.events.slice(0, loopStart));
  const whole = explained(run, { kind, trace, loop: run.events.slice(loopStart).map(eventName), loopStart });
  return { ...whole, loop: whole.steps.slice(loopStart).map(({ event }) => event) };
}

export function counterexampleOf(violation: Violation, specification?: Specification): Counterexample {
  const { kind, run, loop } = violation;
  if (kind === 'deadlock') return along(kind, run);
  if (kind === 'divergence') return looping(kind, run, loop!);
  const { next, acceptances } = demandsAfter(specification!, run);
  return kind === 'refusal'
    ? along(kind, run, {
        offered: eventNames(offeredAfter(run)),
        required: acceptances!.map(eventNames),
        allowed: eventNames(next.keys()),
      })
    : along('trace', forbiddenRun(violation, specification!), { allowed: eventNames(next.keys()) });
}
