/** Decides when to prune by antichains: once the specification shows that it has states within others. */
import { path } from '../../csp/base/tuning.js';
import type { Question } from '../lts/question.js';
import type { Reduction } from './reduction.js';

const PRUNED = path('search: antichains');

export class Pruning implements Reduction {
  private isUsed = false;

  constructor(private readonly question: Question) {}

  /** Whether a search that starts now is to prune. */
  begin(): boolean {
    this.isUsed ||= this.isDue();
    if (this.isUsed) PRUNED.taken++;
    return this.isUsed;
  }

  isDue(): boolean {
    return !this.isUsed && !this.question.factors && Boolean(this.question.specification?.inclusion?.pays());
  }
}
