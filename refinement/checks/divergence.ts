import { holds } from '../scheduler/task.js';
import { search } from '../strategy/strategy.js';
import type { Check } from './context.js';
import { counterexampleOf, failure } from './counterexample.js';

/** Checks divergence freedom. A tag of [F] is checked as [FD], since stable failures would pass anything. */
export const checkDivergence: Check<'divergence free'> = function* (_, context) {
  const { subject: process } = context;
  const answer = yield* search({ process, noDivergence: true, isDecisive: true }, context);
  if (answer.kind === 'fails')
    return failure(answer, context, (violation) => counterexampleOf(violation, process));
  return answer.kind === 'holds' ? holds({}, answer.statistics) : answer;
};
