import type { Process } from '../../csp/semantics/process.js';
import { isFiner } from '../finer/search.js';
import { describePart, searchLeavingOut, searchWhole, type Spare } from '../local/leaving-out.js';
import type { Factors } from '../lts/specification.js';
import { ProcessLts } from '../network/process-lts.js';
import { factorsOf } from '../reduce/factors.js';
import { NormalForm } from '../reduce/normalise.js';
import type { Resources } from '../strategy/resources.js';
import { withNormalForm } from '../strategy/reuse.js';
import { type Check, type Remarks } from './context.js';
import { counterexampleOf } from './counterexample.js';
import { refinesFinely } from './finer-refinement.js';
import type { Counterexample } from './result.js';
import { isVisible, warnIfVacuous } from './vacuity.js';

export function refines(
  specification: NormalForm,
  process: Process,
  context: Resources & Remarks,
  factors?: Factors,
  /** Makes the specification again. Without it, no component is left out. */
  spare?: Spare,
): Counterexample | undefined {
  const { model } = specification;
  const question = { process, specification, factors, noDivergence: model === 'FD', isDecisive: true };
  const { violation, performs, from } =
    model === 'T' && spare ? searchLeavingOut(question, spare, context) : searchWhole(question, context);
  if (violation) return counterexampleOf(violation, specification);
  if (from) context.note(`This follows from ${describePart(from)}.`);
  warnIfVacuous(specification, performs(isVisible), context);
  return undefined;
}

export const checkRefinement: Check<'refinement'> = (claim, context) => {
  const { model } = claim;
  const specification = context.processOf(claim.specification);
  if (isFiner(model))
    return refinesFinely(
      new ProcessLts(specification, context.budget.requireStates),
      context.subject,
      model,
      context,
    );
  return withNormalForm(specification, model, context, (form) =>
    refines(
      form,
      context.subject,
      context,
      factorsOf(specification, model),
      (onGrowth) => new NormalForm(new ProcessLts(specification, onGrowth), model),
    ),
  );
};
