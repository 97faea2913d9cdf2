/** Each operation takes effect on a serial memory at one instant between its request and its reply. */

import { eventName } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import { show } from '../../csp/values/value.js';
import { Linearizations } from '../consistency/linearizations.js';
import { historyOf, showing } from '../consistency/protocol.js';
import { Subsets } from '../consistency/subsets.js';
import type { History } from '../executions/history.js';
import type { Access, MemoryInterface } from '../executions/memory-interface.js';
import type { Refutation } from '../executions/verdicts.js';
import { Unsettled } from '../lts/budget/halt.js';
import { forbiddenRun } from '../lts/question.js';
import { MAY_BE_LONG, search } from '../strategy/strategy.js';
import type { Check, Context } from './context.js';
import { executionAlong, memoryOf, warnIfIdle } from './memories.js';
import type { Counterexample } from './result.js';

const MOST_OPEN = 4;
const UNHEARD: readonly Access[] = [];

export const checkLinearizability: Check<'linearizable'> = (claim, context) => {
  const memory = memoryOf(claim, context);
  const { budget } = context;
  const process = showing(context.subject, [...memory.accesses.keys()]);
  budget.suspects.companion = 'the serial memory';
  const performed = new Set<number>();
  let states = 0;
  let transitions = 0;
  let isCut = false;
  for (const address of memory.addresses.keys()) {
    const ended = checkAddress(process, memory, address, context);
    if (ended && 'kind' in ended) return ended;
    isCut ||= !ended;
    for (const event of ended ?? []) performed.add(event);
    states += budget.states;
    transitions += budget.transitions;
  }
  if (isCut) {
    context.note('Next, put the memory in parallel with processors that wait for their replies.');
    throw new Unsettled(
      `a processor can have more than ${MOST_OPEN} requests open at one address, and no execution with fewer was found to break the claim`,
    );
  }
  if (states <= Number.MAX_SAFE_INTEGER) budget.figures = { ...budget.figures, states, transitions };
  context.note('This holds for executions of every length, at these sizes.');
  warnIfIdle(memory, (some) => some.some((event) => performed.has(event)), context);
  return undefined;
};

/** Answers a counterexample, or else the events that were performed, or nothing if too many requests can be open. */
function checkAddress(
  process: Process,
  memory: MemoryInterface,
  address: number,
  context: Context,
): Counterexample | ReadonlySet<number> | undefined {
  const alphabet = new Map(
    Array.from(memory.accesses, ([event, access]) => [
      event,
      access.address === address ? [access] : UNHEARD,
    ]),
  );
  const allowing = (open: number): Subsets => new Subsets(new Linearizations(memory, open), alphabet);
  for (let open = 1; open <= MOST_OPEN; open++) {
    const specification = allowing(open);
    const { violation, performed } = search({ process, specification }, context);
    if (!violation) return performed;
    const run = forbiddenRun(violation, specification);
    const history = historyOf(memory, run);
    if (allowing(Infinity).accepts(run.events)) continue;
    context.budget.refute();
    if (violation.mayBeLong) context.note(MAY_BE_LONG);
    return executionAlong(run, history, 'linearizable', refutationOf(history), context);
  }
  return undefined;
}

function refutationOf({ accesses, memory }: History): Refutation {
  const { event, address, phase } = accesses.at(-1)!;
  const when = phase ? 'at any instant since its request' : 'at that instant';
  return {
    operations: [...accesses.keys()].filter((i) => accesses[i].address === address),
    reason: `no order of the operations on address ${show(memory.addresses[address])} that respects time gives it, ${when}, the value that ${eventName(event)} returns`,
  };
}
