/**
 * Follows a process that is one recorded history, or a few. An engine would ask the specification about every event that could
 * come next, once for each address. Here it is asked only about those that do, in one pass.
 */

import { collecting } from '../../csp/base/diagnostic.js';
import { poll, within } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import { type Process, settle, transitionsOf } from '../../csp/semantics/process.js';
import type { Run } from '../../csp/semantics/run.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import type { Budget } from '../budget/budget.js';
import { Linearizations } from './linearizations.js';
import { alphabetOf, Subsets } from './subsets.js';

/**
 * The most detours to follow. A detour is a choice, or a state that is met again. A protocol has this many in its first few
 * steps.
 */
const MOST_DETOURS = threshold('linearizability: detours of recorded histories', 200, [0, 2]);
const MOST_STEPS = 500_000;
/** The most work for the transitions of one state. One step of a network may have more targets than can be listed. */
const WORK_FOR_A_STEP = 4_000_000;

const FOLLOWED = path('linearizability: a recorded history');

interface Point {
  readonly state: Process;
  /** For each address, the state of its monitor. */
  readonly monitors: readonly number[];
  readonly last?: { readonly from: Point; readonly event: number };
}

export interface Followed {
  readonly states: number;
  readonly transitions: number;
  readonly performed: ReadonlySet<number>;
  /** A shortest run that is not linearizable. */
  readonly run?: Run;
}

/** Follows every run of a process. It answers nothing if the process has too many runs, or too long a one. */
export function followRecorded(
  process: Process,
  memory: MemoryInterface,
  budget: Budget,
): Followed | undefined {
  const accesses = [...memory.accesses.values()].filter(({ kind }) => kind !== 'fence');
  const monitor = new Subsets(new Linearizations(memory, Infinity), alphabetOf(accesses));
  const points: Point[] = [{ state: settle(process), monitors: memory.addresses.map(() => 0) }];
  const met = new Set<Process>();
  const performed = new Set<number>();
  let detours = 0;
  const ended = (run?: Run): Followed => {
    FOLLOWED.taken++;
    return { states: points.length, transitions: points.length - Number(!run), performed, run };
  };
  for (const from of points) {
    poll();
    const steps = stepsOf(from.state);
    if (!steps) return undefined;
    if (steps.length > 0) detours += steps.length - Number(!met.has(from.state));
    met.add(from.state);
    if (detours > MOST_DETOURS.value || points.length + steps.length > Math.min(MOST_STEPS, budget.maxStates))
      return undefined;
    for (const { event, target: state } of steps) {
      const last = { from, event };
      let { monitors } = from;
      if (monitor.alphabet.has(event)) {
        const { address } = memory.accesses.get(event)!;
        const next = monitor.afterEvent(monitors[address], event);
        if (next === undefined) return ended(runTo({ state, monitors, last }));
        monitors = monitors.with(address, next);
      }
      performed.add(event);
      points.push({ state, monitors, last });
    }
  }
  return ended();
}

/** The transitions of a state, unless they are too many or meet a fault. A fault is left for an engine to report. */
function stepsOf(state: Process): ReturnType<typeof transitionsOf> | undefined {
  const list = (): ReturnType<typeof stepsOf> =>
    initialsOf(state).size > MOST_DETOURS.value + 1 ? undefined : transitionsOf(state);
  return within(WORK_FOR_A_STEP, () => collecting([], list))?.value;
}

function runTo(end: Point): Run {
  const states = [end.state];
  const events: number[] = [];
  for (let { last } = end; last; { last } = last.from) {
    states.push(last.from.state);
    events.push(last.event);
  }
  return { states: states.reverse(), events: events.reverse() };
}
