/** Decides when to prune by antichains: once the specification shows that it has states within others. */
import { path } from '../../csp/base/tuning.js';
import type { Question } from '../lts/question.js';

const PRUNED = path('search: antichains');

export class Pruning {
  private isUsed = false;
  private isRuledOut = false;

  constructor(private readonly question: Question) {}

  /** Whether a search that starts now is to prune. */
  begin(): boolean {
    this.isUsed ||= this.isDue();
    if (this.isUsed) PRUNED.taken++;
    return this.isUsed;
  }

  isDue(): boolean {
    return !this.isUsed && !this.isRuledOut && Boolean(this.question.specification?.inclusion?.pays());
  }

  /** Whether a search that found nothing must be made again in full, since a pruned pair may lead to a fault. */
  mustRepeat(): boolean {
    if (!this.isUsed || !this.question.specification!.inclusion!.hasFault?.()) return false;
    this.isUsed = false;
    return (this.isRuledOut = true);
  }
}
