/** The public API. Whatever is exported here keeps working in later releases. */
import { LoadedScript, type LoadOptions, type Script } from './refinement/session/script.js';

export type { Diagnostic } from './csp/diagnostic.js';
export type { AssertionInfo, Counterexample, Result, Verdict } from './refinement/checks/result.js';
export type { Limits, Progress } from './refinement/search/budget.js';
export type { CheckEvent, CheckOptions, LoadOptions, Script } from './refinement/session/script.js';
export { CspError } from './refinement/session/script.js';

/** Reads and type checks a script. Faults in it are listed in `errors`, not thrown. */
export function load(file: string, { text, set, assert }: LoadOptions = {}): Promise<Script> {
  return LoadedScript.load(file, { text, set, assert });
}
