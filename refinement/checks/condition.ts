/** An assertion that is a plain Boolean. */
import type { Program } from '../../csp/program/program.js';
import { observationOf } from '../../csp/evaluator/observation.js';
import type { Assertion, Expression } from '../../csp/syntax/tree.js';
import { asBool } from '../../csp/values/value.js';
import type { Resources } from '../strategy/resources.js';
import { judge, type Judgement } from './judge.js';
import type { Counterexample } from './result.js';

/** The judge fails only what has a counterexample. With no process there is no run, so this one is never reported. */
const FALSE: Counterexample = { kind: 'predicate', trace: [], components: [], steps: [] };

export function checkCondition(
  condition: Expression,
  assertion: Assertion,
  program: Program,
  resources: Resources,
): Judgement {
  const { counterexample, ...judgement } = judge(assertion, resources, () =>
    program.evaluatorFor(observationOf(assertion)).evaluate(condition, asBool, assertion.timing)
      ? undefined
      : FALSE,
  );
  return counterexample ? { ...judgement, reason: 'the condition is false' } : judgement;
}
