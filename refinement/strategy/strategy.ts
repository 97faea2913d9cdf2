/** Answers a question, with the engine that was asked for or else with both. */

import { path } from '../../csp/base/tuning.js';
import { settle } from '../../csp/semantics/process.js';
import type { Outcome, Question } from '../lts/question.js';
import { isFixedNetwork } from '../network/network.js';
import { SymbolicSearch } from '../symbolic/search.js';
import { Unsuited } from '../symbolic/vectors.js';
import { Race } from './race.js';
import { ReducedSearch } from './reduced-search.js';
import type { Resources } from './resources.js';

const DECLINED = path('symbolic: left to the explicit engine');

export function search(question: Question, resources: Resources): Outcome {
  const outcome =
    (resources.engine === 'symbolic' && symbolically(question, resources)) || byDefault(question, resources);
  if (outcome.violation?.mayBeLong && question.isDecisive) resources.note?.(MAY_BE_LONG);
  return outcome;
}

export const MAY_BE_LONG = 'This counterexample may not be a shortest one.';

export function declined(reason: string): string {
  return `The explicit engine ran in place of the symbolic one, since ${reason}.`;
}

function symbolically(question: Question, { budget, pool, note, onWork }: Resources): Outcome | undefined {
  try {
    if (pool?.isRemote) throw new Unsuited('only it can be spread over MPI');
    const engine = new SymbolicSearch(question, budget, (_, __, fresh) => onWork?.(fresh));
    engine.publish();
    return engine.run();
  } catch (error) {
    if (!(error instanceof Unsuited)) throw error;
    DECLINED.taken++;
    note?.(declined(error.reason));
    return undefined;
  }
}

function byDefault(question: Question, resources: Resources): Outcome {
  const { engine = 'auto', reductions, pool } = resources;
  const explicit = new ReducedSearch(question, resources);
  try {
    if (engine === 'auto' && reductions && !pool?.isRemote && isFixedNetwork(settle(question.process)))
      return new Race(question, explicit, resources).run();
    for (;;) {
      const outcome = explicit.advance();
      if (outcome) return outcome;
    }
  } finally {
    explicit.close();
  }
}
