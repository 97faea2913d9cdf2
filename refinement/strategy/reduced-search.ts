/**
 * The explicit engine with its reductions. It starts plain, and starts again if a reduction turns out to pay. Each choice
 * depends only on counts at the end of a ply, so it is the same however the search is shared.
 */
import { ExplicitSearch } from '../explicit/search.js';
import type { Question, SearchAnswer } from '../lts/question.js';
import { Network } from '../network/network.js';
import { HiddenCycleTest } from '../reduce/hidden-cycles.js';
import { fails, holds, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import { Lumping } from './lumping.js';
import { orbitSearch } from './orbit-search.js';
import { Permuting } from './permuting.js';
import { Pruning } from './pruning.js';
import { reorderedPlan } from './reordering.js';
import type { Resources } from './resources.js';

export function* reducedSearch(question: Question, resources: Resources): Task<SearchAnswer> {
  const { ledger, pool, reductions = false, partialOrder, note } = resources;
  const hiddenCycles = new HiddenCycleTest(question.process);
  const lumping = new Lumping(question);
  const pruning = new Pruning(question);
  const performed = new Set<number>();
  const permuting = new Permuting(question, reductions ? resources.symmetry : undefined, note);
  for (;;) {
    const amongOrbits = yield* orbitSearch(question, permuting, hiddenCycles, resources);
    if (amongOrbits) return amongOrbits;
    const reordered = reductions && partialOrder ? reorderedPlan(question, hiddenCycles, note) : undefined;
    const prune = reductions && pruning.begin();
    const network =
      reordered?.network ?? (yield* retrying(() => new Network(question.process, lumping.representatives)));
    const plan = {
      ...reordered,
      network,
      prune,
      hiddenCycles,
      isOutdated: (states: number) =>
        reductions &&
        (pruning.isDue() ||
          (!reordered && ((!prune && permuting.isDue(states)) || lumping.isDue(states, network)))),
    };
    const search = new ExplicitSearch(question, plan, ledger, pool);
    const answer = yield* search.run();
    for (const event of search.performed) performed.add(event);
    if (answer?.kind === 'holds' && !pruning.mustRepeat()) return holds({ performed }, answer.statistics);
    if (answer?.kind !== 'fails') continue;
    const violation = lumping.lift(answer.refutation, network);
    if (violation) return fails(violation, answer.statistics);
  }
}
