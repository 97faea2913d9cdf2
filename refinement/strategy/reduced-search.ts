/**
 * The explicit engine with its reductions. It starts plain, and starts again if a reduction turns out to pay. Each choice
 * depends only on counts at the end of a ply, so it is the same however the search is shared.
 */

import { ExplicitSearch } from '../explicit/search.js';
import type { Outcome, Question, Search } from '../lts/question.js';
import type { Network } from '../network/network.js';
import { HiddenCycleTest } from '../reduce/hidden-cycles.js';
import { Lumping } from './lumping.js';
import { Pruning } from './pruning.js';
import type { Reduction } from './reduction.js';
import { reorderedPlan } from './reordering.js';
import type { Resources } from './resources.js';

const SHARED_PART = 0.7;

export class ReducedSearch implements Search {
  readonly performed = new Set<number>();
  private readonly hiddenCycles: HiddenCycleTest;
  private readonly lumping: Lumping;
  private readonly pruning: Pruning;
  private current?: { engine: ExplicitSearch; network: Network; candidates: Reduction[] };
  /** The work of the searches that were called off. */
  private lost = 0;
  private reported = 0;

  constructor(
    private readonly question: Question,
    private readonly resources: Resources,
  ) {
    this.hiddenCycles = new HiddenCycleTest(question.process);
    this.lumping = new Lumping(question);
    this.pruning = new Pruning(question);
  }

  get states(): number {
    return this.current?.engine.states ?? 0;
  }

  get work(): number {
    return this.lost + this.lumping.work + (this.current?.engine.work ?? 0);
  }

  /** Most of the work on rows would have to be done for any engine. */
  get ownWork(): number {
    return this.work - SHARED_PART * (this.current?.engine.rowWork ?? 0);
  }

  get isHalted(): boolean {
    return this.current?.engine.isHalted ?? false;
  }

  advance(): Outcome | undefined {
    const { performed } = this;
    const { engine, network, candidates } = (this.current ??= this.start());
    const unreported = this.work - this.reported;
    this.reported += unreported;
    this.resources.onWork?.(unreported);
    const outcome = engine.advance();
    if (!outcome && !candidates.some((reduction) => reduction.isDue(engine.states))) return undefined;
    this.close();
    for (const event of engine.performed) performed.add(event);
    if (outcome && !outcome.violation) return this.pruning.mustRepeat() ? undefined : { performed };
    const violation = outcome?.violation && this.lumping.lift(outcome.violation, network);
    return violation && { violation, performed };
  }

  close(): void {
    const engine = this.current?.engine;
    this.lost += engine?.work ?? 0;
    this.current = undefined;
    engine?.close();
  }

  private start(): NonNullable<ReducedSearch['current']> {
    const { question, hiddenCycles, lumping, pruning } = this;
    const { budget, pool, reductions, partialOrder, note } = this.resources;
    const reordered = reductions && partialOrder ? reorderedPlan(question, hiddenCycles, note) : undefined;
    const candidates: Reduction[] = !reductions ? [] : reordered ? [pruning] : [pruning, lumping];
    const prune = Boolean(reductions) && pruning.begin();
    const plan = { ...(reordered ?? { network: lumping.network() }), prune, hiddenCycles };
    return { engine: new ExplicitSearch(question, plan, budget, pool), network: plan.network, candidates };
  }
}
