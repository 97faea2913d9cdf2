/** Checks one assertion: picks the check for its kind of claim, and gives it what it needs. */
import { observationOf, substitutionNotes } from '../../csp/evaluator/observation.js';
import { Program } from '../../csp/program/program.js';
import { prioritised } from '../../csp/semantics/priority.js';
import { asProcess, settle, type Process } from '../../csp/semantics/process.js';
import { lineOf } from '../../csp/syntax/source.js';
import type { Assertion, Claim, Expression } from '../../csp/syntax/tree.js';
import { EMPTY_SET, asSet } from '../../csp/values/sets.js';
import type { Resources } from '../strategy/resources.js';
import { checkConsistency } from './consistency.js';
import type { Check, Context } from './context.js';
import { checkDeadlock } from './deadlock.js';
import { checkDeterminism } from './determinism.js';
import { checkDivergence } from './divergence.js';
import { checkHasTrace } from './has-trace.js';
import { judge } from './judge.js';
import { checkRefinement } from './refinement.js';
import type { AssertionInfo, Result } from './result.js';
import { checkSatisfies } from './satisfies.js';
import { checkTemporal } from './temporal.js';

const CHECKS: { [Kind in Claim['kind']]: Check<Kind> } = {
  refinement: checkRefinement,
  'deadlock free': checkDeadlock,
  'divergence free': checkDivergence,
  deterministic: checkDeterminism,
  'has trace': checkHasTrace,
  'sequentially consistent': checkConsistency,
  satisfies: checkSatisfies,
  LTL: checkTemporal,
};

export function infoOf({ text, subject, at, label }: Assertion): AssertionInfo {
  return {
    assertion: text,
    process: subject,
    file: at.source.name,
    line: lineOf(at),
    ...(label && { label }),
  };
}

export function check(assertion: Assertion, program: Program, resources: Resources): Result {
  const observation = observationOf(assertion);
  const evaluator = program.evaluatorFor(observation);
  const { claim, tauPriority, timing } = assertion;
  const evaluate: Context['evaluate'] = (e, convert) => evaluator.evaluate(e, convert, timing);
  const processOf = (e: Expression): Process =>
    evaluate(e, (value) => {
      const process = asProcess(value);
      return settle(tauPriority ? prioritised(process, [EMPTY_SET, evaluate(tauPriority, asSet)]) : process);
    });
  const result = judge(assertion, resources, (remarks) => {
    substitutionNotes(assertion, observation).forEach(remarks.note);
    return (CHECKS[claim.kind] as Check<Claim['kind']>)(claim, {
      ...resources,
      ...remarks,
      assertion,
      subject: processOf(assertion.process),
      partialOrder: assertion.partialOrder,
      processOf,
      channels: () => evaluator.channels(),
      evaluate,
    });
  });
  return { ...infoOf(assertion), ...result };
}
