import { search } from '../strategy/strategy.js';
import type { Check } from './context.js';
import { counterexampleOf } from './counterexample.js';

/** The stable failures model cannot see divergence, so a tag of [F] would pass anything. It is checked as [FD]. */
export const checkDivergence: Check<'divergence free'> = (_, context) => {
  const { violation } = search({ process: context.subject, noDivergence: true, isDecisive: true }, context);
  return violation && counterexampleOf(violation, context.subject);
};
