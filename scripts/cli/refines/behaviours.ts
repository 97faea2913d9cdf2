/** Our counterexamples in FDR's terms. Events are still names here. */
import type { Division } from '../../../csp/simulation/division.js';
import type { Step } from '../../../csp/simulation/explanation.js';
import { type Detailed, stepsBeforeFault } from '../../../refinement/checks/detail.js';
import type { Counterexample } from '../../../refinement/checks/result.js';
import type { FdrOptions } from './options.js';

/** Stands at a step in which a machine takes no part. */
export const NO_EVENT = '';
export const HIDDEN = 'τ';
const UNCHANGED = '<unchanged>';
const UNNAMED = '<unnamed>';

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

/** A machine's part in a behaviour of the whole. */
function partIn(whole: Behaviour, { name, start, moves, offered, children }: Division): Behaviour {
  const { type, loop_start } = whole;
  const byStep = new Map(moves.map((move) => [move.step, move]));
  const trace = whole.trace.map((_, i) => byStep.get(i)?.event ?? NO_EVENT);
  const states = start && [start, ...trace.map((_, i) => byStep.get(i)?.state ?? UNCHANGED)];
  const machine = {
    trace,
    machine_name: name,
    ...(states && { states }),
    child_behaviours: children.map((child) => partIn(whole, child)),
  };
  if (type === 'loop' && moves.some(({ step }) => step >= loop_start!))
    return { type, loop_start, ...machine };
  // An empty acceptance would say that it is stuck, so a machine whose offer is not known gives none.
  if (type === 'min_acceptance' && offered) return { type, acceptance: offered, ...machine };
  const error_event = byStep.get(trace.length)?.event ?? NO_EVENT;
  return { type: 'trace', error_event, ...(type === 'loop' && { loop_start }), ...machine };
}

/** The specification is one machine, whose states have no names. */
function asMachine(behaviour: Behaviour, name: string | undefined): Behaviour {
  const states = behaviour.trace.map((event) => (event === NO_EVENT ? UNCHANGED : UNNAMED));
  return { ...behaviour, machine_name: name, states: [name ?? UNNAMED, ...states], child_behaviours: [] };
}

function specificationName(assertion: string): string | undefined {
  const text = /^(?:not\b *)?(.+?) *\[(?:T|[FRV]D?)=/.exec(assertion)?.[1];
  return text && `normal(${text})`;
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
  { assertion, process, detail }: Pick<Detailed, 'assertion' | 'process' | 'detail'>,
  { divide, revealTaus }: Pick<FdrOptions, 'divide' | 'revealTaus'>,
): FdrCounterexample {
  const { kind, offered = [], event } = counterexample;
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
  const { states, child_behaviours = [] } = detail?.division ? partIn(whole, detail.division) : whole;
  const found = {
    type,
    implementation_behaviour: {
      ...whole,
      ...(revealTaus && { revealed_trace: steps.map((step) => step.event) }),
      ...(divide && { machine_name: process, states, child_behaviours }),
    },
  };
  if (type === 'deadlock' || type === 'divergence') return found;
  const specification = specificationOf(counterexample, type, whole);
  const name = type === 'determinism' ? process : specificationName(assertion);
  return { ...found, specification_behaviour: divide ? asMachine(specification, name) : specification };
}
