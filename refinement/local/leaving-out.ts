/** Trace refinement of a network, by the whole search and by a search of a part in turns. */

import { ROW_COST } from '../../csp/base/allowance.js';
import { TAU } from '../../csp/semantics/events.js';
import { type Process, settle } from '../../csp/semantics/process.js';
import { OutOfStates } from '../lts/budget/budget.js';
import type { Question, Violation } from '../lts/question.js';
import type { Specification } from '../lts/specification.js';
import { isFixedNetwork } from '../network/network.js';
import type { Resources } from '../strategy/resources.js';
import { MAY_BE_LONG, search } from '../strategy/strategy.js';
import { aside, type Attempt, takeTurns, within } from '../strategy/turns.js';
import { LocalSearch } from './local-search.js';
import { Parts } from './parts.js';

export interface Ending {
  readonly violation?: Violation;
  /** If it was proved from a part, the components of that. */
  readonly from?: string[];
  /** Whether the whole network ever does one of some events. Nothing if that is too hard to tell. */
  performs(test: (event: number) => boolean): boolean | undefined;
}

/** Makes a specification again. `onGrowth` hears how many states its process has shown, and may throw. */
export type Spare = (onGrowth: (size: number) => void) => Specification;

const WITNESS_WORK = 40_000_000;

export function partsOf(process: Process, { reductions, budget }: Resources): Parts | undefined {
  return reductions && isFixedNetwork(settle(process)) ? new Parts(process, budget) : undefined;
}

export function searchWhole(question: Question, resources: Resources): Ending {
  const { violation, performed } = search(question, resources);
  return { violation, performs: (test) => [...performed].some(test) };
}

/** A search that is cut off may leave its specification half written, so `spare` makes the part one of its own. */
export function searchLeavingOut(question: Question, spare: Spare, resources: Resources): Ending {
  const whole: Attempt<Ending> = {
    generosity: 0.2,
    run: (turn) => searchWhole(question, turn),
  };
  let local: { parts: Parts; search: LocalSearch } | undefined;
  const part: Attempt<Ending> = {
    generosity: 0,
    run(turn) {
      try {
        const found = local?.parts ?? partsOf(question.process, turn);
        if (!found) return undefined;
        local ??= { parts: found, search: new LocalSearch(found) };
        return byPart(question, { ...local, specification: metered(spare, turn) }, turn, resources);
      } catch (error) {
        if (error instanceof OutOfStates) return undefined;
        throw error;
      }
    },
  };
  // The ranks of a job would wait while one of them searched a part.
  return takeTurns(resources.pool?.isRemote ? [whole] : [whole, part], resources)!;
}

/**
 * A spurious trace may lead the specification where the whole network never does, even to endless hidden steps. So the
 * turn pays for its growth, and may end in the midst of that. It is then of no use to the next turn.
 */
function metered(spare: Spare, { budget, onWork }: Resources): Specification {
  let paid = 0;
  return spare((size) => {
    budget.requireStates(size);
    onWork?.(ROW_COST * (size - paid));
    paid = size;
  });
}

function byPart(
  { process, factors, isDecisive }: Question,
  {
    parts,
    search: local,
    specification,
  }: { parts: Parts; search: LocalSearch; specification: Specification },
  turn: Resources,
  resources: Resources,
): Ending | undefined {
  for (let answer; (answer = local.run({ specification, factors }, turn));) {
    if (answer.kind === 'doubtful') {
      local.bringBack(answer.by);
      continue;
    }
    if (answer.kind === 'holds') {
      const { performed } = answer;
      return {
        from: local.names,
        performs: (test) => performsAny(process, [...performed].filter(test), parts, resources),
      };
    }
    if (isDecisive) resources.budget.refute();
    if (isDecisive && answer.violation.mayBeLong) resources.note?.(MAY_BE_LONG);
    return { violation: answer.violation, performs: () => undefined };
  }
  return undefined;
}

/** Looks for a run of the whole network that has one of some events. The parts must be complete. */
export function performsAny(
  process: Process,
  events: readonly number[],
  parts: Parts,
  resources: Resources,
): boolean | undefined {
  if (events.length === 0) return false;
  if (events.some((event) => parts.hasMet(event))) return true;
  const { budget } = resources;
  const { figures } = budget;
  const sought = new Set(events);
  const others = parts.system.actions
    .map(({ event }) => event)
    .filter((event) => event !== TAU && !sought.has(event));
  const next = new Map(others.map((event) => [event, 0]));
  const specification: Specification = { demands: () => ({ next }) };
  const local = new LocalSearch(parts, (event) => sought.has(event));
  const alone = { ...aside(resources), note: undefined };
  try {
    return within(WITNESS_WORK, alone, (turn) => {
      for (let answer; (answer = local.run({ specification }, turn));) {
        if (answer.kind !== 'doubtful') return answer.kind === 'fails';
        local.bringBack(answer.by);
      }
      return search({ process, specification }, turn).violation !== undefined;
    })?.answer;
  } catch (error) {
    if (error instanceof OutOfStates) return undefined;
    throw error;
  } finally {
    budget.figures = figures;
  }
}

/** As in "Memory and Node(1) alone". */
export function describePart(names: readonly string[]): string {
  if (names.length === 0) return 'the alphabets of the components alone';
  return `${names.length === 1 ? names[0] : `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`} alone`;
}
