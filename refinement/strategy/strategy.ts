/**
 * Answers a question. A search starts plain, and starts again if a reduction turns out to pay. Each choice
 * depends only on counts at the end of a ply, so it is the same however the search is shared.
 */
import { ExplicitSearch } from '../explicit/search.js';
import type { Outcome, Question, Search } from '../lts/question.js';
import { HiddenCycleTest } from '../reduce/hidden-cycles.js';
import { Lumping } from './lumping.js';
import { Pruning } from './pruning.js';
import type { Reduction } from './reduction.js';
import { reorderedPlan } from './reordering.js';
import type { Resources } from './resources.js';

export function search(question: Question, resources: Resources): Outcome {
  const { budget, pool, reductions, partialOrder } = resources;
  const hiddenCycles = new HiddenCycleTest(question.process);
  const lumping = new Lumping(question);
  const pruning = new Pruning(question);
  const performed = new Set<number>();
  for (;;) {
    const reordered =
      reductions && partialOrder ? reorderedPlan(question, hiddenCycles, resources.note) : undefined;
    const candidates: Reduction[] = !reductions ? [] : reordered ? [pruning] : [pruning, lumping];
    const prune = Boolean(reductions) && pruning.begin();
    const plan = { ...(reordered ?? { network: lumping.network() }), prune, hiddenCycles };
    const engine = new ExplicitSearch(question, plan, budget, pool);
    const outcome = runUnlessOutdone(engine, candidates);
    for (const event of engine.performed) performed.add(event);
    if (outcome && !outcome.violation) return { performed };
    const violation = outcome?.violation && lumping.lift(outcome.violation, plan.network);
    if (violation) return { violation, performed };
  }
}

function runUnlessOutdone(engine: Search, candidates: readonly Reduction[]): Outcome | undefined {
  try {
    for (;;) {
      const outcome = engine.advance();
      if (outcome || candidates.some((reduction) => reduction.isDue(engine.states))) return outcome;
    }
  } finally {
    engine.close();
  }
}
