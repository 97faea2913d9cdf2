/** What FDR's reports hold and ours do not. It is worked out only on request. */
import { cut } from '../../csp/base/diagnostic.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import { describe } from '../../csp/semantics/process.js';
import { TAU } from '../../csp/semantics/events.js';
import { endsOf } from '../../csp/simulation/explanation.js';
import type { Budget } from '../lts/budget/budget.js';
import { guarded } from '../lts/budget/guard.js';
import { eventNames } from './counterexample.js';
import type { Counterexample, Result } from './result.js';

export type DetailLevel = 'search' | 'components';

export interface Detail {
  readonly plies: number;
  /**
   * For each component of the counterexample, its state at the start and its events at the fault, if it is running
   * then. It is empty if a budget ran out, or if a component meets an error when it is asked alone.
   */
  readonly components: { readonly start?: string; readonly offered?: string[] }[];
}

export type Detailed = Result & { readonly detail?: Detail };

/** The kinds whose last visible event is the fault. After any other, the fault is in the state or the loop that ends the run. */
const ENDING_IN_FAULT: readonly string[] = ['trace', 'revival', 'execution', 'predicate', 'prefix'];

/** How many of the steps come before the event that is at fault: all of them, if none is. */
export function stepsBeforeFault(kind: string, steps: Counterexample['steps']): number {
  const last = ENDING_IN_FAULT.includes(kind) ? steps.map(({ hidden }) => hidden).lastIndexOf(false) : -1;
  return last < 0 ? steps.length : last;
}

function componentsIn({ kind, steps }: Counterexample): Detail['components'] {
  return endsOf(steps, stepsBeforeFault(kind, steps)).map(({ first, last }) => ({
    start: first && cut(describe(first)),
    offered: last && eventNames([...initialsOf(last)].filter((event) => event !== TAU)),
  }));
}

export function detailOf({ counterexample }: Result, budget: Budget, level: DetailLevel): Detail {
  const isWanted = counterexample && level === 'components' && !budget.cutOff;
  const components = isWanted ? guarded(budget, () => componentsIn(counterexample)).value : undefined;
  return { plies: budget.depth, components: components ?? [] };
}
