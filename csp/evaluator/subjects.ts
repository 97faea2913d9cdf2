import { prioritised } from '../semantics/priority.js';
import { asProcess, type Process, start } from '../semantics/process.js';
import type { Assertion, Expression } from '../syntax/tree.js';
import { asSet, EMPTY_SET } from '../values/sets.js';
import type { Evaluator } from './evaluator.js';

/** Evaluates a process of an assertion, under the assertion's options. */
export function processIn({ tauPriority, timing }: Assertion, e: Expression, evaluator: Evaluator): Process {
  const withOptions = (process: Process): Process =>
    tauPriority ? prioritised(process, [EMPTY_SET, evaluator.evaluate(tauPriority, asSet, timing)]) : process;
  return evaluator.evaluate(e, (value) => start(withOptions(asProcess(value))), timing);
}
