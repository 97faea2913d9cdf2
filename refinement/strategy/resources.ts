import type { WorkerPool } from '../explicit/sharing/transport.js';
import type { Ledger } from '../scheduler/ledger.js';
import type { Engine } from '../scheduler/task.js';
import type { SymmetryRequest } from './permuting.js';

export type EngineChoice = Engine | 'auto';

/** What a search may use, and what the user has asked of it. */
export interface Resources {
  readonly ledger: Ledger;
  readonly pool?: WorkerPool;
  readonly reductions?: boolean;
  readonly engine?: EngineChoice;
  readonly partialOrder?: boolean;
  readonly symmetry?: SymmetryRequest;
  readonly note?: (text: string) => void;
}
