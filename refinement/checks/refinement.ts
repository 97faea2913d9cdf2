import { FIRST_VISIBLE } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Factors } from '../lts/specification.js';
import { factorsOf } from '../reduce/factors.js';
import type { NormalForm } from '../reduce/normalise.js';
import type { Resources } from '../strategy/resources.js';
import { withNormalForm } from '../strategy/reuse.js';
import { search } from '../strategy/strategy.js';
import { type Check, type Remarks, semanticModel } from './context.js';
import { counterexampleOf } from './counterexample.js';
import type { Counterexample } from './result.js';

export function refines(
  specification: NormalForm,
  process: Process,
  context: Resources & Remarks,
  factors?: Factors,
): Counterexample | undefined {
  const { violation, performed } = search(
    { process, specification, factors, noDivergence: specification.model === 'FD', isDecisive: true },
    context,
  );
  if (violation) return counterexampleOf(violation, specification);
  const { chaotic, next } = specification.demands(0);
  const hasEvent = (events: Iterable<number>): boolean => [...events].some((event) => event >= FIRST_VISIBLE);
  if (chaotic) context.vacuous('the specification diverges at once, so it allows anything');
  // A specification with no events asks for just that: it is the usual way to say "never".
  else if (!hasEvent(performed) && hasEvent(next.keys()))
    context.vacuous('the implementation performs no visible event');
  return undefined;
}

export const checkRefinement: Check<'refinement'> = (claim, context) => {
  const model = semanticModel(claim.model, context);
  const specification = context.processOf(claim.specification);
  return withNormalForm(specification, model, context, (form) =>
    refines(form, context.subject, context, factorsOf(specification, model)),
  );
};
