/** Each operation takes effect on a serial memory at one instant between its request and its reply. */

import { eventName } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import { show } from '../../csp/values/value.js';
import { searchLinearizable } from '../consistency/by-linearization.js';
import { byRandomRuns } from '../consistency/by-random-runs.js';
import { lazily } from '../consistency/linearizable.js';
import { type ForbiddenExecution, historyOf, performsIn, showing } from '../consistency/protocol.js';
import { followRecorded } from '../consistency/recorded.js';
import type { History } from '../executions/history.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import type { Refutation } from '../executions/verdicts.js';
import type { Exhaustion } from '../lts/question.js';
import { memoryOf } from '../executions/memory-claim.js';
import { portfolio } from '../scheduler/portfolio.js';
import { type Answer, fails, holds, NO_SEARCH } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import { SHARES } from '../scheduler/weights.js';
import type { Check, Context } from './context.js';
import { failure } from './counterexample.js';
import { executionAlong, warnIfIdle } from './memories.js';

const MOST_OPEN = 4;

type LinearizabilityAnswer = Answer<Exhaustion, ForbiddenExecution>;

export const checkLinearizability: Check<'linearizable'> = function* (claim, context) {
  const { subject, reductions } = context;
  const memory = memoryOf(claim, context.evaluate);
  const process = showing(subject, [...memory.accesses.keys()]);
  context.ledger.suspects.companion = 'the serial memory';
  const atRandom = (): ReturnType<typeof byRandomRuns> => {
    const monitors = memory.addresses.map((_, address) => lazily(memory, address, Infinity));
    return byRandomRuns(subject, memory, (events) => monitors.every((monitor) => monitor.accepts(events)));
  };
  const answer =
    (yield* retrying(() => checkRecorded(process, memory, context))) ??
    (yield* portfolio<LinearizabilityAnswer>(
      { share: SHARES.lone, start: () => searchLinearizable(process, memory, MOST_OPEN, context) },
      reductions && { name: 'random runs', share: SHARES.randomRuns, start: atRandom },
    ));
  if (answer.kind === 'declined') {
    if (!answer.halt)
      context.note('Next, put the memory in parallel with processors that wait for their replies.');
    return answer;
  }
  if (answer.kind === 'fails')
    return failure(answer, context, ({ run, history }) =>
      executionAlong(run, history, 'linearizable', refutationOf(history), context),
    );
  return holds(
    {
      notes: ['This holds for executions of every length, at these sizes.'],
      review: () => warnIfIdle(memory, performsIn(answer.evidence), context),
    },
    answer.statistics,
  );
};

/** The answer for a process that is a few recorded histories, or nothing if it is more than that. */
function checkRecorded(
  process: Process,
  memory: MemoryInterface,
  context: Context,
): LinearizabilityAnswer | undefined {
  const { ledger, reductions, engine } = context;
  const followed =
    reductions && engine !== 'symbolic' ? followRecorded(process, memory, ledger.budget) : undefined;
  if (!followed) return undefined;
  const { states, transitions, performed, run } = followed;
  const statistics = { ...NO_SEARCH, states, transitions };
  return run ? fails({ run, history: historyOf(memory, run) }, statistics) : holds({ performed }, statistics);
}

function refutationOf({ accesses, memory }: History): Refutation {
  const { event, address, phase } = accesses.at(-1)!;
  const when = phase ? 'at any instant since its request' : 'at that instant';
  return {
    operations: [...accesses.keys()].filter((i) => accesses[i].address === address),
    reason: `no order of the operations on address ${show(memory.addresses[address])} that respects time gives it, ${when}, the value that ${eventName(event)} returns`,
  };
}
