/** The process whose consistency is in question, and what every attempt on it needs. */

import { eventValue, TAU } from '../../csp/semantics/events.js';
import { Operation } from '../../csp/semantics/operation.js';
import type { Process } from '../../csp/semantics/process.js';
import { Hiding } from '../../csp/semantics/relabelling.js';
import type { Run } from '../../csp/semantics/run.js';
import type { MemoryModel } from '../../csp/syntax/tree.js';
import { ExplicitSet } from '../../csp/values/sets.js';
import { History } from '../executions/history.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import { witnessFor } from '../executions/verdicts.js';
import { partsOf } from '../local/leaving-out.js';
import type { Parts } from '../local/parts.js';
import { forbiddenRun } from '../lts/question.js';
import type { Specification } from '../lts/specification.js';
import type { Resources } from '../strategy/resources.js';
import { search } from '../strategy/strategy.js';
import type { Attempt } from '../strategy/turns.js';
import { toNextReply } from './answering.js';
import { Conjunction } from './conjunction.js';
import type { Subsets } from './subsets.js';
import type { unambiguous } from './unambiguous.js';
import type { Witness } from './witness.js';

/** What an attempt can show. */
export type Finding =
  | {
      readonly kind: 'proof';
      readonly witness: Witness;
      /** The witness in words, and then the steps of the proof. */
      readonly lines: readonly string[];
      performs(events: readonly number[]): boolean | undefined;
    }
  | {
      readonly kind: 'refutation';
      readonly run: Run;
      readonly history: History;
      readonly mayBeLong?: boolean;
    };

export type Refuted = Finding & { kind: 'refutation' };

/** One way to a finding. */
export interface Method extends Attempt<Finding> {
  /** What it is and how far it has got, if it has started. */
  readonly progress: string | undefined;
}

/** How a search against one specification ended. */
export type Trial =
  | { readonly kind: 'holds'; readonly performed: ReadonlySet<number> }
  /** The specification lacks a trace, though that is consistent. */
  | { readonly kind: 'too strict'; readonly trace: number[] }
  | Refuted;

export class Protocol {
  /** With all but the accesses and the possible commits hidden. */
  readonly process: Process;
  readonly events: number[];
  readonly accessesOnly: Process;
  private knownParts?: Parts | null;

  constructor(
    subject: Process,
    readonly memory: MemoryInterface,
    readonly model: MemoryModel,
    commits: readonly number[],
  ) {
    this.events = [...new Set([...memory.accesses.keys(), ...commits])];
    this.process = showing(subject, this.events);
    this.accessesOnly = showing(subject, [...memory.accesses.keys()]);
  }

  parts(resources: Resources): Parts | undefined {
    if (this.knownParts === undefined) this.knownParts = partsOf(this.process, resources) ?? null;
    return this.knownParts ?? undefined;
  }

  /** One specification from monitors that together hear every access. A lone one can be pruned by antichains. */
  conjunctionOf(monitors: readonly Subsets[]): Specification {
    const isLone = monitors.length === 1 && monitors[0].alphabet.size === this.memory.accesses.size;
    return isLone ? monitors[0] : new Conjunction(monitors, this.events);
  }

  /** Searches the whole network. Only a conjunction is shown the commits. */
  against(specification: Specification, resources: Resources, confine?: typeof unambiguous): Trial {
    const factors = specification instanceof Conjunction ? specification.factors : undefined;
    const process = factors ? this.process : this.accessesOnly;
    const question = {
      process: confine?.(process, this.memory) ?? process,
      specification,
      factors,
      isStandIn: Boolean(confine),
    };
    const { violation, performed } = search(question, charged(resources, specification));
    if (!violation) return { kind: 'holds', performed };
    const { states, events } = forbiddenRun(violation, specification);
    const own = confine ? states.map((state) => (state as Operation).operands[0]) : states;
    return this.judge({ states: own, events }, violation.mayBeLong);
  }

  /** Puts a run to the exact test, with further replies for as long as only the loss of an open write excuses it. */
  judge(run: Run, mayBeLong?: boolean): Trial {
    const model = this.model.toLowerCase();
    for (let longer: Run | undefined = run; longer; longer = toNextReply(longer, this.memory)) {
      const history = historyOf(this.memory, longer);
      if (!history.isAllowedBy(model))
        return { kind: 'refutation', run: longer, history, mayBeLong: mayBeLong || longer !== run };
      if (history.doubtfulWrites.length === 0 || witnessFor(model, history.execution)) break;
    }
    return { kind: 'too strict', trace: run.events.filter((event) => event !== TAU) };
  }
}

/** A process with all but some events hidden. */
export function showing(process: Process, events: readonly number[]): Process {
  return new Operation(new Hiding([{ set: ExplicitSet.of(events.map(eventValue)), keep: true }]), [process]);
}

export function historyOf(memory: MemoryInterface, { events }: Run): History {
  const history = new History(memory, memory.accessesAmong(events));
  history.requireAnswers(events);
  return history;
}

/** Adds the work of a specification to that of its search. */
export function charged(resources: Resources, specification: Specification): Resources {
  let reported = specification.work ?? 0;
  const onWork = (work: number): void => {
    const more = (specification.work ?? 0) - reported;
    reported += more;
    resources.onWork?.(work + more);
  };
  return { ...resources, onWork };
}
