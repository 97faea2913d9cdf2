/** Each operation takes effect on a serial memory at one instant between its request and its reply. */

import { eventName } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Run } from '../../csp/semantics/run.js';
import { show } from '../../csp/values/value.js';
import { againstLinearizable, lazily } from '../consistency/linearizable.js';
import { historyOf, showing } from '../consistency/protocol.js';
import { followRecorded } from '../consistency/recorded.js';
import type { History } from '../executions/history.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import type { Refutation } from '../executions/verdicts.js';
import { Unsettled } from '../lts/budget/halt.js';
import { forbiddenRun } from '../lts/question.js';
import { MAY_BE_LONG, search } from '../strategy/strategy.js';
import { harmlessly } from './briefly.js';
import type { Check, Context } from './context.js';
import { executionAlong, memoryOf, warnIfIdle } from './memories.js';
import type { Counterexample } from './result.js';

const MOST_OPEN = 4;

export const checkLinearizability: Check<'linearizable'> = (claim, context) => {
  const memory = memoryOf(claim, context);
  const process = showing(context.subject, [...memory.accesses.keys()]);
  context.budget.suspects.companion = 'the serial memory';
  const ended = checkRecorded(process, memory, context) ?? checkEachAddress(process, memory, context);
  if ('kind' in ended) return ended;
  context.note('This holds for executions of every length, at these sizes.');
  warnIfIdle(memory, (some) => some.some((event) => ended.has(event)), context);
  return undefined;
};

/** A counterexample, or else the events that were performed. */
type Ending = Counterexample | ReadonlySet<number>;

/** Answers nothing if the process is more than a few histories. A fault in it is left for an engine to report. */
function checkRecorded(process: Process, memory: MemoryInterface, context: Context): Ending | undefined {
  const { budget, reductions, engine } = context;
  if (!reductions || engine === 'symbolic') return undefined;
  const followed = harmlessly(budget, () => followRecorded(process, memory, budget));
  if (!followed) return undefined;
  const { states, transitions, performed, run } = followed;
  budget.figures = { ...budget.figures, states, transitions };
  return run ? refutedBy(run, historyOf(memory, run), context) : performed;
}

function checkEachAddress(process: Process, memory: MemoryInterface, context: Context): Ending {
  const { budget } = context;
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
  return performed;
}

/** Answers nothing if too many requests can be open. */
function checkAddress(
  process: Process,
  memory: MemoryInterface,
  address: number,
  context: Context,
): Ending | undefined {
  for (let open = 1; open <= MOST_OPEN; open++) {
    const { violation, performed, run } = againstLinearizable(memory, address, open, (specification) => {
      const outcome = search({ process, specification }, context);
      return { ...outcome, run: outcome.violation && forbiddenRun(outcome.violation, specification) };
    });
    if (!run) return performed;
    const history = historyOf(memory, run);
    if (lazily(memory, address, Infinity).accepts(run.events)) continue;
    if (violation?.mayBeLong) context.note(MAY_BE_LONG);
    return refutedBy(run, history, context);
  }
  return undefined;
}

function refutedBy(run: Run, history: History, context: Context): Counterexample {
  context.budget.refute();
  return executionAlong(run, history, 'linearizable', refutationOf(history), context);
}

function refutationOf({ accesses, memory }: History): Refutation {
  const { event, address, phase } = accesses.at(-1)!;
  const when = phase ? 'at any instant since its request' : 'at that instant';
  return {
    operations: [...accesses.keys()].filter((i) => accesses[i].address === address),
    reason: `no order of the operations on address ${show(memory.addresses[address])} that respects time gives it, ${when}, the value that ${eventName(event)} returns`,
  };
}
