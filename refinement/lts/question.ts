/** What passes between a check and an engine. */
import { derivations } from '../../csp/semantics/derivation.js';
import { compareEvents, TAU } from '../../csp/semantics/events.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Run } from '../../csp/semantics/run.js';
import type { Breach, Invariant } from './invariant.js';
import { demandsAfter, type Factors, type Specification } from './specification.js';

/** What must hold of a process. */
export interface Question {
  readonly process: Process;
  readonly specification?: Specification;
  /** The same specification, if it can be kept as a network. */
  readonly factors?: Factors;
  /** It goes with no other demand. */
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
  /** For `trace`, the run stops before the forbidden event. */
  readonly kind: 'deadlock' | 'refusal' | 'trace' | 'divergence' | Breach;
  readonly run: Run;

  /** For a divergence, how many steps at the end of the run form the loop. */
  readonly loop?: number;
  /** Whether a shorter run may show a violation too. */
  readonly mayBeLong?: boolean;
}

export interface Outcome {
  readonly violation?: Violation;
  /** The events that the search saw. */
  readonly performed: ReadonlySet<number>;
}

/** One engine's search for a violation. It goes a piece at a time, so that a strategy can call it off. */
export interface Search {
  /** How many states it has found so far. */
  readonly states: number;
  /** What it will have cost after the next piece, in the units of `allowance.ts`. */
  readonly work: number;
  readonly performed: ReadonlySet<number>;
  /** Does the next piece of work, and answers the outcome once there is one. */
  advance(): Outcome | undefined;
  /** Frees what it holds. It must be called, whatever `advance` has done. */
  close(): void;
}

/** A violation's run, with the first event that the specification forbids at its end. */
export function forbiddenRun({ run }: Violation, specification: Specification): Run {
  const { next } = demandsAfter(specification, run);
  const last = run.states.at(-1)!;
  const [event] = [...initialsOf(last)].filter((each) => each !== TAU && !next.has(each)).sort(compareEvents);
  const [first] = derivations(last, { events: new Set([event]), isFirstOnly: true });
  return { states: [...run.states, first.target], events: [...run.events, first.event] };
}
