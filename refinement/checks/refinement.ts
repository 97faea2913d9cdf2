import { FIRST_VISIBLE } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import { describePart, searchLeavingOut, searchWhole, type Spare } from '../local/leaving-out.js';
import type { Factors } from '../lts/specification.js';
import { ProcessLts } from '../network/process-lts.js';
import { factorsOf } from '../reduce/factors.js';
import { NormalForm } from '../reduce/normalise.js';
import type { Resources } from '../strategy/resources.js';
import { withNormalForm } from '../strategy/reuse.js';
import { type Check, type Remarks, semanticModel } from './context.js';
import { counterexampleOf } from './counterexample.js';
import type { Counterexample } from './result.js';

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
  const { chaotic, next } = specification.demands(0);
  const isVisible = (event: number): boolean => event >= FIRST_VISIBLE;
  if (chaotic) context.vacuous('the specification diverges at once, so it allows anything');
  // A specification with no events asks for just that: it is the usual way to say "never".
  else if ([...next.keys()].some(isVisible) && performs(isVisible) === false)
    context.vacuous('the implementation performs no visible event');
  return undefined;
}

export const checkRefinement: Check<'refinement'> = (claim, context) => {
  const model = semanticModel(claim.model, context);
  const specification = context.processOf(claim.specification);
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
