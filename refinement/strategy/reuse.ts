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
  let form = reductions ? forms.get(key) : undefined;
  const lts = (form?.lts as ProcessLts | undefined) ?? new ProcessLts(process);
  lts.onGrowth = budget.requireStates;
  budget.suspects.specification = {
    growth: lts.growth,
    states: () => lts.size,
    normalStates: () => form?.size ?? 0,
  };
  form ??= new NormalForm(lts, model);
  // Work that is cut off leaves the form half written, so it goes back only afterwards.
  forms.delete(key);
  const result = use(form);
  if (reductions) forms.set(key, form);
  return result;
}
