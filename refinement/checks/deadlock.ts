import { TAU, TICK } from '../../csp/semantics/events.js';
import { search } from '../strategy/strategy.js';
import { type Check, semanticModel } from './context.js';
import { counterexampleOf } from './counterexample.js';

export const checkDeadlock: Check<'deadlock free'> = (claim, context) => {
  const noDivergence = semanticModel(claim.model) === 'FD';
  const { violation, performed } = search(
    { process: context.subject, noDeadlock: true, noDivergence, isDecisive: true },
    context,
  );
  if (!violation && !context.partialOrder && performed.size === 1 && performed.has(TAU))
    context.vacuous('the process performs no visible event: it escapes deadlock only by diverging');
  if (violation?.run.events.at(-1) === TICK) {
    context.note(
      'Termination counts as deadlock, as in FDR4. To allow it, check P ; RUN(Events) in place of P.',
    );
  }
  return violation && counterexampleOf(violation, context.subject);
};
