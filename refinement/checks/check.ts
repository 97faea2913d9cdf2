/** Checks one assertion: picks the check for its kind of claim, and gives it what it needs. */
import { diagnose, ScriptError } from '../../csp/base/diagnostic.js';
import { forgetOverruns } from '../../csp/base/interrupts.js';
import type { Evaluator } from '../../csp/evaluator/evaluator.js';
import { firstRoundOf } from '../../csp/evaluator/first-round.js';
import { observationOf, substitutionNotes } from '../../csp/evaluator/observation.js';
import { processIn } from '../../csp/evaluator/subjects.js';
import type { Program } from '../../csp/program/program.js';
import type { Process } from '../../csp/semantics/process.js';
import { LAST_ROUND } from '../../csp/semantics/rounds.js';
import { lineOf } from '../../csp/syntax/source.js';
import type { Assertion, Claim, Expression } from '../../csp/syntax/tree.js';
import { inRounds } from '../strategy/omission.js';
import type { Resources } from '../strategy/resources.js';
import { declined } from '../strategy/strategy.js';
import { checkCondition } from './condition.js';
import { checkConsistency } from './consistency.js';
import type { Check, Context, Remarks } from './context.js';
import { checkDeadlock } from './deadlock.js';
import { checkDeterminism } from './determinism.js';
import { checkDivergence } from './divergence.js';
import { checkHasTrace } from './has-trace.js';
import { checkInvariant } from './invariant.js';
import { judge } from './judge.js';
import { checkLinearizability } from './linearizability.js';
import { checkRefinement } from './refinement.js';
import type { AssertionInfo, Counterexample, Result } from './result.js';
import { checkSatisfies } from './satisfies.js';
import { checkTemporal } from './temporal.js';

const CHECKS: { [Kind in Exclude<Claim['kind'], 'condition' | 'CTL'>]: Check<Kind> } = {
  refinement: checkRefinement,
  'deadlock free': checkDeadlock,
  'divergence free': checkDivergence,
  deterministic: checkDeterminism,
  'has trace': checkHasTrace,
  consistent: checkConsistency,
  linearizable: checkLinearizability,
  invariant: checkInvariant,
  satisfies: checkSatisfies,
  LTL: checkTemporal,
};

/** The claims that only the explicit engine decides. */
const EXPLICIT_ONLY: readonly Claim['kind'][] = ['has trace', 'satisfies', 'LTL'];

export function infoOf({ text, subject, at, label }: Assertion): AssertionInfo {
  return {
    assertion: text,
    process: subject,
    file: at.source.name,
    line: lineOf(at),
    ...(label && { label }),
  };
}

function run(
  assertion: Assertion,
  evaluator: Evaluator,
  resources: Resources,
  remarks: Remarks,
): Counterexample | undefined {
  const { claim, timing } = assertion;
  if (claim.kind === 'CTL')
    throw new ScriptError(
      'unsupported',
      "ProB's CTL assertions are not supported; those in LTL are",
      assertion.at,
    );
  const evaluate: Context['evaluate'] = (e, convert) => evaluator.evaluate(e, convert, timing);
  const processOf = (e: Expression): Process => processIn(assertion, e, evaluator);
  return (CHECKS[claim.kind as keyof typeof CHECKS] as Check<Claim['kind']>)(claim, {
    ...resources,
    ...remarks,
    assertion,
    subject: processOf(assertion.process!),
    partialOrder: assertion.partialOrder,
    processOf,
    channels: () => evaluator.channels(),
    evaluate,
  });
}

export function check(assertion: Assertion, program: Program, resources: Resources): Result {
  const result = resultOf(assertion, program, resources);
  const late = program.lateWarnings.of(assertion).map(diagnose);
  return late.length === 0 ? result : { ...result, warnings: late.concat(result.warnings ?? []) };
}

function resultOf(assertion: Assertion, program: Program, resources: Resources): Result {
  const { claim } = assertion;
  forgetOverruns();
  if (claim.kind === 'condition')
    return { ...infoOf(assertion), ...checkCondition(claim.condition, assertion, program, resources) };
  const observation = observationOf(assertion);
  const first = resources.reductions ? firstRoundOf(assertion) : LAST_ROUND;
  const result = judge(assertion, resources, (remarks) => {
    substitutionNotes(assertion, observation).forEach(remarks.note);
    if (assertion.symmetry) remarks.note('No symmetry is used, which does not affect the verdict.');
    if (resources.engine === 'symbolic' && EXPLICIT_ONLY.includes(assertion.claim.kind))
      remarks.note(declined('only it checks this kind of assertion'));
    // Only the round that ends the check has a say.
    const said: (() => void)[] = [];
    const held: Remarks = {
      note: (text) => said.push(() => remarks.note(text)),
      vacuous: (text) => said.push(() => remarks.vacuous(text)),
      witness: (witness) => said.push(() => remarks.witness(witness)),
    };
    try {
      return inRounds(first, resources.budget, {
        run: ({ number }) => run(assertion, program.evaluatorFor(observation, number), resources, held),
        spoil: ({ number }) => program.dropEvaluator(observation, number),
        retract: () => (said.length = 0),
        note: held.note,
      });
    } finally {
      for (const say of said) say();
    }
  });
  return { ...infoOf(assertion), ...result };
}
