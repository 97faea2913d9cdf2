/** Decides when to merge the bisimilar states of each component, and gives violations back in the user's terms. */
import { path } from '../../csp/base/tuning.js';
import type { Question, Violation } from '../lts/question.js';
import type { Network } from '../network/network.js';
import { LATE_SLOTS, type Representatives } from '../network/slot.js';
import { LumpingTrials } from '../reduce/lumping-trials.js';
import { lift, type Lumps, type Visibility } from '../reduce/lumping.js';

const LUMPED = path('search: lumping');
const LUMPED_LATE = path('search: lumping of components that start late');
const SKIPPED = path('search: forced hidden steps left out');

function visibilityFor({ specification, invariant, noDivergence }: Question, isStatic: boolean): Visibility {
  if (invariant) return 'steps';
  // If a fault may be met, the trace that leads to it must be a true one.
  if (specification || !isStatic) return 'events';
  return noDivergence ? 'whether hidden' : 'nothing';
}

export class Lumping {
  private lumps?: Lumps;
  private readonly trials: LumpingTrials;

  /** A search among orbits merges only the states of late components, and only where their own events are alike. */
  constructor(
    private readonly question: Question,
    private readonly isAmongOrbits = false,
  ) {
    this.trials = new LumpingTrials(isAmongOrbits ? undefined : question.process, (isStatic) =>
      visibilityFor(question, isStatic),
    );
  }

  /** The states that the next search is to merge. */
  get representatives(): Representatives | undefined {
    return this.lumps?.representatives;
  }

  /** Hears the number of states after each ply. Once it answers true, the next search must use `representatives`. */
  isDue(states: number, network: Network): boolean {
    const lumps = this.trials.lumpsAt(states, network);
    if (!lumps) return false;
    this.lumps = lumps;
    LUMPED.taken++;
    if (lumps.representatives.get(LATE_SLOTS)?.size) LUMPED_LATE.taken++;
    if (lumps.delays) SKIPPED.taken++;
    return true;
  }

  /** The violation in the user's own terms, or nothing if the search must be made again without lumping. */
  lift(violation: Violation, network: Network): Violation | undefined {
    const { lumps } = this;
    if (!lumps) return violation;
    const lifted = lift(this.question.process, lumps, violation.run, violation.loop);
    if (lifted) return { ...violation, ...lifted, ...(lumps.delays && { mayBeLong: true }) };
    // A search among orbits splits fewer networks than the search for the real run does.
    if (!network.isOutOfSlots && !this.isAmongOrbits)
      throw new Error('a run among lumped states stands for no run of the process');
    this.giveUp();
    return undefined;
  }

  /** Merges nothing from now on. It answers whether that changes the search. */
  giveUp(): boolean {
    const { lumps } = this;
    this.lumps = undefined;
    return lumps !== undefined;
  }
}
