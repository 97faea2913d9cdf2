import { TAU, TICK } from '../../csp/semantics/events.js';
import { holds } from '../scheduler/task.js';
import { search } from '../strategy/strategy.js';
import { type Check, semanticModel } from './context.js';
import { counterexampleOf, failure } from './counterexample.js';

export const checkDeadlock: Check<'deadlock free'> = function* (claim, context) {
  const { subject: process } = context;
  const noDivergence = semanticModel(claim.model) === 'FD';
  const answer = yield* search({ process, noDeadlock: true, noDivergence, isDecisive: true }, context);
  if (answer.kind === 'declined') return answer;
  if (answer.kind === 'fails') {
    if (answer.refutation.run.events.at(-1) === TICK)
      context.note(
        'Termination counts as deadlock, as in FDR4. To allow it, check P ; RUN(Events) in place of P.',
      );
    return failure(answer, context, (violation) => counterexampleOf(violation, process));
  }
  const { performed } = answer.evidence;
  const review = (): void => {
    if (!context.partialOrder && performed.size === 1 && performed.has(TAU))
      context.vacuous('the process performs no visible event: it escapes deadlock only by diverging');
  };
  return holds({ review }, answer.statistics);
};
