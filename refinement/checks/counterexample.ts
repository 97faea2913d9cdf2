/** Turns what a search found into a counterexample. */
import { compareEvents, eventName } from '../../csp/semantics/events.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import type { Process } from '../../csp/semantics/process.js';
import { type Run, traceOf } from '../../csp/semantics/run.js';
import { explain, type Explanation } from '../../csp/simulation/explanation.js';
import { Halt } from '../lts/budget/halt.js';
import { forbiddenRun, type Violation } from '../lts/question.js';
import { demandsAfter } from '../lts/specification.js';
import { acceptanceFrom, type NormalForm } from '../reduce/normalise.js';
import { confirm, type Evidence } from './confirm/confirm.js';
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

type Outline = Omit<Counterexample, keyof Explanation>;

function explained(run: Run, outline: Outline, evidence: Evidence): Counterexample {
  try {
    confirm(evidence);
    return { ...outline, ...explain(run, outline.kind === 'deadlock') };
  } catch (error) {
    throw new Unexplained(Halt.from(error).reason, { ...outline, components: [], steps: [] });
  }
}

/** The counterexample that some evidence shows, once that is confirmed and its steps are replayed. */
export function confirmed(evidence: Evidence, more?: Partial<Outline>): Counterexample {
  const { kind, run } = evidence;
  if (!('loop' in evidence)) return explained(run, { kind, trace: traceOf(run.events), ...more }, evidence);
  const loopStart = run.events.length - evidence.loop;
  const trace = traceOf(run.events.slice(0, loopStart));
  const loop = run.events.slice(loopStart).map(eventName);
  const whole = explained(run, { kind, trace, loop, loopStart, ...more }, evidence);
  return { ...whole, loop: whole.steps.slice(loopStart).map(({ event }) => event) };
}

/** For an engine's violation of deadlock or divergence freedom, or of a normal form that was made from `source`. */
export function counterexampleOf(
  violation: Violation,
  subject: Process,
  form?: NormalForm,
  source?: Process,
): Counterexample {
  const { kind, run, loop } = violation;
  const specification = form && { process: source, lts: form.lts, model: form.model };
  if (kind === 'deadlock') return confirmed({ kind, subject, run });
  if (kind === 'divergence') return confirmed({ kind, subject, run, loop: loop!, specification });
  const { next, acceptances } = demandsAfter(form!, run);
  const allowed = eventNames(next.keys());
  return kind === 'refusal'
    ? confirmed(
        { kind, subject, run, specification: specification! },
        { offered: eventNames(offeredAfter(run)), required: acceptances!.map(eventNames), allowed },
      )
    : confirmed(
        { kind: 'trace', subject, run: forbiddenRun(violation, form!), specification: specification! },
        { allowed },
      );
}
