/** The explicit engine on one state of each orbit. It starts again whenever it learns more of the symmetry. */
import { path } from '../../csp/base/tuning.js';
import { ExplicitSearch } from '../explicit/search.js';
import type { Question, SearchAnswer } from '../lts/question.js';
import { type Launch, Network } from '../network/network.js';
import type { HiddenCycleTest } from '../reduce/hidden-cycles.js';
import { fails, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import { LateNetwork } from '../symmetry/group.js';
import { Asymmetry } from '../symmetry/identities.js';
import { Lumping } from './lumping.js';
import type { Permuting } from './permuting.js';
import type { Resources } from './resources.js';

const PERMUTED = path('symmetry: a search among orbits');
const LAUNCHED = path('symmetry: a search among orbits, of a network that starts late');

/** It answers nothing if there is no set to permute, or none is left. */
export function* orbitSearch(
  question: Question,
  permuting: Permuting,
  hiddenCycles: HiddenCycleTest,
  { ledger, pool }: Resources,
): Task<SearchAnswer | undefined> {
  const launches: Launch[] = [];
  const lumping = new Lumping(question, true);
  for (let placements; (placements = permuting.placements);) {
    const network = yield* retrying(
      () => new Network(question.process, lumping.representatives, 'steady', launches),
    );
    const isOutdated = (states: number): boolean => launches.length > 0 && lumping.isDue(states, network);
    const search = new ExplicitSearch(
      question,
      { network, placements, hiddenCycles, isOutdated },
      ledger,
      pool,
    );
    try {
      const answer = yield* search.run();
      if (!answer) continue;
      (launches.length > 0 ? LAUNCHED : PERMUTED).taken++;
      if (answer.kind !== 'fails') return answer;
      const violation = lumping.lift(answer.refutation, network);
      if (violation) return fails(violation, answer.statistics);
    } catch (error) {
      // Lumping may have reached further into one member's states than another's, which is no fault of the script.
      if (error instanceof Asymmetry && lumping.giveUp()) continue;
      if (error instanceof Asymmetry) permuting.retreat(error, search.statistics.states);
      else if (error instanceof LateNetwork) launches.push(error.launch);
      else throw error;
    }
  }
  return undefined;
}
