/** Sets up partial order reduction, where the network allows it. */
import { path } from '../../csp/base/tuning.js';
import type { SearchPlan } from '../explicit/search.js';
import type { Question } from '../lts/question.js';
import { ComponentGraphs } from '../reduce/component-graphs.js';
import { HiddenCycleTest } from '../reduce/hidden-cycles.js';
import { independenceOf } from '../reduce/partial-order.js';

const REORDERED = path('search: partial order reduction');

export function reorderedPlan(
  { process, specification, noDivergence }: Question,
  hiddenCycles: HiddenCycleTest,
  note?: (text: string) => void,
): Pick<SearchPlan, 'network' | 'independence'> | undefined {
  const graphs = new ComponentGraphs(process, Infinity);
  if (!graphs.isStatic) {
    note?.(
      'No partial order reduction was made: it needs finite components under a fixed shell of parallel, hiding and renaming.',
    );
    return undefined;
  }
  REORDERED.taken++;
  const mayDiverge = !hiddenCycles.areAbsentFrom(graphs);
  const hiddenOnly = specification !== undefined || (noDivergence === true && mayDiverge);
  return { network: graphs.network, independence: independenceOf(graphs, hiddenOnly) };
}
