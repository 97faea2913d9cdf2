/**
 * The explicit engine with its reductions. It starts plain, and starts again if a reduction turns out to pay. Each choice
 * depends only on counts at the end of a ply, so it is the same however the search is shared.
 */
import { path } from '../../csp/base/tuning.js';
import { ExplicitSearch } from '../explicit/search.js';
import type { Question, SearchAnswer } from '../lts/question.js';
import { type Launch, Network } from '../network/network.js';
import { HiddenCycleTest } from '../reduce/hidden-cycles.js';
import { fails, holds, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import { LateNetwork } from '../symmetry/group.js';
import { Asymmetry } from '../symmetry/identities.js';
import { Lumping } from './lumping.js';
import { Permuting } from './permuting.js';
import { Pruning } from './pruning.js';
import { reorderedPlan } from './reordering.js';
import type { Resources } from './resources.js';

const PERMUTED = path('symmetry: a search among orbits');
const LAUNCHED = path('symmetry: a search among orbits, of a network that starts late');

export function* reducedSearch(question: Question, resources: Resources): Task<SearchAnswer> {
  const { ledger, pool, reductions = false, partialOrder, note } = resources;
  const hiddenCycles = new HiddenCycleTest(question.process);
  const lumping = new Lumping(question);
  const pruning = new Pruning(question);
  const performed = new Set<number>();
  const permuting = new Permuting(question, reductions ? resources.symmetry : undefined, note);
  const launches: Launch[] = [];
  for (;;) {
    const { placements } = permuting;
    if (placements) {
      const network = yield* retrying(() => new Network(question.process, undefined, 'steady', launches));
      const plan = { network, placements, hiddenCycles, isOutdated: () => false };
      const search = new ExplicitSearch(question, plan, ledger, pool);
      try {
        const answer = (yield* search.run())!;
        (launches.length > 0 ? LAUNCHED : PERMUTED).taken++;
        return answer;
      } catch (error) {
        if (error instanceof Asymmetry) permuting.retreat(error, search.statistics.states);
        else if (error instanceof LateNetwork) launches.push(error.launch);
        else throw error;
        continue;
      }
    }
    const reordered = reductions && partialOrder ? reorderedPlan(question, hiddenCycles, note) : undefined;
    const prune = reductions && pruning.begin();
    const plan = {
      ...(reordered ?? { network: yield* retrying(() => lumping.network()) }),
      prune,
      hiddenCycles,
      isOutdated: (states: number) =>
        reductions &&
        (pruning.isDue() || (!reordered && ((!prune && permuting.isDue(states)) || lumping.isDue(states)))),
    };
    const search = new ExplicitSearch(question, plan, ledger, pool);
    const answer = yield* search.run();
    for (const event of search.performed) performed.add(event);
    if (answer?.kind === 'holds' && !pruning.mustRepeat()) return holds({ performed }, answer.statistics);
    if (answer?.kind !== 'fails') continue;
    const violation = lumping.lift(answer.refutation, plan.network);
    if (violation) return fails(violation, answer.statistics);
  }
}
