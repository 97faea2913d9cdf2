/** Keeps the normal forms of specifications from one assertion to the next. */
import { LRUCache } from 'lru-cache';
import type { Process } from '../../csp/semantics/process.js';
import { ProcessLts } from '../network/process-lts.js';
import { NormalForm, type SemanticModel } from '../reduce/normalise.js';
import type { Resources } from './resources.js';

const forms = new LRUCache<string, NormalForm>({
  maxSize: 2_000_000,
  sizeCalculation: (form) => 20_000 + form.size + form.lts.size,
});

export function withNormalForm<T>(
  process: Process,
  model: SemanticModel,
  { budget, reductions }: Resources,
  use: (form: NormalForm) => T,
): T {
  const key = `${process.id} ${model}`;
  const form =
    (reductions && forms.get(key)) || new NormalForm(new ProcessLts(process, budget.requireStates), model);
  (form.lts as ProcessLts).onGrowth = budget.requireStates;
  // Work that is cut off leaves the form half written, so it goes back only afterwards.
  forms.delete(key);
  const result = use(form);
  if (reductions) forms.set(key, form);
  return result;
}
