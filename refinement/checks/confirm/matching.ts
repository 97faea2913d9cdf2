/** The states of a process that match a run. It shares nothing with normalisation, whose answers it confirms. */
import { poll } from '../../../csp/base/interrupts.js';
import { memoised } from '../../../csp/base/memoised.js';
import { Numbering } from '../../../csp/base/numbering.js';
import { groupsOf } from '../../../csp/base/strong-components.js';
import { path, threshold } from '../../../csp/base/tuning.js';
import { derivations } from '../../../csp/semantics/derivation.js';
import { TAU } from '../../../csp/semantics/events.js';
import { initialsOf } from '../../../csp/semantics/initials.js';
import { type Process, settle } from '../../../csp/semantics/process.js';
import type { Run } from '../../../csp/semantics/run.js';
import type { Model } from '../../../csp/syntax/tree.js';
import type { Lts } from '../../lts/lts.js';

/** A process, with the transition system that its check has listed. One that was read from a file has no terms. */
export interface ListedProcess {
  readonly process?: Process;
  readonly lts: Lts;
}

/**
 * The terms that matching may always use. Hidden steps can make a wide network match in millions, and each costs far more
 * than a listed state.
 */
const SPARE_TERMS = threshold('confirm: spare terms for matching a run', 5000, [0]);
const TERMS_PER_STEP = threshold('confirm: terms for matching a step', 4, [0]);

const ON_TERMS = path('confirm: a run matched on terms');
const ON_TABLES = path('confirm: a run matched on tables');

/** Transitions between numbered states, of which 0 is initial. */
interface Steps {
  initials(state: number): ReadonlySet<number>;
  targets(state: number, event: number): readonly number[];
}

class TooManyTerms {}

function stepsOfTerms(process: Process, allowance: number): Steps {
  const states = new Numbering<Process>();
  states.number(settle(process));
  return {
    initials: (state) => initialsOf(states.values[state]),
    targets(state, event) {
      const steps = derivations(states.values[state], { events: new Set([event]) });
      if ((allowance -= steps.length) < 0) throw new TooManyTerms();
      return steps.map(({ target }) => states.number(target));
    },
  };
}

function stepsOfTables(lts: Lts): Steps {
  return {
    initials(state) {
      const events = new Set<number>();
      lts.forEachEdge(state, (event) => events.add(event));
      return events;
    },
    targets(state, wanted) {
      const targets: number[] = [];
      lts.forEachEdge(state, (event, target) => event === wanted && targets.push(target));
      return targets;
    },
  };
}

/** What the matches of one process share. A long run meets few of them, so each is worked out once. */
class MatchCache {
  private readonly known = new Numbering<Match>(({ states }) => states.join());

  constructor(
    readonly steps: Steps,
    readonly seesDivergence: boolean,
  ) {}

  /** Some states, with all that they reach by hidden steps. */
  from(seeds: Iterable<number>): Match {
    const states = new Set(seeds);
    const hidden = new Map<number, readonly number[]>();
    for (const state of states) {
      poll();
      const targets = this.steps.targets(state, TAU);
      if (targets.length > 0) hidden.set(state, targets);
      for (const target of targets) states.add(target);
    }
    const isLoop = ([first, second]: number[]): boolean =>
      second !== undefined || hidden.get(first)!.includes(first);
    const isChaotic =
      this.seesDivergence &&
      hidden.size > 0 &&
      groupsOf([...hidden.keys()], (state) => hidden.get(state)!).some(isLoop);
    return this.known.values[this.known.number(new Match(this, Int32Array.from(states).sort(), isChaotic))];
  }
}

export class Match {
  private readonly successors = memoised((event: number) =>
    this.all.from([...this.states].flatMap((state) => (poll(), this.all.steps.targets(state, event)))),
  );
  private readonly narrowed = memoised((offer: ReadonlySet<number>) => {
    const fits = (state: number): boolean => (
      poll(),
      [...this.all.steps.initials(state)].every((event) => offer.has(event))
    );
    return this.all.from(this.states.filter(fits));
  });

  constructor(
    private readonly all: MatchCache,
    readonly states: Int32Array,
    /** Whether the process can have diverged, in a model that then allows anything. */
    readonly isChaotic: boolean,
  ) {}

  get isEmpty(): boolean {
    return this.states.length === 0;
  }

  offers(event: number): boolean {
    return this.states.some((state) => (poll(), this.all.steps.initials(state).has(event)));
  }

  after(event: number): Match {
    return this.successors(event);
  }

  /** The stable states that offer nothing outside what some stable state offers. */
  within(offer: ReadonlySet<number>): Match {
    return this.narrowed(offer);
  }
}

/** Asks about the match at the end of a run: on terms, or on the listed system if that would take too many of them. */
export function matching<T>(
  { process, lts }: ListedProcess,
  model: Model,
  run: Run,
  ask: (match: Match) => T,
): T {
  if (process) {
    try {
      const allowance = SPARE_TERMS.value + TERMS_PER_STEP.value * run.events.length;
      const answer = ask(follow(stepsOfTerms(process, allowance), model, run));
      ON_TERMS.taken++;
      return answer;
    } catch (error) {
      if (!(error instanceof TooManyTerms)) throw error;
    }
  }
  ON_TABLES.taken++;
  return ask(follow(stepsOfTables(lts), model, run));
}

function follow(steps: Steps, model: Model, { states, events }: Run): Match {
  let match = new MatchCache(steps, model.endsWith('D')).from([0]);
  for (let i = 0; i < events.length && !match.isChaotic; i++) {
    poll();
    if (events[i] === TAU) continue;
    // Refusal testing sees what was offered before each event.
    const offer = model.startsWith('R') ? initialsOf(states[i]) : undefined;
    match = (offer && !offer.has(TAU) ? match.within(offer) : match).after(events[i]);
  }
  return match;
}
