/** Keeps the normal forms of specifications from one assertion to the next. */
import { LRUCache } from 'lru-cache';
import type { Process } from '../../csp/semantics/process.js';
import { Conjunction } from '../lts/conjunction.js';
import type { Specification } from '../lts/specification.js';
import { ProcessLts } from '../network/process-lts.js';
import { factorsOf } from '../reduce/factors.js';
import { NormalForm, type SemanticModel } from '../reduce/normalise.js';
import type { Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import type { Resources } from './resources.js';

const forms = new LRUCache<string, NormalForm>({
  maxSize: 2_000_000,
  sizeCalculation: (form) => 20_000 + form.size + form.lts.size,
});

/** Does a task with a specification: a conjunction of its components if it is such a network, and else its normal form. */
export function* withSpecification<T>(
  process: Process,
  model: SemanticModel,
  { ledger, reductions }: Resources,
  use: (specification: Specification) => Task<T>,
): Task<T> {
  const key = `${process.id} ${model}`;
  let form = reductions ? forms.get(key) : undefined;
  const factors = form ? undefined : yield* retrying(() => factorsOf(process, model));
  if (factors) return yield* use(new Conjunction(factors));
  const lts = (form?.lts as ProcessLts | undefined) ?? (yield* retrying(() => new ProcessLts(process)));
  lts.onGrowth = ledger.budget.requireStates;
  form ??= new NormalForm(lts, model);
  ledger.suspects.specification = {
    growth: lts.growth,
    states: () => lts.size,
    normalStates: () => form.size,
  };
  // A budget that runs out may leave the form half written, so it goes back only afterwards.
  forms.delete(key);
  const result = yield* use(form);
  if (reductions) forms.set(key, form);
  return result;
}
