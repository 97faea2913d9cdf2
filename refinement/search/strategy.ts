/**
 * Chooses the reductions for a search. It starts plain, and starts again if a reduction turns out to pay. Each
 * choice depends only on counts at the end of a ply, so it is the same however the search is shared.
 */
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
  /** `always` applies each reduction at once, whether or not it pays. */
  readonly reductions?: boolean | 'always';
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
const FIRST_SURVEY = 60_000;
const LARGEST_SURVEY = 300_000;

export function search(question: Question, resources: Resources): Outcome {
  const strategy = new Strategy(question, resources);
  const performed = new Set<number>();
  for (;;) {
    const outcome = new Search(question, strategy.plan(), resources.budget, resources.team, performed).run();
    if (outcome !== 'outdone')
      return { violation: outcome === 'holds' ? undefined : strategy.lift(outcome), performed };
  }
}

class Strategy {
  private representatives?: Representatives;
  private nextSurvey = FIRST_SURVEY;
  private calm = false;
  private lastLook = 0;

  constructor(
    private readonly question: Question,
    private readonly resources: Resources,
  ) {}

  plan(): Plan {
    const { process, specification } = this.question;
    const { reductions, partialOrder } = this.resources;
    const shouldPrune = (): boolean =>
      Boolean(
        reductions && specification?.inclusion && (reductions === 'always' || specification.inclusion.pays()),
      );
    const prune = shouldPrune();
    const reordered = reductions && partialOrder ? this.reordered() : undefined;
    if (reductions === 'always' && !reordered) this.lump(FIRST_SURVEY, 1);
    return {
      ...(reordered ?? { network: new Network(process, this.representatives) }),
      prune,
      isEager: reductions === 'always',
      isOutdone: (states) =>
        (!prune && shouldPrune()) ||
        (Boolean(reductions) && !reordered && states >= this.nextSurvey && this.lump(states)),
      cannotDiverge: (states) => this.cannotDiverge(states),
    };
  }

  lift(violation: Violation): Violation {
    return this.representatives
      ? { ...violation, ...lift(this.question.process, this.representatives, violation.run, violation.loop) }
      : violation;
  }

  private survey(states: number): Survey {
    return new Survey(this.question.process, Math.min(LARGEST_SURVEY, states / STATES_PER_TERM));
  }

  private lump(states: number, worthwhile?: number): boolean {
    const { specification, noDivergence } = this.question;
    const survey = this.survey(states);
    // If a fault may be met, the trace that leads to it must be a true one.
    const sight = specification || !survey.isStatic ? 'events' : noDivergence ? 'whether hidden' : 'nothing';
    this.representatives = lump(survey, sight, worthwhile);
    const isLast = this.representatives || survey.isStatic || states >= LARGEST_SURVEY * STATES_PER_TERM;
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
    this.calm = cannotDiverge(survey);
    const hiddenOnly =
      this.question.specification !== undefined || (this.question.noDivergence === true && !this.calm);
    return { network: survey.network, independence: independenceOf(survey, hiddenOnly) };
  }

  private cannotDiverge(states: number): boolean {
    const size = this.resources.reductions === 'always' ? FIRST_SURVEY : states;
    if (this.calm || size < 1000 || size <= this.lastLook) return this.calm;
    const survey = this.survey(size);
    this.lastLook = survey.isStatic || size >= LARGEST_SURVEY * STATES_PER_TERM ? Infinity : size;
    return (this.calm = cannotDiverge(survey));
  }
}
