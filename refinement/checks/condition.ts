/** An assertion that is a plain Boolean. */
import type { Program } from '../../csp/program/program.js';
import { observationOf } from '../../csp/evaluator/observation.js';
import type { Assertion, Expression } from '../../csp/syntax/tree.js';
import { asBool } from '../../csp/values/value.js';
import { fails, holds, NO_SEARCH } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import type { Resources } from '../strategy/resources.js';
import { judge } from './judge.js';
import type { Counterexample } from './result.js';

/** A stand-in counterexample, which is never reported. The judge fails only what has one, and a condition has no run. */
const FALSE: Counterexample = { kind: 'predicate', trace: [], components: [], steps: [] };

export function checkCondition(
  condition: Expression,
  assertion: Assertion,
  program: Program,
  resources: Resources,
): ReturnType<typeof judge> {
  const judged = judge(assertion, resources, () =>
    retrying(() =>
      program.evaluatorFor(observationOf(assertion)).evaluate(condition, asBool, assertion.timing)
        ? holds({}, NO_SEARCH)
        : fails(() => FALSE, NO_SEARCH),
    ),
  );
  const { counterexample, ...judgement } = judged.judgement;
  return {
    ...judged,
    judgement: counterexample ? { ...judgement, reason: 'the condition is false' } : judgement,
  };
}
