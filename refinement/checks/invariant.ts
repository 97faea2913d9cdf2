/** A predicate holds, in every reachable state, of the visible events that are enabled there. */
import { located, ScriptError } from '../../csp/base/diagnostic.js';
import { eventValue, FIRST_VISIBLE } from '../../csp/semantics/events.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import { FaultAfter } from '../../csp/semantics/run.js';
import { asFunction } from '../../csp/values/functions.js';
import { ExplicitSet, type SetValue } from '../../csp/values/sets.js';
import { asBool } from '../../csp/values/value.js';
import { Invariant } from '../lts/invariant.js';
import { holds } from '../scheduler/task.js';
import { search } from '../strategy/strategy.js';
import type { Check } from './context.js';
import { confirmed, eventNames, failure } from './counterexample.js';
import type { Violation } from '../lts/question.js';
import type { Counterexample } from './result.js';
import { inquiryOf } from './inquiry.js';
import { warnIfBlind } from './vacuity.js';

export const checkInvariant: Check<'invariant'> = function* (claim, context) {
  const predicate = context.evaluate(claim.predicate, asFunction);
  const holdsOf = (offers: SetValue): boolean => asBool(predicate.apply([offers]));
  if (context.partialOrder) context.note('No partial order reduction is made for an invariant.');
  const invariant = new Invariant(holdsOf);
  const answer = yield* search(
    { process: context.subject, invariant, isDecisive: true },
    { ...context, partialOrder: false },
  );
  if (answer.kind === 'declined') return answer;
  if (answer.kind === 'holds')
    return holds(
      { review: () => warnIfBlind(invariant, answer.evidence.performed, context) },
      answer.statistics,
    );
  const rebuild = ({ run }: Violation): Counterexample => {
    try {
      const offered = [...initialsOf(run.states.at(-1)!)].filter((event) => event >= FIRST_VISIBLE);
      const holdsOfAll = (events: number[]): boolean => holdsOf(ExplicitSet.of(events.map(eventValue)));
      return confirmed(
        { kind: 'invariant', subject: context.subject, run, holdsOf: holdsOfAll },
        { offered: eventNames(offered), ...inquiryOf(invariant, holdsOf, offered, context.ledger) },
      );
    } catch (error) {
      throw error instanceof ScriptError
        ? new FaultAfter(located(error, claim.predicate.at), run.events)
        : error;
    }
  };
  // A predicate that meets a fault refutes nothing, so its error is raised before the claim counts as false.
  if (answer.refutation.kind === 'faulty invariant') rebuild(answer.refutation);
  return failure(answer, context, rebuild);
};
