import type { Process } from '../../csp/semantics/process.js';
import { ProcessLts, type Lts } from '../lts/lts.js';
import { NormalForm, type SemanticModel } from '../reduce/normalise.js';
import { search, type Resources } from '../search/search.js';
import { semanticModel, type Check, type Remarks } from './context.js';
import { counterexampleOf } from './counterexample.js';
import type { Counterexample } from './result.js';

export function refines(
  lts: Lts,
  model: SemanticModel,
  process: Process,
  context: Resources & Remarks,
): Counterexample | undefined {
  const specification = new NormalForm(lts, model);
  const { violation, sawVisible } = search({ process, specification, noDivergence: model === 'FD' }, context);
  if (violation) return counterexampleOf(violation, specification);
  if (specification.demands(0).chaotic)
    context.vacuous('the specification diverges at once, so it allows anything');
  // A specification with no events asks for just that: it is the usual way to say "never".
  else if (!sawVisible && specification.allowsEvents())
    context.vacuous('the implementation performs no visible event');
  return undefined;
}

export const checkRefinement: Check<'refinement'> = (claim, context) => {
  const model = semanticModel(claim.model, context);
  return refines(
    new ProcessLts(context.processOf(claim.specification), context.budget.requireStates),
    model,
    context.subject,
    context,
  );
};
