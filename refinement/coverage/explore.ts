/** Follows every run of a process, with the engine that was asked for or else with both. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { memoised } from '../../csp/base/memoised.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Question } from '../lts/question.js';
import { isFixedNetwork } from '../network/network.js';
import { Declined, type Task } from '../scheduler/task.js';
import { complete, until } from '../scheduler/turn.js';
import type { Resources } from '../strategy/resources.js';
import { byEngines } from '../strategy/strategy.js';
import { SymbolicSearch } from '../symbolic/search.js';
import type { Tally } from './tally.js';
import { type WalkEnding, Walk } from './walk.js';

/** Tallies the prefixes taken, and answers the first fault that a run meets, unless every prefix is taken all the same. */
export function explore(process: Process, tally: Tally, resources: Resources): ScriptError | undefined {
  const { ledger } = resources;
  const heardOf = memoised<Process, Set<number>>(() => new Set());
  const question: Question = {
    process,
    onMove(from, event) {
      const heard = heardOf(from);
      if (heard.size < heard.add(event).size) tally.take(tally.behind(from, event));
    },
  };
  function* symbolically(): Task<WalkEnding | Declined> {
    try {
      const answer = yield* new SymbolicSearch(question, ledger).run();
      return answer instanceof Declined ? answer : {};
    } catch (error) {
      // The symbolic engine stops at a fault, and the walk goes around it.
      if (error instanceof ScriptError) return new Declined('a run meets an error');
      throw error;
    }
  }
  const explicitly = (): Task<WalkEnding> => new Walk(process, tally, ledger.budget).run();
  const both = byEngines(explicitly, symbolically, isFixedNetwork(process), {
    ...resources,
    pool: undefined,
  });
  const ending = complete(until(() => tally.isComplete, both));
  if (!ending || tally.isComplete) return undefined;
  // The walk declines only for want of states.
  if (ending instanceof Declined) throw ending.halt;
  return ending.fault;
}
