/**
 * Consistency with a memory model. A pass comes from refining a specification whose traces the model all allows, and a failure only
 * from an execution that an exact test rejects. So no bound or hint can make either of them wrong.
 */

import { asData } from '../../csp/evaluator/collections.js';
import type { MemoryModel } from '../../csp/syntax/tree.js';
import { byShortExecutions, byUnambiguousExecutions } from '../consistency/by-executions.js';
import { bySmallGroups } from '../consistency/by-groups.js';
import { byLinearization } from '../consistency/by-linearization.js';
import { byLogs } from '../consistency/by-logs.js';
import { byRandomRuns } from '../consistency/by-random-runs.js';
import { byWindows } from '../consistency/by-windows.js';
import { type CommitPoint, commitPointsOf } from '../consistency/commit-point.js';
import { isConsistent } from '../consistency/histories.js';
import { memorySets } from '../consistency/like-processors.js';
import {
  type ConsistencyAnswer,
  type ConsistencyProof,
  type ForbiddenExecution,
  Protocol,
} from '../consistency/protocol.js';
import { memoryOf } from '../executions/memory-claim.js';
import { refute } from '../executions/verdicts.js';
import { Halt } from '../budget/halt.js';
import { type Method, portfolio } from '../scheduler/portfolio.js';
import { Declined, holds, type Holds, type Task } from '../scheduler/task.js';
import { atMost, complete } from '../scheduler/turn.js';
import { ALLOWANCES, PROMISE, SHARES } from '../scheduler/weights.js';
import { bestEffort, briefBestEffort } from './best-effort.js';
import type { Check, Context } from './context.js';
import { failure } from './counterexample.js';
import { isEndless } from './growth.js';
import { executionAlong, hidesAll, warnIfIdle } from './memories.js';
import type { Counterexample } from './result.js';

export const checkConsistency: Check<'consistent'> = function* (claim, context) {
  const { model } = claim;
  const memory = memoryOf(claim, context.evaluate);
  const points = claim.commit
    ? context.evaluate(claim.commit, (hint) => commitPointsOf(memory, model, [], asData(hint)))
    : commitPointsOf(memory, model, context.channels());
  const protocol = new Protocol(
    context.subject,
    memory,
    model,
    points.flatMap(({ events }) => events),
  );
  context.ledger.suspects.companion = 'the witness';
  try {
    const answer = yield* methodsFor(protocol, points, {
      ...context,
      symmetry: context.symmetry ?? memorySets(memory),
    });
    if (answer.kind === 'fails')
      return failure(answer, context, (execution) => counterexampleOf(execution, model, context));
    if (answer.kind === 'declined')
      throw (
        answer.halt ?? new Halt('there is neither a proof nor an execution that is not consistent', 'method')
      );
    context.ledger.prove(answer.statistics);
    const { evidence, statistics } = truthful(answer, protocol, points, context);
    const [name, ...steps] = evidence.lines;
    const notes = [
      `This holds for executions of every length, at these sizes. The witness is ${name}.`,
      ...steps,
    ];
    return holds(
      { witness: evidence.witness, notes, review: () => warnIfIdle(memory, evidence.performs, context) },
      statistics,
    );
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    const advice = briefBestEffort(context.ledger, () => adviceOn(points, error, context));
    if (advice) context.note(advice);
    if (error.limit === 'method') return new Declined(error.reason);
    throw error;
  } finally {
    for (const { channel, events, isHint, misfit } of points)
      if (isHint && misfit)
        context.note(
          hidesAll(events, context)
            ? `The hint does not fit: the process hides ${channel.show()}.`
            : `The hint does not fit: ${channel.show()} is not the point at which writes take effect.`,
        );
  }
};

function methodsFor(
  protocol: Protocol,
  points: readonly CommitPoint[],
  context: Context,
): Task<ConsistencyAnswer> {
  const { subject, memory, model } = protocol;
  const provers = (): Task<ConsistencyAnswer> =>
    portfolio(
      { share: SHARES.commitLogs, start: () => byLogs(protocol, points, context) },
      memory.hasRequests && {
        name: 'linearizability',
        share: SHARES.linearization,
        start: () => byLinearization(protocol, context),
      },
      { name: 'view windows', share: SHARES.viewWindows, start: () => byWindows(protocol, context) },
    );
  const refuters: Method<ConsistencyAnswer>[] = [
    {
      name: 'the executions that repeat no value',
      share: SHARES.unambiguousExecutions,
      start: () => byUnambiguousExecutions(protocol, context),
    },
    {
      name: 'random runs',
      share: SHARES.randomExecutions,
      start: () => byRandomRuns(subject, memory, (events) => isConsistent(memory, model, events)),
    },
    {
      name: 'the runs of two or three processors',
      share: SHARES.smallGroups,
      start: () => bySmallGroups(protocol, context),
    },
    {
      name: 'an exact test of short executions',
      share: SHARES.shortExecutions,
      start: () => byShortExecutions(protocol, context),
    },
  ];
  const promise = (): number => (points.every(({ misfit }) => misfit) ? PROMISE.noLogFits : 1);
  return portfolio(
    { share: SHARES.provers, start: provers },
    ...refuters.map((method) => ({ ...method, promise })),
  );
}

/**
 * A proof that names no idle channel. A process that hardly writes fits a log on any channel, even one that it never uses. To name that would mislead, so the
 * proof is made again on the writes themselves.
 */
function truthful(
  proof: Holds<ConsistencyProof>,
  protocol: Protocol,
  points: readonly CommitPoint[],
  context: Context,
): Holds<ConsistencyProof> {
  const { witness, performs } = proof.evidence;
  const { ledger } = context;
  const point = points.find(
    ({ channel }) => witness.kind === 'commit log' && channel.show() === witness.commit,
  );
  const writes = points.at(-1)!;
  if (!point || point === writes || bestEffort(ledger, () => performs(point.events)) !== false) return proof;
  const again = bestEffort(ledger, () =>
    complete(atMost(ALLOWANCES.remarkBySearch, byLogs(protocol, [writes], context))),
  );
  if (again?.kind === 'holds') return again;
  context.note(`The process never performs ${point.channel.show()}, so the witness commits no write.`);
  return proof;
}

function adviceOn(points: readonly CommitPoint[], { limit }: Halt, context: Context): string {
  if (limit !== 'method' && isEndless(context.ledger))
    return 'Next, bound what grew, since no budget is enough for a component that has no end. If it has one, try smaller sizes.';
  const sizes =
    limit === 'method'
      ? 'look for a failure at other sizes'
      : 'raise the budget, or try fewer processors, addresses or values';
  const open = points.filter(({ misfit }) => !misfit);
  if (open.length > 1)
    return `Next, name the channel on which writes take effect, as in :[commit]: ${open[0].channel.show()}, or ${sizes}.`;
  if (open.length === 1) return `Next, ${sizes}.`;
  const outgrown = points.find(({ isOutgrown }) => isOutgrown);
  if (outgrown && !outgrown.isHint)
    return `Next, allow the logs larger bounds with :[commit]: ${outgrown.channel.show()}, or ${sizes}.`;
  // An event that marks commits may be there already, though no log fits it.
  const isMarked = outgrown !== undefined || points.some(({ marksCommits }) => marksCommits);
  return isMarked
    ? `Next, ${sizes}.`
    : `Next, give each write a visible event processor.address.value at the moment when it takes its place among all writes, or ${sizes}.`;
}

function counterexampleOf(
  { run, history }: ForbiddenExecution,
  model: MemoryModel,
  context: Context,
): Counterexample {
  if (history.doubtfulWrites.length > 0)
    context.note(
      'The reason takes every open write to have had its effect. The execution is forbidden without them too.',
    );
  return executionAlong(run, history, model, refute(model.toLowerCase(), history.execution), context);
}
