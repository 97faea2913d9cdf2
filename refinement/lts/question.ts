/** What passes between a check and an engine. */
import { derivations } from '../../csp/semantics/derivation.js';
import { compareEvents, TAU } from '../../csp/semantics/events.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Run } from '../../csp/semantics/run.js';
import type { Answer } from '../scheduler/task.js';
import type { Breach, Invariant } from './invariant.js';
import { demandsAfter, type Specification } from './specification.js';

/** What must hold of a process. */
export interface Question {
  readonly process: Process;
  readonly specification?: Specification;
  /** A predicate on what each state offers. A question that has one makes no other demand. */
  readonly invariant?: Invariant;
  readonly noDeadlock?: boolean;
  readonly noDivergence?: boolean;
  /** Whether a violation settles the assertion, so that a budget which runs out afterwards cannot unsettle it. */
  readonly isDecisive?: boolean;
  /** Whether the process only stands in for the user's, so that its components would mean nothing to them. */
  readonly isStandIn?: boolean;
  /** For the symbolic engine: hears, perhaps many times, each event that a state of a component does in some run. */
  readonly onMove?: (from: Process, event: number) => void;
}

export interface Violation {
  /** What the run shows. For `trace`, the run stops before the forbidden event. */
  readonly kind: 'deadlock' | 'refusal' | 'trace' | 'divergence' | Breach;
  readonly run: Run;

  /** For a divergence, how many steps at the end of the run form the loop. */
  readonly loop?: number;
  /** Whether a shorter run may show a violation too. */
  readonly mayBeLong?: boolean;
}

/** The evidence of a search that has found no violation. */
export interface Exhaustion {
  /** The events of the transitions that the search has followed. */
  readonly performed: ReadonlySet<number>;
}

export type SearchAnswer = Answer<Exhaustion, Violation>;

/** A violation's run, with the first event that the specification forbids at its end. */
export function forbiddenRun({ run }: Violation, specification: Specification): Run {
  const { next } = demandsAfter(specification, run);
  const last = run.states.at(-1)!;
  const [event] = [...initialsOf(last)].filter((each) => each !== TAU && !next.has(each)).sort(compareEvents);
  const [first] = derivations(last, { events: new Set([event]), isFirstOnly: true });
  return { states: [...run.states, first.target], events: [...run.events, first.event] };
}
