/**
 * Finds out whether a check is quicker without its large compressions, by running it both ways. Once a round has left one
 * out, the next round joins the portfolio, and builds it with a larger allowance.
 */
import { plural } from '../../csp/base/diagnostic.js';
import { path } from '../../csp/base/tuning.js';
import { allowanceOf, during, LAST_ROUND, Round } from '../../csp/semantics/rounds.js';
import { briefName } from '../reduce/compress.js';
import { Portfolio } from '../scheduler/portfolio.js';
import { Declined, type Task } from '../scheduler/task.js';
import { close, retrying } from '../scheduler/turn.js';
import { SHARES } from '../scheduler/weights.js';

const OMITTED = path('search: decided with a compression left out');
const RETRIED = path('search: compressions given a larger allowance');

/** What the assertions of one script have learnt of its compressions. */
export class CompressionHistory {
  /** For each compression, the largest allowance that it has overrun. See `Round`. */
  readonly overruns = new Map<string, number>();
  /** The compressions that a check has been quicker without. */
  readonly unprofitable = new Set<string>();
}

/** One check, as each round makes it. */
export interface RoundsOfCheck<T> {
  /** Evaluates the processes of the check, and answers the rest of the check. The evaluation may be cut off and made again. */
  prepare(round: Round): () => Task<T | Declined>;
  /** Drops the evaluator of a round that has left out a compression, whose terms must not serve another check. */
  discardEvaluator(round: Round): void;
}

export interface RoundAnswer<T> {
  readonly answer: Exclude<T, Declined>;
  readonly round: Round;
}

export function inRounds<T>(
  first: number,
  history: CompressionHistory,
  check: RoundsOfCheck<T>,
): Task<RoundAnswer<T> | Declined> {
  /** The latest round that has joined, and the latest that has started to search. */
  let latest = first;
  let searching = -1;

  function* attempt(round: Round): Task<RoundAnswer<T> | Declined> {
    const rest = yield* retrying(() => check.prepare(round));
    // A round that has built nothing new would only repeat the search of the one before.
    if (searching >= 0 && round.omitted.length > 0 && round.costliest <= allowanceOf(searching))
      return new Declined('its compressions are too large');
    searching = Math.max(searching, round.number);
    const answer = yield* rest();
    if (answer instanceof Declined) return answer;
    if (round.omitted.length > 0) OMITTED.taken++;
    for (const compression of round.omitted) history.unprofitable.add(compression);
    return { answer: answer as Exclude<T, Declined>, round };
  }

  const join = (number: number, delay: number): void => {
    latest = number;
    rounds.add({
      name: number === first ? undefined : 'building the large compressions',
      share: { ...SHARES.round, delay },
      start() {
        const round: Round = new Round(number, history.overruns, (compression) => {
          check.discardEvaluator(round);
          if (latest > number) return;
          RETRIED.taken++;
          join(
            number + 1,
            history.unprofitable.has(compression) ? SHARES.unprofitableRound.delay : SHARES.round.delay,
          );
        });
        return inRound(round, attempt(round));
      },
    });
  };
  const rounds: Portfolio<RoundAnswer<T>> = new Portfolio([], () => latest < LAST_ROUND);
  join(first, 0);
  return rounds.run();
}

function* inRound<T>(round: Round, task: Task<T>): Task<T> {
  try {
    for (;;) {
      const step = during(round, () => task.next());
      if (step.done) return step.value;
      yield;
    }
  } finally {
    close(task);
  }
}

export function omissionNote([first, ...others]: readonly string[]): string {
  return others.length === 0
    ? `${briefName(first)} was left uncompressed, since the check was quicker without.`
    : `${briefName(first)} and ${plural(others.length, 'other')} were left uncompressed, since the check was quicker without.`;
}
