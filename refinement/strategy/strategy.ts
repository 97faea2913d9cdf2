/** Answers a question: with the engine that was asked for, or else with a portfolio of both engines and random runs. */
import { charge } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import { settle } from '../../csp/semantics/process.js';
import { Halt } from '../budget/halt.js';
import type { Question, SearchAnswer, Violation } from '../lts/question.js';
import { isFixedNetwork } from '../network/network.js';
import { LONGEST_RUN, randomRuns } from '../samples/random-runs.js';
import { currentAccount } from '../scheduler/account.js';
import { type Method, portfolio } from '../scheduler/portfolio.js';
import { Declined, type Fails, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import { ALLOWANCES, DELAYS, PROMISE, SHARES } from '../scheduler/weights.js';
import { SymbolicSearch } from '../symbolic/search.js';
import { groupOrder } from '../symmetry/identities.js';
import { reducedSearch } from './reduced-search.js';
import type { Resources } from './resources.js';

const EXPLICIT = 'the explicit engine';

const DECLINED = path('symbolic: left to the explicit engine');
const WON = path('symbolic: finished before the explicit engine');

export function explicitInstead(reason: string): string {
  return `The explicit engine ran in place of the symbolic one, since ${reason}.`;
}

export function* search(question: Question, resources: Resources): Task<SearchAnswer> {
  const { ledger, engine = 'auto', reductions } = resources;
  const explicit = (): Task<SearchAnswer> => reducedSearch(question, resources);
  let diagrams: SymbolicSearch | undefined;
  const symbolic = (): Task<SearchAnswer> => (diagrams = new SymbolicSearch(question, ledger)).run();
  const listed = (): number => diagrams?.listedStates ?? 0;
  const isNetwork = isFixedNetwork(yield* retrying(() => settle(question.process)));
  const hasRuns =
    question.isDecisive && (question.specification || question.invariant || question.noDeadlock);
  if (engine !== 'auto' || !reductions || !hasRuns)
    return yield* byEngines(explicit, symbolic, isNetwork, resources, listed);

  // A random run is a poor counterexample, so the engines get a little longer to find a shortest one.
  let found: Fails<Violation> | undefined;
  function* refuteAtRandom(): Task<SearchAnswer> {
    found = yield* randomRuns(question, ledger.budget.maxStates);
    ledger.refute();
    charge(DELAYS.value * ALLOWANCES.shortening * SHARES.randomRuns.weight);
    yield;
    return found;
  }
  const account = currentAccount().child(EXPLICIT);
  const promise = (): number => ((account.running?.depth ?? 0) > LONGEST_RUN ? PROMISE.runsOvertaken : 1);
  try {
    const answer = yield* portfolio<SearchAnswer>(
      { share: SHARES.lone, start: () => byEngines(explicit, symbolic, isNetwork, resources, listed) },
      { name: 'random runs', share: SHARES.randomRuns, promise, start: refuteAtRandom },
    );
    if (found && answer.kind === 'holds') throw new Error('a search has missed a violation on a random run');
    return answer.kind === 'fails' ? answer : (found ?? answer);
  } catch (error) {
    if (found && error instanceof Halt && error.limit === 'time') return found;
    throw error;
  }
}

/**
 * Gives a job to the engine that was asked for, or else to both. The symbolic one is tried unasked only on a fixed network.
 * `listed` gives its `listedStates`.
 */
export function* byEngines<T>(
  explicitly: () => Task<T | Declined>,
  symbolically: () => Task<T | Declined>,
  isNetwork: boolean,
  { engine = 'auto', reductions, pool, note, symmetry }: Resources,
  listed = (): number => 0,
): Task<T | Declined> {
  const explicit: Method<T> = { name: EXPLICIT, share: SHARES.explicit, start: explicitly };
  const symbolic: Method<T> = { name: 'the symbolic engine', share: SHARES.symbolic, start: symbolically };
  if (engine === 'symbolic') {
    const answer = pool?.isRemote
      ? new Declined('only it can be spread over MPI')
      : yield* portfolio(symbolic);
    if (!(answer instanceof Declined) || answer.halt) return answer;
    DECLINED.taken++;
    note?.(explicitInstead(answer.reason));
  }
  if (engine !== 'auto' || !reductions || !isNetwork || pool?.isRemote) return yield* portfolio(explicit);

  const paces = [explicit, symbolic].map(({ name }) => paceOf(name!));
  function* counted(): Task<T | Declined> {
    const answer = yield* symbolically();
    if (!(answer instanceof Declined)) WON.taken++;
    return answer;
  }
  const promise = (): number => {
    const lead = paces[1]() / paces[0]();
    if (lead > PROMISE.symbolicAhead.lead) return PROMISE.symbolicAhead.factor;
    if (listed() > PROMISE.symbolicListing.states) return PROMISE.symbolicListing.factor;
    return lead < 1 / PROMISE.symbolicBehind.lead ? PROMISE.symbolicBehind.factor : 1;
  };
  const share = symmetry && symmetry.origin !== 'unasked' ? SHARES.symbolicBesideSymmetry : symbolic.share;
  return yield* portfolio(explicit, { ...symbolic, share, promise, start: counted });
}

/** Gives the states that a method of the running portfolio has found for each unit of its work. It is NaN before it has started. */
function paceOf(name: string): () => number {
  const account = currentAccount().child(name);
  const before = account.work;
  return () => {
    const { states = NaN, symmetry = [] } = account.running ?? {};
    return (states * groupOrder(symmetry.map(({ size }) => size))) / (account.work - before);
  };
}
