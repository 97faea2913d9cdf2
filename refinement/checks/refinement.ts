import type { Process } from '../../csp/semantics/process.js';
import { isFiner } from '../finer/search.js';
import { describePart, searchLeavingOut, searchWhole } from '../local/leaving-out.js';
import type { Lts } from '../lts/lts.js';
import type { Specification } from '../lts/specification.js';
import { ProcessLts } from '../network/process-lts.js';
import { NormalForm, type SemanticModel } from '../reduce/normalise.js';
import { holds, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import type { Resources } from '../strategy/resources.js';
import { withSpecification } from '../strategy/reuse.js';
import type { Check, ClaimAnswer, Remarks } from './context.js';
import { counterexampleOf, failure } from './counterexample.js';
import { refinesFinely } from './finer-refinement.js';
import { warnIfVacuous } from './vacuity.js';

/** The left side of a refinement in one of the standard models. */
export interface LeftSide {
  readonly specification: Specification;
  readonly model: SemanticModel;
  /** The process that the specification was made from. Without it, no component is left out. */
  readonly source?: Process;
  /** The specification's transition system, on which a counterexample is confirmed. */
  lts(): Lts;
}

export function* refines(left: LeftSide, process: Process, context: Resources & Remarks): Task<ClaimAnswer> {
  const { specification, model, source } = left;
  const { ledger } = context;
  ledger.suspects.companion = 'the specification';
  const question = { process, specification, noDivergence: model === 'FD', isDecisive: true };
  const afresh = (): Specification =>
    specification.factors
      ? specification
      : new NormalForm(new ProcessLts(source!, ledger.budget.requireStates), model);
  const answer = yield* model === 'T' && source
    ? searchLeavingOut(question, afresh, context)
    : searchWhole(question, context);
  if (answer.kind === 'declined') return answer;
  if (answer.kind === 'fails')
    return failure(answer, context, (violation) =>
      counterexampleOf(violation, process, specification, { process: source, lts: left.lts(), model }),
    );
  const { from, performs } = answer.evidence;
  return holds(
    {
      notes: from && [`This follows from ${describePart(from)}.`],
      review: () => warnIfVacuous({ specification, source }, { process, performs }, context),
    },
    answer.statistics,
  );
}

export const checkRefinement: Check<'refinement'> = function* (claim, context) {
  const { model } = claim;
  const { ledger, subject } = context;
  const source = context.processOf(claim.specification);
  if (!isFiner(model))
    return yield* withSpecification(source, model, context, (specification) => {
      const lts = (): Lts =>
        specification instanceof NormalForm ? specification.lts : new ProcessLts(source);
      return refines({ specification, model, source, lts }, subject, context);
    });
  const lts = yield* retrying(() => new ProcessLts(source, ledger.budget.requireStates));
  ledger.suspects.specification = { growth: lts.growth, states: () => lts.size };
  return yield* refinesFinely(lts, subject, model, context, source);
};
