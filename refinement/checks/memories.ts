/** What the checks of memories share. */

import { groupBy } from '../../csp/base/grouping.js';
import type { ChannelRole } from '../../csp/base/memory-channels.js';
import { eventName, eventValue } from '../../csp/semantics/events.js';
import type { Run } from '../../csp/semantics/run.js';
import type { MemoryModel } from '../../csp/syntax/tree.js';
import type { Data } from '../../csp/values/dots.js';
import { show } from '../../csp/values/value.js';
import type { History } from '../executions/history.js';
import type { Access, MemoryInterface } from '../executions/memory-interface.js';
import { MAIN_MODELS } from '../executions/models/index.js';
import type { Refutation } from '../executions/verdicts.js';
import { briefBestEffort, bestEffort } from './best-effort.js';
import type { Context } from './context.js';
import { confirmed } from './counterexample.js';
import { hidingOf, listSome } from './hidden.js';
import type { Counterexample } from './result.js';

/** The longest execution that is tried on the other models. Weak models are slow on long ones whose values repeat. */
const LONGEST_COMPARED = 24;
/** The models that can be asserted, from the strongest. */
const ASSERTABLE: readonly MemoryModel[] = ['SC', 'TSO', 'PSO', 'coherence'];

/** Whether the process hides every one of some events. */
export function hidesAll(events: readonly number[], { ledger, subject }: Context): boolean {
  return (
    briefBestEffort(ledger, () => {
      const hides = hidingOf(subject);
      return hides && events.length > 0 && events.every(hides);
    }) ?? false
  );
}

/** Warns of a channel that is never used, or else of the processors that never use it. */
export function warnIfIdle(
  memory: MemoryInterface,
  performs: (events: readonly number[]) => boolean | undefined,
  context: Context,
): void {
  // An answer may take a search of its own, so the questions end with the first that is too hard.
  let canTell = true;
  const never = (some: readonly Access[]): boolean => {
    const answer = canTell ? bestEffort(context.ledger, () => performs(eventsOf(some))) : undefined;
    canTell = answer !== undefined;
    return answer === false;
  };
  const eventsOf = (some: readonly Access[]): number[] => some.map(({ event }) => event);
  const accesses = [...memory.accesses.values()];
  const on = (channel?: Data): Access[] =>
    channel ? accesses.filter(({ event }) => eventValue(event).startsWith(channel)) : [];

  const hidden = [...memory.channels.values()].find(
    (channel) => hidesAll(eventsOf(on(channel)), context) && never(on(channel)),
  );
  if (hidden) return context.vacuous(`the process never performs ${hidden.show()}, which it hides`);
  // A memory may be used by atomic operations alone.
  const atomics = on(memory.channels.get('atomic'));
  const idle = [memory.read, memory.write, memory.channels.get('write reply')].find(
    (channel) => channel && never([...on(channel), ...atomics]),
  );
  if (idle) return context.vacuous(`the process never performs ${idle.show()}`);

  for (const kind of ['read', 'write']) {
    // An operation counts once it is complete. A processor that the channel's type leaves out is not meant to have any.
    const own = groupBy(
      accesses.filter((each) => each.kind === kind && each.phase !== 'request'),
      ({ processor }) => processor,
    );
    const names = [...own]
      .filter(([processor, some]) =>
        never([...some, ...atomics.filter((each) => each.processor === processor)]),
      )
      .map(([processor]) => show(memory.processors[processor]));
    const verb = memory.channels.has(`${kind} reply` as ChannelRole)
      ? ['complete', ` a ${kind}`]
      : [kind, ''];
    if (names.length === 1) context.vacuous(`processor ${names[0]} never ${verb.join('s')}`);
    else if (names.length > 1) context.vacuous(`processors ${listSome(names)} never ${verb.join('')}`);
  }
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
      ? bestEffort(context.ledger, () => Object.keys(MAIN_MODELS).filter((each) => history.isAllowedBy(each)))
      : undefined;
  const weaker = ASSERTABLE.find((each) => allowedBy?.includes(each.toLowerCase()));
  if (weaker && !context.assertion.negated)
    context.note(
      `The strongest model that can be asserted and allows this execution is ${weaker}: try :[consistent [${weaker}]].`,
    );
  const evidence = { kind: 'execution', subject: context.subject, run, memory, model } as const;
  return confirmed(evidence, {
    trace: accesses.map(({ event }) => eventName(event)),
    processors: accesses.map(({ processor }) => show(memory.processors[processor])),
    model,
    refutation,
    allowedBy,
  });
}
