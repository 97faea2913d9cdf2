/**
 * Sequential consistency. A pass comes from refining a specification whose traces are all SC, and a failure only
 * from an execution that an exact test rejects. So no bound or hint can make either of them wrong.
 */
import { collecting, plural, ScriptError } from '../../csp/base/diagnostic.js';
import { asData } from '../../csp/evaluator/collections.js';
import { eventValue, TAU } from '../../csp/semantics/events.js';
import { Operation } from '../../csp/semantics/operation.js';
import { Hiding } from '../../csp/semantics/relabelling.js';
import type { Run } from '../../csp/semantics/run.js';
import type { Claim } from '../../csp/syntax/tree.js';
import type { Data } from '../../csp/values/dots.js';
import { intern } from '../../csp/values/intern.js';
import { ExplicitSet } from '../../csp/values/sets.js';
import { asTuple } from '../../csp/values/structures.js';
import { CommitLog, type LogBounds } from '../consistency/commit-log.js';
import { Histories } from '../consistency/histories.js';
import { Unambiguous } from '../consistency/unambiguous.js';
import { WindowSets } from '../consistency/window-sets.js';
import { type Access, MemoryInterface, triplesOf } from '../executions/memory-interface.js';
import { MAIN_MODELS } from '../executions/models/index.js';
import { refute, witnessFor } from '../executions/verdicts.js';
import { Halt } from '../lts/budget/halt.js';
import { accepts, type Specification } from '../lts/specification.js';
import { MAY_BE_LONG, search } from '../strategy/strategy.js';
import type { Check, Context } from './context.js';
import { along, forbiddenRun, Unexplained } from './counterexample.js';
import type { Counterexample, Witness } from './result.js';

const GUESSED_LOG: LogBounds = { snapshots: 16, pending: 6 };
const HINTED_LOG: LogBounds = { snapshots: 64, pending: 16 };
const MAX_VIEWS = 16;
const MAX_UNAMBIGUOUS_VIEWS = 5;
const MAX_HISTORIES = 1_000_000;
/** Weak models are slow on long executions whose values repeat. */
const LONGEST_COMPARED = 24;

/** Ends the attempts, with the execution that is not SC. */
class Refuted {
  constructor(readonly counterexample: Counterexample) {}
}

export const checkConsistency: Check<'sequentially consistent'> = (claim, context) => {
  const proof = new Proof(claim, context);
  try {
    if (proof.commitChannels().some((channel) => proof.byCommitLog(channel)) || proof.byViewWindows())
      return undefined;
    throw new Halt(
      `no proof was found, and every execution of up to ${plural(proof.refuteShortExecutions(), 'operation')} is consistent`,
    );
  } catch (error) {
    if (error instanceof Refuted) return error.counterexample;
    if (error instanceof Unexplained) throw error;
    throw error instanceof Halt ? new Halt(`${error.reason}; tried ${proof.tried.join(', then ')}`) : error;
  }
};

class Proof {
  readonly tried: string[] = [];
  private readonly memory: MemoryInterface;

  constructor(
    private readonly claim: Claim & { kind: 'sequentially consistent' },
    private readonly context: Context,
  ) {
    const initial = claim.initial && context.evaluate(claim.initial, intern);
    this.memory = context.evaluate(
      claim.channels,
      (pair) => new MemoryInterface(asData(asTuple(pair).items[0]), asData(asTuple(pair).items[1]), initial),
    );
  }

  /** The hint, or else every channel that can name each write. */
  commitChannels(): Data[] {
    const { memory, claim, context } = this;
    const isOther = (channel: Data): boolean =>
      ![memory.read, memory.write].some((own) => own.startsWith(channel) || channel.startsWith(own));
    if (claim.commit) {
      return context.evaluate(claim.commit, (hint) => {
        triplesOf(asData(hint));
        if (!isOther(asData(hint)))
          throw new ScriptError(
            'bad-memory-channel',
            'commits need a channel of their own; if a write takes effect at once, leave :[commit] out',
          );
        return [asData(hint)];
      });
    }
    const writes = triplesOf(memory.write).length;
    return context
      .channels()
      .filter(
        (channel) =>
          isOther(channel) &&
          (collecting([], () => memory.accessesOf(channel, 'commit').length) ?? 0) >= writes,
      );
  }

  byCommitLog(channel: Data): boolean {
    const { memory, context } = this;
    const commits = memory.accessesOf(channel, 'commit');
    const most = this.claim.commit ? HINTED_LOG : GUESSED_LOG;
    const log = (bounds: LogBounds): CommitLog => new CommitLog(memory, commits, bounds);
    const attempt = this.tried.length;
    for (let bounds = { snapshots: 1, pending: 1 }; ;) {
      const name = `the commit log on ${channel.show()}, with ${plural(bounds.snapshots, 'snapshot')} and ${plural(bounds.pending, 'pending write')} for each processor`;
      this.tried[attempt] = `the commit log on ${channel.show()}`;
      const trace = this.attempt(log(bounds), commits);
      if (!trace) return this.proved(name, { kind: 'commit log', commit: channel.show(), ...bounds });
      if (!accepts(log(most), trace)) {
        if (this.claim.commit)
          context.note(
            `The hint does not fit: ${channel.show()} is not the point at which writes take effect.`,
          );
        return false;
      }
      while (!accepts(log({ ...bounds, snapshots: most.snapshots }), trace))
        bounds = { ...bounds, pending: bounds.pending + 1 };
      while (!accepts(log(bounds), trace)) bounds = { ...bounds, snapshots: bounds.snapshots + 1 };
    }
  }

  byViewWindows(): boolean {
    const attempt = this.tried.length;
    for (let views = 1; views <= MAX_VIEWS; views++) {
      this.tried[attempt] = `view windows up to k = ${views}`;
      const trace = this.attempt(new WindowSets(this.memory, views));
      if (!trace) return this.proved(`view windows with k = ${views}`, { kind: 'view windows', views });
      // One view for each write and one more is always enough, unless no number is.
      const enough = 1 + trace.filter((event) => this.memory.accesses.get(event)!.kind === 'write').length;
      const fits = (k: number): boolean => accepts(new WindowSets(this.memory, k), trace);
      while (views < Math.min(enough, MAX_VIEWS) && !fits(views + 1)) views++;
      if (views >= enough) {
        this.tried[attempt] =
          `view windows, which no k fits, since ${trace.map((event) => eventValue(event).show()).join(', ')} is consistent only if a read returns a later write`;
        return false;
      }
    }
    return false;
  }

  /** Tries every execution up to ever greater lengths, and answers the length that it got to. */
  refuteShortExecutions(): number {
    if (Unambiguous.views(this.memory) <= MAX_UNAMBIGUOUS_VIEWS) {
      this.tried.push('the executions that repeat no value');
      this.attempt(new Unambiguous(this.memory));
    }
    this.tried.push('an exact test of short executions');
    for (let length = 1, size = 0; ; length++) {
      const histories = new Histories(this.memory, length);
      this.attempt(histories);
      if (
        histories.size === size ||
        histories.size * this.memory.accesses.size > MAX_HISTORIES ||
        length === LONGEST_COMPARED
      )
        return length;
      size = histories.size;
    }
  }

  private proved(name: string, witness: Witness): true {
    this.context.note(`This holds for executions of every length, at these sizes. The witness is ${name}.`);
    this.context.witness(witness);
    return true;
  }

  /** Answers a trace that the specification lacks, if there is one and it is consistent. */
  private attempt(specification: Specification, commits: readonly Access[] = []): number[] | undefined {
    const { memory, context } = this;
    const shown = ExplicitSet.of(
      [...memory.accesses.values(), ...commits].map(({ event }) => eventValue(event)),
    );
    const process = new Operation(new Hiding([{ set: shown, keep: true }]), [context.subject]);
    const { violation, performed } = search({ process, specification }, context);
    if (!violation) {
      const idle = (['read', 'write'] as const).find(
        (kind) => ![...performed].some((event) => memory.accesses.get(event)?.kind === kind),
      );
      if (idle && (specification instanceof CommitLog || specification instanceof WindowSets))
        context.vacuous(`the process never performs ${memory[idle].show()}`);
      return undefined;
    }
    const run = forbiddenRun(violation, specification);
    this.judge(run, violation.mayBeLong);
    return run.events.filter((event) => event !== TAU);
  }

  private judge(run: Run, mayBeLong = false): void {
    const execution = this.memory.executionOf(run.events);
    if (witnessFor('sc', execution)) return;
    if (mayBeLong) this.context.note(MAY_BE_LONG);
    const { operations } = execution;
    const allowedBy =
      operations.length <= LONGEST_COMPARED
        ? Object.keys(MAIN_MODELS).filter((model) => witnessFor(model, execution))
        : undefined;
    const processors = operations.map(({ processor }) => processor);
    throw new Refuted(
      along('execution', run, {
        trace: operations.map(({ text }) => text),
        processors,
        refutation: refute('sc', execution),
        allowedBy,
      }),
    );
  }
}
