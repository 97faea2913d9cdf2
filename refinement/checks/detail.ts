/** What FDR's reports hold and ours do not. It is worked out only on request. */
import { divide, type Division } from '../../csp/simulation/division.js';
import { runBehind } from '../../csp/simulation/explanation.js';
import { guarded } from '../scheduler/guard.js';
import type { Ledger } from '../scheduler/ledger.js';
import type { Statistics } from '../scheduler/task.js';
import type { Counterexample, Result } from './result.js';

export type DetailLevel = 'search' | 'components';

export interface Detail {
  readonly plies: number;
  /** The counterexample, machine by machine. It is absent if a budget ran out. */
  readonly division?: Division;
}

export type Detailed = Result & { readonly detail?: Detail };

/** The kinds whose last visible event is the fault. After any other, the fault is in the state or the loop that ends the run. */
const ENDING_IN_FAULT: readonly string[] = ['trace', 'revival', 'execution', 'predicate', 'prefix'];

/** How many of the steps come before the event that is at fault: all of them, if none is. */
export function stepsBeforeFault(kind: string, steps: Counterexample['steps']): number {
  const last = ENDING_IN_FAULT.includes(kind) ? steps.map(({ hidden }) => hidden).lastIndexOf(false) : -1;
  return last < 0 ? steps.length : last;
}

function divisionOf({ kind, steps }: Counterexample): Division | undefined {
  const run = runBehind(steps);
  return run && divide(run, stepsBeforeFault(kind, steps));
}

export function detailOf(
  { counterexample }: Result,
  { depth }: Statistics,
  ledger: Ledger,
  level: DetailLevel,
): Detail {
  const isWanted = counterexample && level === 'components' && !ledger.cutOff;
  const division = isWanted ? guarded(ledger, () => divisionOf(counterexample)).value : undefined;
  return { plies: depth, division };
}
