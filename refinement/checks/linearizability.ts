/** Each operation takes effect on a serial memory at one instant between its request and its reply. */

import { eventName } from '../../csp/semantics/events.js';
import { show } from '../../csp/values/value.js';
import { Conjunction } from '../consistency/conjunction.js';
import { Linearizations } from '../consistency/linearizations.js';
import { historyOf, showing } from '../consistency/protocol.js';
import { byAddress, type Subsets } from '../consistency/subsets.js';
import type { History } from '../executions/history.js';
import type { Refutation } from '../executions/verdicts.js';
import { Halt } from '../lts/budget/halt.js';
import { forbiddenRun } from '../lts/question.js';
import { MAY_BE_LONG, search } from '../strategy/strategy.js';
import type { Check } from './context.js';
import { executionAlong, memoryOf, warnIfIdle } from './memories.js';

const MOST_OPEN = 8;

export const checkLinearizability: Check<'linearizable'> = (claim, context) => {
  const memory = memoryOf(claim, context);
  const events = [...memory.accesses.keys()];
  const process = showing(context.subject, events);
  const monitorsFor = (open: number): Subsets[] => byAddress(memory, new Linearizations(memory, open));
  for (let open = 1; open <= MOST_OPEN; open++) {
    const specification = new Conjunction(monitorsFor(open), events);
    const { violation, performed } = search(
      { process, specification, factors: specification.factors },
      context,
    );
    if (!violation) {
      context.note('This holds for executions of every length, at these sizes.');
      warnIfIdle(memory, (some) => some.some((event) => performed.has(event)), context);
      return undefined;
    }
    const run = forbiddenRun(violation, specification);
    const history = historyOf(memory, run);
    if (monitorsFor(Infinity).every((monitor) => monitor.accepts(run.events))) continue;
    context.budget.refute();
    if (violation.mayBeLong) context.note(MAY_BE_LONG);
    return executionAlong(run, history, 'linearizable', refutationOf(history), context);
  }
  context.note('Next, put the memory in parallel with processors that wait for their replies.');
  throw new Halt(
    `a processor can have more than ${MOST_OPEN} requests open at one address, and no execution with fewer breaks the claim`,
  );
};

function refutationOf({ accesses, memory }: History): Refutation {
  const { event, address, phase } = accesses.at(-1)!;
  const when = phase ? 'at any instant since its request' : 'at that instant';
  return {
    operations: [...accesses.keys()].filter((i) => accesses[i].address === address),
    reason: `no order of the operations on address ${show(memory.addresses[address])} that respects time gives it, ${when}, the value that ${eventName(event)} returns`,
  };
}
