/** Decides when to merge the bisimilar states of each component, and gives violations back in the user's terms. */
import { path, threshold } from '../../csp/base/tuning.js';
import type { Question, Violation } from '../lts/question.js';
import { Network } from '../network/network.js';
import type { Representatives } from '../network/slot.js';
import { ComponentGraphs } from '../reduce/component-graphs.js';
import { lift, lump } from '../reduce/lumping.js';

const FIRST_TRY = threshold('search: states before lumping is tried', 60_000, [1, 5]);
const LUMPED = path('search: lumping');

export class Lumping {
  private representatives?: Representatives;
  private nextTry = FIRST_TRY.value;

  constructor(private readonly question: Question) {}

  network(): Network {
    return new Network(this.question.process, this.representatives);
  }

  /** Hears the number of states after each ply. Once it answers true, the next search must start from `network`. */
  isDue(states: number): boolean {
    if (states < this.nextTry) return false;
    const { process, specification, invariant, noDivergence } = this.question;
    const graphs = new ComponentGraphs(process, states);
    // If a fault may be met, the trace that leads to it must be a true one.
    const visibility =
      specification || invariant || !graphs.isStatic ? 'events' : noDivergence ? 'whether hidden' : 'nothing';
    this.representatives = lump(graphs, visibility);
    this.nextTry = this.representatives || graphs.isFinal ? Infinity : 8 * states;
    if (this.representatives) LUMPED.taken++;
    return this.representatives !== undefined;
  }

  /** The violation in the user's own terms, or nothing if the search must be made again without lumping. */
  lift(violation: Violation, network: Network): Violation | undefined {
    if (!this.representatives) return violation;
    const lifted = lift(this.question.process, this.representatives, violation.run, violation.loop);
    if (lifted) return { ...violation, ...lifted };
    if (!network.isOutOfSlots) throw new Error('a run among lumped states stands for no run of the process');
    this.representatives = undefined;
    return undefined;
  }
}
