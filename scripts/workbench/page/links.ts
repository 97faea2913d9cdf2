/** How one view reaches the editor and the other views. */
import type { Step } from '../../../csp/simulation/explanation.js';
import type { Place } from '../../../csp/syntax/source.js';
import type { Result } from '../../../refinement/checks/result.js';
import type { Draft } from '../routes.js';

export interface Links {
  reveal(file: string | undefined, point: { line?: number; column?: number }): void;
  /** Marks a step's prefixes, in the files that are still as the draft has them. Without one, it clears the marks. */
  mark(chosen?: { readonly step?: Step; readonly draft: Draft }): void;
  dim(untaken: readonly Place[]): void;
  replay(result: Result, draft: Draft, position: number): void;
}
