/**
 * Chooses the reductions for a search. It starts plain, and starts again if a reduction turns out to pay. Each
 * choice depends only on counts at the end of a ply, so it is the same however the search is shared.
 */
import { path, threshold } from '../../csp/tuning.js';
import { Network, type Representatives } from '../lts/network.js';
import { cannotDiverge } from '../reduce/hidden-cycles.js';
import { lift, lump } from '../reduce/lumping.js';
import { independenceOf } from '../reduce/partial-order.js';
import { Survey } from '../reduce/survey.js';
import type { Budget } from './budget.js';
import type { Team } from './link.js';
import { Search, type Plan, type Question, type Violation } from './search.js';

export interface Resources {
  readonly budget: Budget;
  readonly team?: Team;
  readonly reductions?: boolean;
  readonly partialOrder?: boolean;
  readonly note?: (text: string) => void;
}

export interface Outcome {
  readonly violation?: Violation;
  /** The events that the search saw. */
  readonly performed: ReadonlySet<number>;
}

/** A state of a component costs about as much as a hundred of the whole, but most are needed anyway. */
const STATES_PER_TERM = 3;
const FIRST_SURVEY = threshold('search: states before the first survey', 60_000, [1, 5]);
const FIRST_LOOK = threshold('search: states before hidden cycles are sought in components', 1000, [1]);
const LARGEST_SURVEY = threshold('search: most states surveyed', 300_000, [10]);

const LUMPED = path('search: lumping');
const PRUNED = path('search: antichains');
const REORDERED = path('search: partial order reduction');
const CALM = path('search: no hidden cycle in the components');

export function search(question: Question, resources: Resources): Outcome {
  const strategy = new Strategy(question, resources);
  const performed = new Set<number>();
  for (;;) {
    const plan = strategy.plan();
    const outcome = new Search(question, plan, resources.budget, resources.team, performed).run();
    if (outcome === 'holds') return { performed };
    const violation = outcome !== 'outdone' && strategy.lift(outcome, plan.network);
    if (violation) return { violation, performed };
  }
}

class Strategy {
  private representatives?: Representatives;
  private nextSurvey = FIRST_SURVEY.value;
  private calm = false;
  private lastLook = 0;

  constructor(
    private readonly question: Question,
    private readonly resources: Resources,
  ) {}

  plan(): Plan {
    const { process, specification } = this.question;
    const { reductions, partialOrder } = this.resources;
    const shouldPrune = (): boolean => Boolean(reductions && specification?.inclusion?.pays());
    const prune = shouldPrune();
    const reordered = reductions && partialOrder ? this.reordered() : undefined;
    if (prune) PRUNED.taken++;
    return {
      ...(reordered ?? { network: new Network(process, this.representatives) }),
      prune,

      isOutdone: (states) =>
        (!prune && shouldPrune()) ||
        (Boolean(reductions) && !reordered && states >= this.nextSurvey && this.lump(states)),
      cannotDiverge: (states) => this.cannotDiverge(states),
    };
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

  private survey(states: number): Survey {
    return new Survey(this.question.process, Math.min(LARGEST_SURVEY.value, states / STATES_PER_TERM));
  }

  private lump(states: number): boolean {
    const { specification, noDivergence } = this.question;
    const survey = this.survey(states);
    // If a fault may be met, the trace that leads to it must be a true one.
    const sight = specification || !survey.isStatic ? 'events' : noDivergence ? 'whether hidden' : 'nothing';
    this.representatives = lump(survey, sight);
    if (this.representatives) LUMPED.taken++;
    const isLast =
      this.representatives || survey.isStatic || states >= LARGEST_SURVEY.value * STATES_PER_TERM;
    this.nextSurvey = isLast ? Infinity : 8 * states;
    return this.representatives !== undefined;
  }

  private reordered(): Pick<Plan, 'network' | 'independence'> | undefined {
    const survey = this.survey(Infinity);
    if (!survey.isStatic) {
      this.resources.note?.(
        'No partial order reduction was made: it needs finite components under a fixed shell of parallel, hiding and renaming.',
      );
      return undefined;
    }
    REORDERED.taken++;
    this.calm = cannotDiverge(survey);
    const hiddenOnly =
      this.question.specification !== undefined || (this.question.noDivergence === true && !this.calm);
    return { network: survey.network, independence: independenceOf(survey, hiddenOnly) };
  }

  private cannotDiverge(states: number): boolean {
    if (this.calm || states < FIRST_LOOK.value || states <= this.lastLook) return this.calm;
    const survey = this.survey(states);
    this.lastLook = survey.isStatic || states >= LARGEST_SURVEY.value * STATES_PER_TERM ? Infinity : states;
    this.calm = cannotDiverge(survey);
    if (this.calm) CALM.taken++;
    return this.calm;
  }
}
