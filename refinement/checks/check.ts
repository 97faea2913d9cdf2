/** Checks one assertion: picks the check for its kind of claim, and gives it what it needs. */
import { diagnose, ScriptError } from '../../csp/base/diagnostic.js';
import { forgetOverruns } from '../../csp/base/call-depth.js';
import { memoised } from '../../csp/base/memoised.js';
import type { Evaluator } from '../../csp/evaluator/evaluator.js';
import { firstRoundOf } from '../../csp/evaluator/first-round.js';
import { observationOf, substitutionNotes } from '../../csp/evaluator/observation.js';
import { processIn } from '../../csp/evaluator/subjects.js';
import type { Program } from '../../csp/program/program.js';
import type { Process } from '../../csp/semantics/process.js';
import { during, PLAIN_ROUND, type Round } from '../../csp/semantics/rounds.js';
import { lineOf } from '../../csp/syntax/source.js';
import type { Assertion, Claim, Expression } from '../../csp/syntax/tree.js';
import { Declined, fails, holds, type Statistics, type Task } from '../scheduler/task.js';
import { CompressionHistory, inRounds, omissionNote } from '../strategy/omission.js';
import type { Resources } from '../strategy/resources.js';
import { explicitInstead } from '../strategy/strategy.js';
import { checkCondition } from './condition.js';
import { checkConsistency } from './consistency.js';
import type { Check, ClaimAnswer, Context, Remarks } from './context.js';
import { checkDeadlock } from './deadlock.js';
import { checkDeterminism } from './determinism.js';
import { checkDivergence } from './divergence.js';
import { EverySize } from './for-all.js';
import { checkHasTrace } from './has-trace.js';
import { checkInvariant } from './invariant.js';
import { judge } from './judge.js';
import { checkLinearizability } from './linearizability.js';
import { checkRefinement } from './refinement.js';
import type { AssertionInfo, Result } from './result.js';
import { checkSatisfies } from './satisfies.js';
import { symmetryOf } from './symmetry.js';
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

/** Evaluates the processes of an assertion, and answers the rest of its check. */
function prepare(
  assertion: Assertion,
  program: Program,
  evaluator: Evaluator,
  resources: Resources,
  remarks: Remarks,
): () => Task<ClaimAnswer> {
  const { claim, timing } = assertion;
  if (claim.kind === 'CTL')
    throw new ScriptError(
      'unsupported',
      "ProB's CTL assertions are not supported; those in LTL are",
      assertion.at,
    );
  const processOf = memoised((e: Expression): Process => processIn(assertion, e, evaluator));
  const context: Context = {
    ...resources,
    ...remarks,
    assertion,
    subject: processOf(assertion.process!),
    partialOrder: assertion.partialOrder,
    symmetry: symmetryOf(assertion, program, evaluator, remarks),
    processOf,
    channels: () => evaluator.channels(),
    evaluate: (e, convert) => evaluator.evaluate(e, convert, timing),
  };
  if (claim.kind === 'refinement') processOf(claim.specification);
  return () => (CHECKS[claim.kind as keyof typeof CHECKS] as Check<Claim['kind']>)(claim, context);
}

function* checkInRounds(
  assertion: Assertion,
  program: Program,
  history: CompressionHistory,
  resources: Resources,
  remarks: Remarks,
): Task<ClaimAnswer> {
  const observation = observationOf(assertion);
  substitutionNotes(assertion, observation).forEach(remarks.note);
  if (resources.engine === 'symbolic' && EXPLICIT_ONLY.includes(assertion.claim.kind))
    remarks.note(explicitInstead('only it checks this kind of assertion'));

  const evaluatorOf = memoised(({ number }: Round) => program.evaluatorFor(observation, number));
  // Only one round has a say: the one that answers, or else the first.
  const said = new Map<Round, string[]>();
  let speaker: Round | undefined;
  try {
    const ended = yield* inRounds(resources.reductions ? firstRoundOf(assertion) : PLAIN_ROUND, history, {
      prepare(round) {
        said.set(round, []);
        const note = (text: string): void =>
          void (round === speaker ? remarks.note(text) : said.get(round)!.push(text));
        return prepare(assertion, program, evaluatorOf(round), resources, { ...remarks, note });
      },
      discardEvaluator: ({ number }) => program.dropEvaluator(observation, number),
    });
    if (ended instanceof Declined) return ended;
    const { answer, round } = ended;
    speaker = round;
    if (round.omitted.length > 0) said.get(round)!.push(omissionNote(round.omitted));
    if (assertion.symmetry && answer.statistics.engine === 'symbolic')
      remarks.note('The symbolic engine, which gave this verdict, uses no symmetry.');
    if (answer.kind === 'fails') return fails(() => during(round, answer.refutation), answer.statistics);
    return holds(
      { ...answer.evidence, review: () => during(round, () => answer.evidence.review?.()) },
      answer.statistics,
    );
  } finally {
    (speaker ? said.get(speaker) : [...said.values()][0])?.forEach(remarks.note);
  }
}

export function check(
  assertion: Assertion,
  program: Program,
  history: CompressionHistory,
  resources: Resources,
): Result & { readonly statistics: Statistics } {
  const { claim } = assertion;
  forgetOverruns();
  const everySize =
    assertion.forAll &&
    new EverySize(assertion, program, resources, (sized, own, remarks) =>
      checkInRounds(assertion, sized, new CompressionHistory(), own, remarks),
    );
  const { judgement, statistics } =
    claim.kind === 'condition'
      ? checkCondition(claim.condition, assertion, program, resources)
      : judge(
          assertion,
          resources,
          (remarks) =>
            everySize?.run(remarks) ?? checkInRounds(assertion, program, history, resources, remarks),
        );
  const warnings = [...program.lateWarnings.of(assertion).map(diagnose), ...(judgement.warnings ?? [])];
  return {
    ...infoOf(assertion),
    ...judgement,
    ...(everySize && { forAll: everySize.report }),
    ...(warnings.length > 0 && { warnings }),
    statistics,
  };
}
