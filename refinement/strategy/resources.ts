import type { WorkerPool } from '../explicit/sharing/transport.js';
import type { Budget, Engine } from '../lts/budget/budget.js';

export type EngineChoice = Engine | 'auto';

export interface Resources {
  readonly budget: Budget;
  readonly pool?: WorkerPool;
  readonly reductions?: boolean;
  readonly engine?: EngineChoice;
  readonly partialOrder?: boolean;
  /** The part of its usual head start that the explicit engine gets, for a check that makes many searches. */
  readonly headStart?: number;
  /** Hears each piece of work, in the units of `allowance.ts`, while no table is half written. It may throw. */
  readonly onWork?: (work: number) => void;
  readonly note?: (text: string) => void;
}
