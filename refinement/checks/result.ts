/** What a check answers, as plain data. These are the fields of the JSON output too. */
import type { Diagnostic } from '../../csp/base/diagnostic.js';
import type { Explanation } from '../../csp/simulation/explanation.js';
import type { MemoryModel } from '../../csp/syntax/tree.js';
import type { Witness } from '../consistency/witness.js';
import type { Coverage } from '../coverage/report.js';
import type { Refutation } from '../executions/verdicts.js';
import type { Engine } from '../scheduler/task.js';

export type Verdict = 'pass' | 'fail' | 'inconclusive' | 'error';

export interface Counterexample extends Explanation {
  readonly kind:
    | 'trace'
    | 'refusal'
    | 'revival'
    | 'deadlock'
    | 'divergence'
    | 'nondeterminism'
    | 'missing-trace'
    | 'execution'
    | 'predicate'
    | 'invariant'
    | 'lasso'
    | 'prefix';
  /** The visible events. For kinds `trace` and `revival` it ends with the one that the specification forbids. */
  readonly trace: string[];
  /** In the finer models, what was offered before each event of the trace, or null if the state was unstable. */
  readonly offers?: (string[] | null)[];
  /** For `trace` and `revival`, the events that the specification allowed in place of the last; for `refusal`, next. */
  readonly allowed?: string[];
  /** What the implementation offers after the trace. */
  readonly offered?: string[];
  /** For `invariant`, the offers that the predicate asked about. Some that are enough to make it false come first. */
  readonly asked?: string[];
  /** For `invariant`, events that the predicate asked about and that are not on offer: the latest first, and at most 100. */
  readonly absent?: string[];
  /** For `refusal`, the sets of which the implementation had to offer one in full. */
  readonly required?: string[][];
  /** For `nondeterminism`, what can be both done and refused. For `missing-trace`, what cannot come next. */
  readonly event?: string;
  /** For `divergence` and `lasso`, the events that repeat, and the step at which they start. */
  readonly loop?: string[];
  readonly loopStart?: number;
  /** For `execution`: the processor of each event, why it is forbidden, and the weaker models that allow it. */
  readonly processors?: string[];
  /** For `execution`, the model that forbids the execution. */
  readonly model?: MemoryModel | 'linearizable';
  readonly refutation?: Refutation;
  readonly allowedBy?: string[];
}

/** What became of a claim for every size. A size has a value for each constant. */
export interface ForAll {
  readonly constants: readonly string[];
  /** For a claim that holds, how the large sizes were proved. */
  readonly method?: 'spare identities' | 'views';
  /** The sizes that were searched one by one, and at which the claim holds. */
  readonly sizes: readonly Readonly<Record<string, number>>[];
  /** The size at which the claim is false, or meets an error. The counterexample is one of that size. */
  readonly size?: Readonly<Record<string, number>>;
}

export interface AssertionInfo {
  /** The assertion as written, on one line and without `assert`. */
  readonly assertion: string;
  /** The process that the assertion is about: in a refinement, the implementation. Empty for a plain condition. */
  readonly process: string;
  readonly file: string;
  readonly line: number;
  /** The comment directly above the assertion. */
  readonly label?: string;
}

export interface Result extends AssertionInfo {
  /** The verdict on the assertion as written, `not` included. */
  readonly verdict: Verdict;
  /** Why the verdict is `inconclusive` or an `error`, or why the assertion fails with no counterexample. */
  readonly reason?: string;
  /** The engine that gave the verdict, and whose figures these are. */
  readonly engine: Engine;
  readonly states: number;
  /** The count of states in decimal digits, when `states` is too large to be exact. */
  readonly exactStates?: string;
  readonly transitions: number;
  readonly seconds: number;
  /** The run that breaks the claim. A negated assertion that passes has one too. */
  readonly counterexample?: Counterexample;
  readonly witness?: Witness;
  /** The sets that were permuted. Each state that is counted then stands for all its permutations. */
  readonly symmetry?: readonly { readonly name: string; readonly size: number }[];
  readonly forAll?: ForAll;
  /** For a search that was spread over MPI, the states that each rank held and the bytes that it sent. */
  readonly ranks?: readonly { readonly states: number; readonly bytes: number }[];
  /** What the verdict rests on, or how to act on it. */
  readonly notes?: string[];
  /** The prefixes taken, with the option `coverage`. `mergeCoverage` joins those of several results. */
  readonly coverage?: Coverage;
  readonly warnings?: Diagnostic[];
  readonly error?: Diagnostic;
}
