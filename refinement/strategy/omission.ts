/** Finds out early when a check is quicker without its large compressions, by giving both ways growing allowances. */
import { Allowance, charging, Overspent } from '../../csp/base/allowance.js';
import { plural } from '../../csp/base/diagnostic.js';
import { path } from '../../csp/base/tuning.js';
import { during, Round } from '../../csp/semantics/rounds.js';
import { type Budget, OutOfStates } from '../lts/budget/budget.js';

/** For each unit of work that is lost on a compression, the search may do this many without it. */
const SEARCH_ADVANTAGE = 2;

const OMITTED = path('search: decided with a compression left out');
const RETRIED = path('search: compressions given a larger allowance');

export interface Attempt<T> {
  run(round: Round): T;
  /** The round has left out a compression, so its terms must not serve another check. */
  spoil(round: Round): void;
  /** Takes back what the latest run has said. */
  retract(): void;
  note(text: string): void;
}

export function inRounds<T>(first: number, budget: Budget, attempt: Attempt<T>): T {
  for (let number = first; ; number++) {
    const search = new Allowance();
    const round: Round = new Round(number, () => {
      if (round.omitted.length === 1) {
        attempt.spoil(round);
        search.limit = search.spent;
      }
      search.limit += SEARCH_ADVANTAGE * round.allowance;
    });
    try {
      const answer = during(round, () => charging(search, () => attempt.run(round)));
      if (round.omitted.length > 0) {
        OMITTED.taken++;
        attempt.note(noteOn(round.omitted));
      }
      return answer;
    } catch (error) {
      if (round.omitted.length === 0 || !(error instanceof Overspent || error instanceof OutOfStates))
        throw error;
    }
    RETRIED.taken++;
    attempt.retract();
    budget.states = budget.peak = budget.transitions = budget.depth = 0;
    budget.suspects = { searches: [] };
  }
}

function noteOn([first, ...others]: readonly string[]): string {
  return others.length === 0
    ? `${first} was left uncompressed, since the check was quicker without.`
    : `${first} and ${plural(others.length, 'other')} were left uncompressed, since the check was quicker without.`;
}
