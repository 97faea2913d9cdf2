/** The process whose consistency is in question, and what every method needs of it. */
import { eventValue, TAU, TICK } from '../../csp/semantics/events.js';
import { Operation } from '../../csp/semantics/operation.js';
import { type Process, target } from '../../csp/semantics/process.js';
import { Hiding } from '../../csp/semantics/relabelling.js';
import type { Run } from '../../csp/semantics/run.js';
import type { MemoryModel } from '../../csp/syntax/tree.js';
import { ExplicitSet } from '../../csp/values/sets.js';
import { History } from '../executions/history.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import { witnessFor } from '../executions/verdicts.js';
import { Bounding } from '../local/bounding.js';
import { Parts } from '../local/parts.js';
import { Conjunction } from '../lts/conjunction.js';
import { type Exhaustion, forbiddenRun } from '../lts/question.js';
import type { MonitorEvent, Specification } from '../lts/specification.js';
import { type Answer, fails, type Fails, type Statistics, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import type { Resources } from '../strategy/resources.js';
import { search } from '../strategy/strategy.js';
import { toNextReply } from './answering.js';
import type { Subsets } from './subsets.js';
import type { Witness } from './witness.js';

export interface ConsistencyProof {
  readonly witness: Witness;
  /** The witness in words, and then the steps of the proof. */
  readonly lines: readonly string[];
  /** Whether the protocol ever does one of some events. Nothing if that is too hard to tell. */
  performs(events: readonly number[]): boolean | undefined;
}

/** A run whose history the exact test rejects. */
export interface ForbiddenExecution {
  readonly run: Run;
  readonly history: History;
  readonly mayBeLong?: boolean;
}

export type ConsistencyAnswer = Answer<ConsistencyProof, ForbiddenExecution>;

/** A specification lacks a trace, though that trace is consistent. */
export interface TooStrict {
  readonly kind: 'too strict';
  readonly trace: number[];
}

/** How a search against one specification ended. */
export type Trial = Answer<Exhaustion, ForbiddenExecution> | TooStrict;

/** Puts a process in parallel with something that blocks some of its runs. The process is the first operand. */
export type Confinement = (process: Process) => Process;

export class Protocol {
  /** The subject with all but the accesses and the possible commits hidden. */
  readonly process: Process;
  readonly events: number[];
  private known?: Bounding;

  constructor(
    readonly subject: Process,
    readonly memory: MemoryInterface,
    readonly model: MemoryModel,
    commits: readonly number[],
  ) {
    this.events = [...new Set([...memory.accesses.keys(), ...commits])];
    this.process = showing(subject, this.events);
  }

  /** The components of the process, which the proofs on every commit point share. */
  *bounding(): Task<Bounding> {
    if (this.known) return this.known;
    const parts = yield* Parts.of(this.process);
    return (this.known ??= new Bounding(parts));
  }

  /** The traces that some monitors all accept. It allows termination, and at any time the events that none of them hears. */
  conjunctionOf(monitors: readonly Subsets[]): Conjunction {
    const listeners = (event: number): MonitorEvent[] =>
      monitors.flatMap(({ alphabet }, monitor) => (alphabet.has(event) ? [{ monitor, event }] : []));
    return new Conjunction({
      monitors,
      parts: new Map([TICK, ...this.events].map((event) => [event, listeners(event)])),
    });
  }

  /** Searches the whole network, or the runs that a confinement leaves. Only a conjunction is shown the commits. */
  *against(specification: Specification, resources: Resources, confine?: Confinement): Task<Trial> {
    const events = specification.factors ? this.events : [...this.memory.accesses.keys()];
    const inner = confine && opened(this.subject, events);
    const process = showing(inner ? confine(inner.process) : this.subject, events);
    const answer = yield* search({ process, specification, isStandIn: Boolean(confine) }, resources);
    if (answer.kind !== 'fails') return answer;
    return yield* retrying(() => {
      const run = forbiddenRun(answer.refutation, specification);
      const subjectIn = (state: Process): Process =>
        state instanceof Operation ? (state.operands[0] as Operation).operands[0] : state;
      const own = inner?.shown({ ...run, states: run.states.map(subjectIn) }) ?? run;
      return this.judge(own, answer.statistics, answer.refutation.mayBeLong);
    });
  }

  /** Puts a run to the exact test, with further replies for as long as only the loss of an open write excuses it. */
  judge(run: Run, statistics: Statistics, mayBeLong?: boolean): Fails<ForbiddenExecution> | TooStrict {
    const model = this.model.toLowerCase();
    for (let longer: Run | undefined = run; longer; longer = toNextReply(longer, this.memory)) {
      const history = historyOf(this.memory, longer);
      if (!history.isAllowedBy(model))
        return fails({ run: longer, history, mayBeLong: mayBeLong || longer !== run }, statistics);
      if (history.doubtfulWrites.length === 0 || witnessFor(model, history.execution)) break;
    }
    return { kind: 'too strict', trace: run.events.filter((event) => event !== TAU) };
  }
}

/** A process without the hiding at its top, and the way back from its runs to those of `showing`. */
export interface Opened {
  readonly process: Process;
  shown(run: Run): Run;
}

/** Uncovers the events of a process, by which its runs can be steered, unless it hides some of those that are to be shown. */
export function opened(subject: Process, events: readonly number[]): Opened {
  const visible = new Set([TICK, ...events]);
  const isScreened =
    subject instanceof Operation &&
    subject.operator instanceof Hiding &&
    events.every((event) => subject.operator.firings(0, event)[0].event === event);
  const { operator } = showing(subject, events);
  const covered = (state: Process): Process =>
    isScreened ? new Operation(subject.operator, [state]) : state;
  return {
    process: isScreened ? subject.operands[0] : subject,
    shown: (run) => ({
      states: run.states.map((state) => target(new Operation(operator, [covered(state)]))),
      events: run.events.map((event) => (visible.has(event) ? event : TAU)),
    }),
  };
}

/** Whether a search has seen any of some events. */
export function performsIn({ performed }: Exhaustion): ConsistencyProof['performs'] {
  return (events) => events.some((event) => performed.has(event));
}

/** A process with all but some events hidden. */
export function showing(process: Process, events: readonly number[]): Operation {
  return new Operation(new Hiding([{ set: ExplicitSet.of(events.map(eventValue)), keep: true }]), [process]);
}

export function historyOf(memory: MemoryInterface, { events }: Run): History {
  const history = new History(memory, memory.accessesAmong(events));
  history.requireAnswers(events);
  return history;
}
