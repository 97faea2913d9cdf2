/**
 * Confirms on terms that a run starts at the subject of a claim, and that it breaks the claim. Replay confirms the steps
 * between. A failure is a bug in a search, so it is thrown as an `Error`, and the verdict is an internal error.
 */
import { FIRST_VISIBLE, TAU } from '../../../csp/semantics/events.js';
import { initialsOf } from '../../../csp/semantics/initials.js';
import { Operation } from '../../../csp/semantics/operation.js';
import { type Process, settle, target } from '../../../csp/semantics/process.js';
import { Hiding } from '../../../csp/semantics/relabelling.js';
import type { Run } from '../../../csp/semantics/run.js';
import type { MemoryModel, Model } from '../../../csp/syntax/tree.js';
import { History } from '../../executions/history.js';
import type { MemoryInterface } from '../../executions/memory-interface.js';
import { isFalseAfter, isFalseOfLasso, type Property } from './formulas.js';
import { isLinearizable } from './linearizable.js';
import { type ListedProcess, type Match, matching } from './matching.js';

/** The left side of a refinement. */
export interface Refined extends ListedProcess {
  readonly model: Model;
}

/** A run, with what it is said to show. A `loop` counts the steps at its end that repeat. */
export type Evidence = { readonly subject: Process; readonly run: Run } & (
  | { readonly kind: 'deadlock' }
  /** The run ends with the event that the specification cannot match. */
  | { readonly kind: 'trace' | 'revival'; readonly specification: Refined }
  | { readonly kind: 'refusal'; readonly specification: Refined }
  /** `wanted` is the trace that the subject was said to have. */
  | { readonly kind: 'refusal'; readonly wanted: readonly number[] }
  | { readonly kind: 'missing-trace'; readonly wanted: readonly number[]; readonly lts: ListedProcess['lts'] }
  | {
      readonly kind: 'divergence';
      readonly loop: number;
      readonly specification?: Refined;
      readonly wanted?: readonly number[];
    }
  | { readonly kind: 'nondeterminism'; readonly event: number; readonly lts: ListedProcess['lts'] }
  /** The predicate is one of the visible events that are enabled, or of those of a trace. */
  | { readonly kind: 'invariant' | 'predicate'; readonly holdsOf: (events: number[]) => boolean }
  | { readonly kind: 'lasso'; readonly loop: number; readonly property: Property }
  | { readonly kind: 'prefix'; readonly property: Property }
  /** The run is one of the subject with all but some events hidden. */
  | {
      readonly kind: 'execution';
      readonly memory: MemoryInterface;
      readonly model: MemoryModel | 'linearizable';
    }
);

export function confirm(evidence: Evidence): void {
  const flaw = startsAtSubject(evidence) ? flawOf(evidence) : 'it does not start at the process in question';
  if (flaw) throw new Error(`a counterexample of the kind ${evidence.kind} is false: ${flaw}`);
}

/** Why some evidence does not show what it is said to, if it does not. */
type Flaw = string | false | undefined;

function startsAtSubject({ kind, subject, run }: Evidence): boolean {
  const start = target(run.states[0]);
  const isScreened = kind === 'execution' && start instanceof Operation && start.operator instanceof Hiding;
  return start === settle(isScreened ? new Operation(start.operator, [subject]) : subject);
}

function flawOf(evidence: Evidence): Flaw {
  const { subject, run } = evidence;
  const trace = run.events.filter((event) => event !== TAU);
  // Only some kinds may look at the last state, which can be a fault that the search did not meet.
  const offer = (): ReadonlySet<number> => initialsOf(run.states.at(-1)!);
  const canDo = (event: number, lts: ListedProcess['lts']): boolean =>
    matching({ process: subject, lts }, 'T', run, (match) => match.offers(event));
  const refusalOf = (event: number): Flaw =>
    (offer().has(TAU) && UNSTABLE) || (offer().has(event) && 'its last state offers the event');

  if ('wanted' in evidence && evidence.wanted) {
    const { wanted } = evidence;
    if (trace.length >= wanted.length || trace.some((event, i) => event !== wanted[i]))
      return 'its trace does not lead to an event of the one in question';
  }
  switch (evidence.kind) {
    case 'deadlock':
      return offer().size > 0 && NOT_DEADLOCKED;
    case 'trace':
    case 'revival':
      return lastEventFlaw(evidence.kind, evidence.specification, run);
    case 'refusal':
      if ('wanted' in evidence) return refusalOf(evidence.wanted[trace.length]);
      if (evidence.specification.model === 'T') return 'the model has no refusals';
      if (offer().has(TAU)) return UNSTABLE;
      return flawAfter(
        evidence.specification,
        run,
        (match) => !match.within(offer()).isEmpty && 'the specification can refuse as much',
      );
    case 'missing-trace':
      return canDo(evidence.wanted[trace.length], evidence.lts) && 'the process can do the event';
    case 'divergence':
      return divergenceFlaw(run, evidence.loop, evidence.specification);
    case 'nondeterminism':
      return (
        refusalOf(evidence.event) ||
        (!canDo(evidence.event, evidence.lts) && 'the process cannot do the event after that trace')
      );
    case 'invariant':
      return (
        evidence.holdsOf([...offer()].filter((event) => event >= FIRST_VISIBLE)) &&
        'the invariant holds in its last state'
      );
    case 'predicate':
      return evidence.holdsOf(trace) && 'the predicate holds of its trace';
    case 'lasso':
      return (
        (evidence.loop > 0 ? loopFlaw(run, evidence.loop) : offer().size > 0 && NOT_DEADLOCKED) ||
        (!isFalseOfLasso(evidence.property, run, evidence.loop) && 'the formula holds of it')
      );
    case 'prefix':
      return !isFalseAfter(evidence.property, run) && 'the formula may yet hold';
    case 'execution':
      return isAllowed(evidence) && 'the model allows it';
  }
}

const UNSTABLE = 'its last state is not stable';
const NOT_DEADLOCKED = 'its last state can go on';

/** The flaw that a test finds in the states of a specification that match a run. */
function flawAfter(specification: Refined, run: Run, test: (match: Match) => Flaw): Flaw {
  return matching(specification, specification.model, run, (match) => {
    if (match.isEmpty) return 'the specification parts from it earlier';
    return match.isChaotic ? 'the specification diverges, and so allows it' : test(match);
  });
}

function lastEventFlaw(kind: 'trace' | 'revival', specification: Refined, { states, events }: Run): Flaw {
  const event = events.at(-1) ?? TAU;
  if (event === TAU) return 'it does not end with a visible event';
  const offer = initialsOf(states.at(-2)!);
  if (kind === 'revival' && !/^[VR]/.test(specification.model)) return 'the model has no revivals';
  if (kind === 'revival' && offer.has(TAU)) return 'its last event comes from a state that is not stable';
  return flawAfter(
    specification,
    { states: states.slice(0, -1), events: events.slice(0, -1) },
    (match) =>
      (kind === 'revival' ? match.within(offer) : match).offers(event) &&
      'the specification allows its last event',
  );
}

function loopFlaw({ states }: Run, loop: number): Flaw {
  const isClosed =
    loop > 0 && loop < states.length && target(states.at(-1 - loop)!) === target(states.at(-1)!);
  return !isClosed && 'its loop does not close';
}

function divergenceFlaw(run: Run, loop: number, specification?: Refined): Flaw {
  if (specification && !specification.model.endsWith('D')) return 'the model has no divergences';
  return (
    loopFlaw(run, loop) ||
    (run.events.slice(-loop).some((event) => event !== TAU) && 'its loop has a visible event') ||
    (specification && flawAfter(specification, run, () => false))
  );
}

function isAllowed({ memory, model, run }: Evidence & { kind: 'execution' }): boolean {
  const accesses = memory.accessesAmong(run.events);
  return model === 'linearizable'
    ? isLinearizable(accesses, memory.initial)
    : new History(memory, accesses).isAllowedBy(model.toLowerCase());
}
