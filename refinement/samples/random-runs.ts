/** Looks for a violation along random runs. They go far deeper than a search can in a large network, and prove nothing. */
import { path } from '../../csp/base/tuning.js';
import { FIRST_VISIBLE } from '../../csp/semantics/events.js';
import { NO_FAULT, VIOLATIONS } from '../explicit/product.js';
import { sortedSet } from '../lts/list-index.js';
import type { Question, Violation } from '../lts/question.js';
import { currentAccount } from '../scheduler/account.js';
import { type Fails, fails, NO_SEARCH, type Statistics, type Task } from '../scheduler/task.js';
import { retrying, stepping } from '../scheduler/turn.js';
import { plural } from '../../csp/base/diagnostic.js';
import { Swarm } from './swarm.js';
import { Walker } from './walker.js';

/**
 * The steps of the shortest runs. Every second run has this many steps, every fourth twice as many, and so on (Luby,
 * Sinclair and Zuckerman, 1993).
 */
const SHORTEST_RUN = 50;
export const LONGEST_RUN = 6400;

/** How many actors a run may have, chosen evenly from this list. */
const CASTS = [2, 3, 4, Infinity, Infinity];

const FOUND = path('scheduler: a violation on a random run');

/** The statistics of a counterexample that a random run has found: those of the run. */
export function statisticsOf({ strides: { length } }: Walker): Statistics {
  return { ...NO_SEARCH, states: length + 1, transitions: length, depth: length };
}

/** Takes random runs until one shows a violation. No run has more steps than `maxStates`. */
export function* randomRuns(question: Question, maxStates: number): Task<Fails<Violation>> {
  const walker = yield* retrying(() => new Walker(question));
  const swarm = new Swarm(walker);
  const violated = (): Violation['kind'] | undefined => {
    if (walker.fault !== NO_FAULT) return VIOLATIONS[walker.fault];
    const { events, count } = walker.successors;
    if (!question.invariant || !walker.isSound) return undefined;
    const offered = sortedSet(events.subarray(0, count).filter((event) => event >= FIRST_VISIBLE));
    return question.invariant.breachBy(offered) === 'invariant' ? 'invariant' : undefined;
  };
  let runs = 0;
  yield* stepping(() => {
    const length = Math.min(SHORTEST_RUN * ((runs + 1) & ~runs), LONGEST_RUN, maxStates - 1);
    swarm.restart(runs);
    const actors = [...new Set(swarm.starters.values())];
    swarm.cast = new Set(
      [...swarm.random.subset(swarm.random.among(CASTS), actors.length)].map((i) => actors[i]),
    );
    while (!violated()) {
      if (walker.strides.length < length && swarm.step((_, i) => Number(!walker.staysPut(i))) !== undefined)
        continue;
      currentAccount().progress = `${plural(++runs, 'run')} with no violation`;
      return undefined;
    }
    return true;
  });
  FOUND.taken++;
  walker.shrink(() => violated() !== undefined);
  return fails({ kind: violated()!, run: walker.run, mayBeLong: true }, statisticsOf(walker));
}
