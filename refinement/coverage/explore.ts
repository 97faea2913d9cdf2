/** Follows every run of a process, with the engine that was asked for or else with both. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { memoised } from '../../csp/base/memoised.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Question } from '../lts/question.js';
import { isFixedNetwork } from '../network/network.js';
import { Race } from '../strategy/race.js';
import type { Resources } from '../strategy/resources.js';
import { SymbolicSearch } from '../symbolic/search.js';
import { Unsuited } from '../symbolic/vectors.js';
import { AllTaken, type Tally } from './tally.js';
import { Walk } from './walk.js';

/** Answers the first fault that a run meets, unless every prefix is taken all the same. */
export function explore(process: Process, tally: Tally, resources: Resources): ScriptError | undefined {
  const { budget, engine = 'auto', reductions } = resources;
  const heardOf = memoised<Process, Set<number>>(() => new Set());
  const question: Question = {
    process,
    onMove(from, event) {
      const heard = heardOf(from);
      if (heard.size < heard.add(event).size) tally.take(tally.behind(from, event));
    },
  };
  let walk: Walk | undefined;
  const walker = (): Walk => (walk ??= new Walk(process, tally, budget));
  budget.figures = { states: 0, exactStates: 0n, transitions: 0, depth: 0, engine: 'explicit' };
  try {
    try {
      if (engine === 'symbolic') return void new SymbolicSearch(question, budget).run();
      if (engine === 'auto' && reductions && isFixedNetwork(process)) {
        new Race(question, walker(), resources).run();
        return walker().fault;
      }
    } catch (error) {
      // The symbolic engine stops at a fault, and the walk goes around it.
      if (!(error instanceof Unsuited || error instanceof ScriptError)) throw error;
      budget.engine = 'explicit';
    }
    while (!walker().advance());
    return walker().fault;
  } catch (error) {
    if (error instanceof AllTaken) return undefined;
    throw error;
  }
}
