import type { Process } from '../../csp/semantics/process.js';
import { isFiner } from '../finer/search.js';
import { describePart, searchLeavingOut, searchWhole, type Spare } from '../local/leaving-out.js';
import { ProcessLts } from '../network/process-lts.js';
import { factorsOf } from '../reduce/factors.js';
import { NormalForm } from '../reduce/normalise.js';
import type { Resources } from '../strategy/resources.js';
import { withNormalForm } from '../strategy/reuse.js';
import { type Check, type Remarks } from './context.js';
import { counterexampleOf } from './counterexample.js';
import { refinesFinely } from './finer-refinement.js';
import type { Counterexample } from './result.js';
import { warnIfVacuous } from './vacuity.js';

export function refines(
  specification: NormalForm,
  process: Process,
  context: Resources & Remarks,
  /** The process that the specification was made from. Without it, no component is left out. */
  source?: Process,
): Counterexample | undefined {
  const { model } = specification;
  const factors = source && factorsOf(source, model);
  const spare: Spare | undefined =
    source && ((onGrowth) => new NormalForm(new ProcessLts(source, onGrowth), model));
  context.budget.suspects.companion = 'the specification';
  const question = { process, specification, factors, noDivergence: model === 'FD', isDecisive: true };
  const { violation, performs, from } =
    model === 'T' && spare ? searchLeavingOut(question, spare, context) : searchWhole(question, context);
  if (violation) return counterexampleOf(violation, process, specification, source);
  if (from) context.note(`This follows from ${describePart(from)}.`);
  warnIfVacuous({ specification, source }, { process, performs }, context);
  return undefined;
}

export const checkRefinement: Check<'refinement'> = (claim, context) => {
  const { model } = claim;
  const specification = context.processOf(claim.specification);
  if (!isFiner(model))
    return withNormalForm(specification, model, context, (form) =>
      refines(form, context.subject, context, specification),
    );
  const lts = new ProcessLts(specification, context.budget.requireStates);
  context.budget.suspects.specification = { growth: lts.growth, states: () => lts.size };
  return refinesFinely(lts, context.subject, model, context, specification);
};
