/** What the checks of memories share. */

import { asData } from '../../csp/evaluator/collections.js';
import { eventName, eventValue } from '../../csp/semantics/events.js';
import type { Run } from '../../csp/semantics/run.js';
import type { MemoryClaim, MemoryModel } from '../../csp/syntax/tree.js';
import { Data } from '../../csp/values/dots.js';
import { intern } from '../../csp/values/intern.js';
import { asTuple } from '../../csp/values/structures.js';
import { force, type Lazy, show } from '../../csp/values/value.js';
import type { History } from '../executions/history.js';
import { fieldsOf, MemoryInterface, type Port } from '../executions/memory-interface.js';
import { MAIN_MODELS } from '../executions/models/index.js';
import type { Refutation } from '../executions/verdicts.js';
import type { Context } from './context.js';
import { along } from './counterexample.js';
import type { Counterexample } from './result.js';

/** Weak models are slow on long executions whose values repeat. */
const LONGEST_COMPARED = 24;
/** From the strongest. */
const ASSERTABLE: readonly MemoryModel[] = ['SC', 'TSO', 'PSO', 'coherence'];

export function memoryOf(claim: MemoryClaim, { evaluate }: Context): MemoryInterface {
  const initial = claim.initial && evaluate(claim.initial, intern);
  const [atomic, fence] = (['atomic', 'fence'] as const).map(
    (role) => claim[role] && evaluate(claim[role], (value) => (fieldsOf(asData(value), role), asData(value))),
  );
  const portOf = (lazy: Lazy): Port => {
    const value = force(lazy);
    return value instanceof Data ? value : [asData(asTuple(value).items[0]), asData(asTuple(value).items[1])];
  };
  return evaluate(claim.channels, (pair) => {
    const [read, write] = asTuple(pair).items.map(portOf);
    return new MemoryInterface(read, write, initial, { atomic, fence });
  });
}

export function warnIfIdle(
  memory: MemoryInterface,
  performs: (events: readonly number[]) => boolean | undefined,
  context: Context,
): void {
  const eventsOn = (channel: Data): number[] =>
    [...memory.accesses.keys()].filter((event) => eventValue(event).startsWith(channel));
  const atomic = memory.channels.get('atomic');
  // A memory may be used by atomic operations alone.
  const idle = [memory.read, memory.write].find(
    (channel) => performs([...eventsOn(channel), ...(atomic ? eventsOn(atomic) : [])]) === false,
  );
  if (idle) context.vacuous(`the process never performs ${idle.show()}`);
}

export function executionAlong(
  run: Run,
  history: History,
  model: NonNullable<Counterexample['model']>,
  refutation: Refutation,
  context: Context,
): Counterexample {
  const { accesses, execution, memory } = history;
  const allowedBy =
    execution.operations.length <= LONGEST_COMPARED
      ? Object.keys(MAIN_MODELS).filter((each) => history.isAllowedBy(each))
      : undefined;
  const weaker = ASSERTABLE.find((each) => allowedBy?.includes(each.toLowerCase()));
  if (weaker && !context.assertion.negated)
    context.note(
      `The strongest model that can be asserted and allows this execution is ${weaker}: try :[consistent [${weaker}]].`,
    );
  return along('execution', run, {
    trace: accesses.map(({ event }) => eventName(event)),
    processors: accesses.map(({ processor }) => show(memory.processors[processor])),
    model,
    refutation,
    allowedBy,
  });
}
