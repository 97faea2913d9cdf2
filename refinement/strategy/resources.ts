import type { WorkerPool } from '../explicit/sharing/transport.js';
import { Budget } from '../lts/budget/budget.js';

export interface Resources {
  readonly budget: Budget;
  readonly pool?: WorkerPool;
  readonly reductions?: boolean;
  readonly partialOrder?: boolean;
  readonly note?: (text: string) => void;
}
