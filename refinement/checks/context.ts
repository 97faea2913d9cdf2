import type { Process } from '../../csp/semantics/process.js';
import type { Assertion, Expression, Model } from '../../csp/syntax/tree.js';
import type { Data } from '../../csp/values/dots.js';
import type { Lazy } from '../../csp/values/value.js';
import type { Witness } from '../consistency/witness.js';
import type { Budget } from '../lts/budget/budget.js';
import { ProcessLts } from '../network/process-lts.js';
import type { SemanticModel } from '../reduce/normalise.js';
import type { Resources } from '../strategy/resources.js';
import type { Counterexample } from './result.js';

export interface Remarks {
  note(text: string): void;
  /** Warns that a pass may say less than it seems to. */
  vacuous(text: string): void;
  witness(witness: Witness): void;
}

/** What every kind of check is given. */
export interface Context extends Omit<Resources, 'note'>, Remarks {
  readonly assertion: Assertion;
  /** The process that the claim is about. */
  readonly subject: Process;
  evaluate<T>(e: Expression, convert: (value: Lazy) => T): T;
  /** Evaluates a process, under the assertion's options. */
  processOf(e: Expression): Process;
  channels(): Data[];
}

/** Answers a counterexample, or nothing if the claim holds. It throws a `Halt` if it cannot tell. */
export type Check<Kind> = (
  claim: Assertion['claim'] & { kind: Kind },
  context: Context,
) => Counterexample | undefined;

/** The transition system of the process that a claim is about, for a check that runs no engine on it. */
export function listing(process: Process, budget: Budget, onGrowth = budget.requireStates): ProcessLts {
  const lts = new ProcessLts(process, onGrowth);
  budget.suspects.searches.push(lts.growth);
  return lts;
}

/** The finer models see no more of deadlock, divergence, determinism or one trace than failures do. */
export function semanticModel(model: Model): SemanticModel {
  return model === 'T' ? model : model.endsWith('D') ? 'FD' : 'F';
}
