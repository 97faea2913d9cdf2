/** The public API. Whatever is exported here keeps working in later releases. */
import { requireText, understood } from './refinement/session/options.js';
import { LoadedScript, type LoadOptions, type Script } from './refinement/session/script.js';

export type { Diagnostic } from './csp/base/diagnostic.js';
export type { Step } from './csp/simulation/explanation.js';
export type { Choice } from './csp/simulation/protocol.js';
export type { Recording } from './csp/simulation/recording.js';
export type { Simulation, Snapshot } from './csp/simulation/simulation.js';
export type { AssertionInfo, Counterexample, ForAll, Result, Verdict } from './refinement/checks/result.js';
export type { Coverage } from './refinement/coverage/report.js';
export type { Limits } from './refinement/budget/budget.js';
export type { Progress } from './refinement/scheduler/ledger.js';
export type { Budgets, CheckEvent, CheckOptions, LoadOptions, Script } from './refinement/session/script.js';
export { CspError } from './csp/base/diagnostic.js';
export { mergeCoverage } from './refinement/coverage/report.js';

/** Reads and type checks a script. Faults in it are listed in `errors`, not thrown. */
export async function load(file: string, options?: LoadOptions): Promise<Script> {
  requireText('file', file);
  const { text, set, assert } = understood<LoadOptions & { set?: Record<string, string> }>(options);
  return LoadedScript.load(file, { text, set, assert });
}
