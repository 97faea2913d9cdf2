import { ProcessLts } from '../lts/lts.js';
import { NormalForm } from '../reduce/normalise.js';
import { search } from '../search/search.js';
import { semanticModel, type Check } from './context.js';
import { counterexampleOf } from './counterexample.js';

export const checkRefinement: Check<'refinement'> = (claim, context) => {
  const model = semanticModel(claim.model, context);
  const lts = new ProcessLts(context.processOf(claim.specification), context.budget.requireStates);
  const specification = new NormalForm(lts, model);
  const { violation, sawVisible } = search(
    { process: context.subject, specification, noDivergence: model === 'FD' },
    context,
  );
  if (violation) return counterexampleOf(violation, specification);
  if (specification.demands(0).chaotic)
    context.vacuous('the specification diverges at once, so it allows anything');
  // A specification with no events asks for just that: it is the usual way to say "never".
  else if (!sawVisible && specification.allowsEvents())
    context.vacuous('the implementation performs no visible event');
  return undefined;
};
