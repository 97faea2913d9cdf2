import type { ScriptError } from '../../csp/base/diagnostic.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Assertion, Expression, Model } from '../../csp/syntax/tree.js';
import type { Data } from '../../csp/values/dots.js';
import type { Lazy } from '../../csp/values/value.js';
import type { Witness } from '../consistency/witness.js';
import { ProcessLts } from '../network/process-lts.js';
import type { SemanticModel } from '../reduce/normalise.js';
import type { Ledger } from '../scheduler/ledger.js';
import type { Answer, Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import type { Resources } from '../strategy/resources.js';
import type { Counterexample } from './result.js';

export interface Remarks {
  note(text: string): void;
  /** Warns that a pass may say less than it seems to. */
  vacuous(text: string): void;
  warn(warning: ScriptError): void;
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

/** Why a claim holds. */
export interface Proof {
  readonly witness?: Witness;
  /** What the verdict rests on. */
  readonly notes?: readonly string[];
  /** Looks for signs that the pass is vacuous. Nothing that happens in the review can change the verdict. */
  review?(): void;
}

/**
 * The answer of a check. A failure becomes a counterexample only once it is the verdict, so a budget that then runs out
 * cannot lose it.
 */
export type ClaimAnswer = Answer<Proof, () => Counterexample>;

export type Check<Kind> = (claim: Assertion['claim'] & { kind: Kind }, context: Context) => Task<ClaimAnswer>;

/** The transition system of the process that a claim is about, for a check that runs no engine on it. */
export function* listing(
  process: Process,
  ledger: Ledger,
  onGrowth = ledger.budget.requireStates,
): Task<ProcessLts> {
  const lts = yield* retrying(() => new ProcessLts(process, onGrowth));
  ledger.suspects.searches.push(lts.growth);
  return lts;
}

/**
 * The standard model for a property. The finer models see no more of deadlock, divergence, determinism or one trace than
 * failures do.
 */
export function semanticModel(model: Model): SemanticModel {
  return model === 'T' ? model : model.endsWith('D') ? 'FD' : 'F';
}
