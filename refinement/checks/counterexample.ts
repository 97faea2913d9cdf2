/** Turns what a search found into a counterexample. */
import { compareEvents, eventName } from '../../csp/semantics/events.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import type { Process } from '../../csp/semantics/process.js';
import { type Run, traceOf } from '../../csp/semantics/run.js';
import { explain, type Explanation } from '../../csp/simulation/explanation.js';
import { Halt } from '../budget/halt.js';
import { forbiddenRun, type Violation } from '../lts/question.js';
import { demandsAfter, type Specification } from '../lts/specification.js';
import { acceptanceFrom } from '../reduce/normalise.js';
import { fails, type Fails } from '../scheduler/task.js';
import { confirm, type Evidence, type Refined } from './confirm/confirm.js';
import type { Remarks } from './context.js';
import type { Counterexample } from './result.js';

export function eventNames(events: Iterable<number>): string[] {
  return [...events].sort(compareEvents).map(eventName);
}

/** What the last state of a run offers, if it is stable. */
export function offeredAfter({ states }: Run): number[] {
  return acceptanceFrom([...initialsOf(states.at(-1)!)]) ?? [];
}

/** Thrown when a budget runs out while a counterexample is explained. The failure stands, without its steps. */
export class Unexplained extends Halt {
  constructor(
    { reason, limit }: Halt,
    readonly counterexample: Counterexample,
  ) {
    super(reason, limit);
  }
}

type CounterexampleOutline = Omit<Counterexample, keyof Explanation>;

function explained(run: Run, outline: CounterexampleOutline, evidence: Evidence): Counterexample {
  try {
    confirm(evidence);
    return { ...outline, ...explain(run, outline.kind === 'deadlock') };
  } catch (error) {
    throw new Unexplained(Halt.from(error), { ...outline, components: [], steps: [] });
  }
}

/** The counterexample that some evidence shows, once that is confirmed and its steps are replayed. */
export function confirmed(evidence: Evidence, more?: Partial<CounterexampleOutline>): Counterexample {
  const { kind, run } = evidence;
  if (!('loop' in evidence)) return explained(run, { kind, trace: traceOf(run.events), ...more }, evidence);
  const loopStart = run.events.length - evidence.loop;
  const trace = traceOf(run.events.slice(0, loopStart));
  const loop = run.events.slice(loopStart).map(eventName);
  const whole = explained(run, { kind, trace, loop, loopStart, ...more }, evidence);
  return { ...whole, loop: whole.steps.slice(loopStart).map(({ event }) => event) };
}

/** The failure of a claim that a search has refuted. */
export function failure<T extends { readonly mayBeLong?: boolean }>(
  { refutation, statistics }: Fails<T>,
  { note }: Remarks,
  rebuild: (refutation: T) => Counterexample,
): Fails<() => Counterexample> {
  if (refutation.mayBeLong) note('This counterexample may not be a shortest one.');
  return fails(() => rebuild(refutation), statistics);
}

/** The counterexample for an engine's violation of deadlock or divergence freedom, or of a specification made from `refined`. */
export function counterexampleOf(
  violation: Violation,
  subject: Process,
  specification?: Specification,
  refined?: Refined,
): Counterexample {
  const { kind, run, loop } = violation;
  if (kind === 'deadlock') return confirmed({ kind, subject, run });
  if (kind === 'divergence') return confirmed({ kind, subject, run, loop: loop!, specification: refined });
  const offered = kind === 'refusal' ? offeredAfter(run) : undefined;
  const { next, acceptances } = demandsAfter(specification!, run, offered);
  const allowed = eventNames(next.keys());
  return offered
    ? confirmed(
        { kind: 'refusal', subject, run, specification: refined! },
        { offered: eventNames(offered), required: acceptances!.map(eventNames), allowed },
      )
    : confirmed(
        { kind: 'trace', subject, run: forbiddenRun(violation, specification!), specification: refined! },
        { allowed },
      );
}
