/**
 * Consistency with a memory model. A pass comes from refining a specification whose traces the model all allows, and a failure only
 * from an execution that an exact test rejects. So no bound or hint can make either of them wrong.
 */

import { Overspent } from '../../csp/base/allowance.js';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { asData } from '../../csp/evaluator/collections.js';
import type { MemoryModel } from '../../csp/syntax/tree.js';
import { ShortExecutions, UnambiguousExecutions } from '../consistency/by-executions.js';
import { LocalLogs, WholeLogs } from '../consistency/by-logs.js';
import { RandomExecutions } from '../consistency/by-samples.js';
import { ByWindows } from '../consistency/by-windows.js';
import { type CommitPoint, commitPointsOf } from '../consistency/commit-point.js';
import { type Finding, type Method, Protocol, type Refuted } from '../consistency/protocol.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import { refute } from '../executions/verdicts.js';
import { OutOfStates } from '../lts/budget/budget.js';
import { isStackOverflow } from '../lts/budget/guard.js';
import { Halt, Unsettled } from '../lts/budget/halt.js';
import { MAY_BE_LONG } from '../strategy/strategy.js';
import { type Attempt, takeTurns } from '../strategy/turns.js';
import { harmlessly } from './briefly.js';
import type { Check, Context } from './context.js';
import { executionAlong, hidesAll, memoryOf, warnIfIdle } from './memories.js';
import type { Counterexample } from './result.js';

type Proof = Finding & { kind: 'proof' };

export const checkConsistency: Check<'consistent'> = (claim, context) => {
  const { model } = claim;
  const memory = memoryOf(claim, context);
  const points = claim.commit
    ? context.evaluate(claim.commit, (hint) => commitPointsOf(memory, model, [], asData(hint)))
    : commitPointsOf(memory, model, context.channels());
  const protocol = new Protocol(
    context.subject,
    memory,
    model,
    points.flatMap(({ events }) => events),
  );
  const wholes = points.map((point) => new WholeLogs(protocol, point));
  context.budget.suspects.companion = 'the witness';
  try {
    const finding = decide(
      [
        ...points.map((point) => new LocalLogs(protocol, point)),
        ...wholes.map((logs) => logs.firstTry),
        // The protocol is not serial, so it may well be broken.
        new UnambiguousExecutions(protocol),
        new RandomExecutions(protocol),
        ...wholes,
        new ByWindows(protocol),
        new ShortExecutions(protocol),
      ],
      points,
      context,
    );
    return finding.kind === 'refutation'
      ? counterexampleOf(finding, model, context)
      : report(truthful(finding, protocol, points, context), memory, context);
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

/** Throws a `Halt` if no method finds anything, after it has said how far each got. */
function decide(methods: readonly Method[], points: readonly CommitPoint[], context: Context): Finding {
  let outOfStates: OutOfStates | undefined;
  const attempts = methods.map((method): Attempt<Finding> => ({
    generosity: method.generosity,
    run(resources, mayStepBack) {
      try {
        return method.run(resources, mayStepBack);
      } catch (error) {
        if (!(error instanceof OutOfStates)) throw error;
        outOfStates = error;
        return undefined;
      }
    },
  }));
  try {
    const finding = takeTurns(attempts, { ...context, headStart: 0.3 });
    if (finding) return finding;
    throw outOfStates ?? new Unsettled('there is neither a proof nor an execution that is not consistent');
  } catch (error) {
    if (error instanceof ScriptError || error instanceof Overspent || isStackOverflow(error)) throw error;
    const halt = Halt.from(error);
    const tried = methods.flatMap(({ progress }) => progress ?? []);
    for (const each of tried) context.note(`Tried ${each}.`);
    if (tried.length === 0) context.note('No method got as far as its first result.');
    context.note(
      adviceOn(points, halt === outOfStates || !context.budget.hasTime || /budget/.test(halt.reason)),
    );
    throw halt;
  }
}

/**
 * A process that hardly writes fits a log on any channel, even one that it never uses. To name that would mislead, so the
 * proof is made again on the writes themselves.
 */
function truthful(proof: Proof, protocol: Protocol, points: readonly CommitPoint[], context: Context): Proof {
  const { witness } = proof;
  const { budget } = context;
  const point = points.find(
    ({ channel }) => witness.kind === 'commit log' && channel.show() === witness.commit,
  );
  const writes = points.at(-1)!;
  if (!point || point === writes || harmlessly(budget, () => proof.performs(point.events)) !== false)
    return proof;
  const again = harmlessly(budget, () => ({
    finding: takeTurns([new LocalLogs(protocol, writes), new WholeLogs(protocol, writes)], context),
    figures: budget.figures,
  }));
  if (again?.finding?.kind !== 'proof') {
    context.note(`The process never performs ${point.channel.show()}, so the witness commits no write.`);
    return proof;
  }
  budget.figures = again.figures;
  return again.finding;
}

function adviceOn(points: readonly CommitPoint[], isOutOfBudget: boolean): string {
  const open = points.filter(({ misfit }) => !misfit);
  const sizes = isOutOfBudget
    ? 'raise the budget, or try fewer processors, addresses or values'
    : 'look for a failure at other sizes';
  if (open.length === 0)
    return `Next, give each write a visible event processor.address.value at the moment when it takes its place among all writes, or ${sizes}.`;
  return open.length === 1
    ? `Next, ${sizes}.`
    : `Next, name the channel on which writes take effect, as in :[commit]: ${open[0].channel.show()}, or ${sizes}.`;
}

function report(
  { witness, lines: [name, ...steps], performs }: Proof,
  memory: MemoryInterface,
  context: Context,
): undefined {
  context.note(`This holds for executions of every length, at these sizes. The witness is ${name}.`);
  steps.forEach(context.note);
  context.witness(witness);
  warnIfIdle(memory, performs, context);
  return undefined;
}

function counterexampleOf(
  { run, history, mayBeLong }: Refuted,
  model: MemoryModel,
  context: Context,
): Counterexample {
  context.budget.refute();
  if (mayBeLong) context.note(MAY_BE_LONG);
  if (history.doubtfulWrites.length > 0)
    context.note(
      'The reason takes every open write to have had its effect. The execution is forbidden without them too.',
    );
  return executionAlong(run, history, model, refute(model.toLowerCase(), history.execution), context);
}
