/** Our counterexamples in FDR's terms. Events are still names here. */
import type { Step } from '../../../csp/simulation/explanation.js';
import { type Detailed, stepsBeforeFault } from '../../../refinement/checks/detail.js';
import type { Counterexample } from '../../../refinement/checks/result.js';
import type { FdrOptions } from './options.js';

/** Stands at a step in which a machine takes no part. */
export const NO_EVENT = '';
export const HIDDEN = 'τ';

export interface Behaviour {
  readonly type: 'trace' | 'min_acceptance' | 'loop';
  readonly machine_name?: string;
  readonly trace: string[];
  readonly revealed_trace?: string[];
  readonly error_event?: string;
  readonly acceptance?: string[];
  readonly loop_start?: number;
  readonly initials?: string[];
  readonly acceptances?: string[][];
  /** One more than there are steps. */
  readonly states?: string[];
  readonly child_behaviours?: Behaviour[];
}

export interface FdrCounterexample {
  readonly type: 'trace' | 'failure' | 'deadlock' | 'divergence' | 'determinism';
  readonly implementation_behaviour: Behaviour;
  readonly specification_behaviour?: Behaviour;
}

/** It goes by the fields where it can, so that any kind has a type. */
function typeOf({ kind, loop, offered }: Counterexample): FdrCounterexample['type'] {
  if (kind === 'trace' || kind === 'missing-trace') return 'trace';
  if (kind === 'nondeterminism') return 'determinism';
  if (kind === 'divergence' || loop?.length) return 'divergence';
  if (kind === 'deadlock' || loop) return 'deadlock';
  return offered ? 'failure' : 'trace';
}

/** The steps, or what the outline says of them if a budget ran out before they were rebuilt. */
function runOf({ kind, steps, trace, loop = [], loopStart }: Counterexample): {
  run: Step[];
  loopStart?: number;
} {
  if (steps.length > 0) return { run: steps, loopStart };
  const run = [...trace, ...loop].map((event, i) => ({
    event,
    hidden: i >= trace.length && (kind === 'divergence' || event === HIDDEN),
    moves: [],
  }));
  return { run, loopStart: trace.length };
}

/** A component's part in a behaviour of the whole. */
function partIn(
  whole: Behaviour,
  steps: readonly Step[],
  fault: Step | undefined,
  component: number,
  { start = '<unnamed>', offered }: { start?: string; offered?: string[] } = {},
): Behaviour {
  const moveIn = (step?: Step): Step['moves'][number] | undefined =>
    step?.moves.find((move) => move.component === component);
  const moves = steps.map(moveIn);
  const trace = moves.map((move) => move?.event ?? NO_EVENT);
  const states = [start, ...moves.map((move) => move?.state ?? '<unchanged>')];
  if (whole.type === 'loop') return { type: 'loop', trace, loop_start: whole.loop_start, states };
  // An empty acceptance would say that it is stuck, so a component whose offer is not known gives none.
  return whole.type === 'min_acceptance' && offered
    ? { type: 'min_acceptance', trace, acceptance: offered, states }
    : { type: 'trace', trace, error_event: moveIn(fault)?.event ?? NO_EVENT, states };
}

function specificationOf(
  { kind, allowed, offered, required, event }: Counterexample,
  type: FdrCounterexample['type'],
  implementation: Behaviour,
): Behaviour {
  const trace = implementation.trace.map((name) => (name === HIDDEN ? NO_EVENT : name));
  if (type === 'determinism') return { type: 'trace', trace, error_event: event, initials: [event!] };
  if (type === 'trace') {
    const initials = (kind === 'missing-trace' ? offered : allowed) ?? [];
    return { type: 'trace', trace, error_event: implementation.error_event, initials };
  }
  const acceptances = required ?? [];
  const initials = allowed ?? [...new Set(acceptances.flat())];
  const ending: Omit<Behaviour, 'trace'> =
    acceptances.length > 0
      ? { type: 'min_acceptance', acceptance: acceptances[0] }
      : { type: 'trace', error_event: implementation.error_event ?? NO_EVENT };
  return { ...ending, trace, initials, acceptances };
}

export function translate(
  counterexample: Counterexample,
  { process, detail }: Pick<Detailed, 'process' | 'detail'>,
  { divide, revealTaus }: Pick<FdrOptions, 'divide' | 'revealTaus'>,
): FdrCounterexample {
  const { kind, offered = [], event, components } = counterexample;
  const type = typeOf(counterexample);
  const { run, loopStart } = runOf(counterexample);
  const steps = run.slice(0, stepsBeforeFault(kind, run));
  const fault = run.at(steps.length);
  const trace = steps.map((step) => (step.hidden ? HIDDEN : step.event));
  const whole: Behaviour =
    type === 'trace'
      ? { type, trace, error_event: fault?.event ?? event ?? NO_EVENT }
      : type === 'divergence'
        ? { type: 'loop', trace, loop_start: loopStart }
        : { type: 'min_acceptance', trace, acceptance: offered, ...(fault && { error_event: fault.event }) };
  const parts = (divide ? components : []).map((machine_name, i) => ({
    ...partIn(whole, steps, fault, i, detail?.components[i]),
    machine_name,
    child_behaviours: [],
  }));
  return {
    type,
    implementation_behaviour: {
      ...whole,
      ...(revealTaus && { revealed_trace: steps.map((step) => step.event) }),
      ...(divide && { machine_name: process, child_behaviours: parts }),
    },
    ...(type !== 'deadlock' &&
      type !== 'divergence' && { specification_behaviour: specificationOf(counterexample, type, whole) }),
  };
}
