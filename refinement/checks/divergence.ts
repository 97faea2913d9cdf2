import { search } from '../strategy/strategy.js';
import { type Check, semanticModel } from './context.js';
import { counterexampleOf } from './counterexample.js';

/** The stable failures model cannot see divergence, so a tag of [F] would pass anything. It is checked as [FD]. */
export const checkDivergence: Check<'divergence free'> = (claim, context) => {
  semanticModel(claim.model, context);
  const { violation } = search({ process: context.subject, noDivergence: true, isDecisive: true }, context);
  return violation && counterexampleOf(violation);
};
