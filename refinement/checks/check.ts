/** Checks one assertion: picks the check for its kind of claim, and turns what happens into a verdict. */
import { ScriptError, diagnose, located, type Diagnostic } from '../../csp/diagnostic.js';
import type { Evaluator } from '../../csp/evaluator/evaluator.js';
import { Filtered, priority } from '../../csp/semantics/filters.js';
import { asProcess, settle, type Process } from '../../csp/semantics/process.js';
import { lineOf } from '../../csp/syntax/source.js';
import type { Assertion, Claim, Expression } from '../../csp/syntax/tree.js';
import { EMPTY_SET, asSet } from '../../csp/values/sets.js';
import { guarded } from '../search/guard.js';
import type { Resources } from '../search/search.js';
import type { Check, Context } from './context.js';
import { checkDeadlock } from './deadlock.js';
import { checkDeterminism } from './determinism.js';
import { checkDivergence } from './divergence.js';
import { checkHasTrace } from './has-trace.js';
import { checkRefinement } from './refinement.js';
import type { AssertionInfo, Result } from './result.js';

const CHECKS: { [Kind in Claim['kind']]: Check<Kind> } = {
  refinement: checkRefinement,
  'deadlock free': checkDeadlock,
  'divergence free': checkDivergence,
  deterministic: checkDeterminism,
  'has trace': checkHasTrace,
};

export function infoOf({ text, at, label }: Assertion): AssertionInfo {
  return { assertion: text, file: at.source.name, line: lineOf(at), ...(label && { label }) };
}

export function check(assertion: Assertion, evaluator: Evaluator, resources: Resources): Result {
  const { budget } = resources;
  const { claim, negated, tauPriority, at } = assertion;
  const notes: string[] = [];
  const warnings: Diagnostic[] = [];
  const processOf = (e: Expression): Process =>
    evaluator.evaluate(e, (value) => {
      const urgent = tauPriority && priority([EMPTY_SET, evaluator.evaluate(tauPriority, asSet)]);
      return settle(urgent ? new Filtered(urgent, asProcess(value)) : asProcess(value));
    });

  const outcome = guarded(budget, () => {
    const context: Context = {
      ...resources,
      assertion,
      subject: processOf(assertion.process),
      processOf,
      evaluate: (e, convert) => evaluator.evaluate(e, convert),
      note: (text) => notes.push(text),
      vacuous: (text) =>
        negated ||
        warnings.push(diagnose(new ScriptError('vacuous-pass', `this pass may be vacuous: ${text}`, at))),
    };
    return (CHECKS[claim.kind] as Check<Claim['kind']>)(claim, context);
  });

  let verdict: Pick<Result, 'verdict' | 'reason' | 'error' | 'counterexample'>;
  if (outcome.halt) verdict = { verdict: 'inconclusive', reason: outcome.halt.reason };
  else if (outcome.error)
    verdict = {
      verdict: 'error',
      reason: outcome.error.message,
      error: diagnose(located(outcome.error, at)),
    };
  else if (outcome.value) verdict = { verdict: negated ? 'pass' : 'fail', counterexample: outcome.value };
  else
    verdict = negated
      ? { verdict: 'fail', reason: 'the claim holds, so its negation does not' }
      : { verdict: 'pass' };

  return {
    ...infoOf(assertion),
    ...verdict,
    states: budget.states,
    transitions: budget.transitions,
    seconds: Number(budget.seconds.toFixed(3)),
    ...(notes.length > 0 && { notes }),
    ...(warnings.length > 0 && { warnings }),
  };
}
