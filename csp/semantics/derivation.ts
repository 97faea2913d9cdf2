/** Explains a transition: which components took part, and with what events before hiding and renaming. */
import { poll } from '../base/interrupts.js';
import { TAU, eventName } from './events.js';
import { initialsOf, someFiring } from './initials.js';
import { Operation, forEachJoint, type Firing } from './operation.js';
import { target, transitionsOf, type Process, type Transition } from './process.js';
import type { Run } from './run.js';

/** One component's part in a transition. */
export interface Move {
  /** The operands to follow from the whole down to the component. */
  readonly path: readonly number[];
  readonly event: number;
  readonly from: Process;
  readonly to: Process;
}

export interface Derivation {
  readonly event: number;
  readonly target: Process;
  /** The event as it was just before it was hidden. */
  readonly revealed: number;
  readonly moves: readonly Move[];
  /** On demand, the derivations of the operands that take part. */
  readonly premises?: readonly Derivation[];
}

/** Which transitions to derive. Those of operands that lead to none of them are never built. */
interface Demand {
  readonly events?: ReadonlySet<number>;
  readonly isFirstOnly?: boolean;
  readonly withPremises?: boolean;
}

/** The transitions of a state, in the order and by the rules of `Operation.transitions`, each with its reasons. */
export function derivations(state: Process, demand: Demand = {}, path: readonly number[] = []): Derivation[] {
  poll();
  const isWanted = ({ event }: { event: number }): boolean => demand.events?.has(event) ?? true;
  const whole = ({ event, target }: Transition): Derivation => ({
    event,
    target,
    revealed: event,
    moves: [{ path, event, from: state, to: target }],
  });
  let all = (state instanceof Operation ? state.operator.own() : transitionsOf(state))
    .filter(isWanted)
    .map(whole);
  if (state instanceof Operation) {
    const fired = firedBy(state, isWanted, demand, path);
    all = all.concat(state.operator.isOpaque ? fired.map(whole) : fired);
  }
  return demand.isFirstOnly ? all.slice(0, 1) : all;
}

function firedBy(
  state: Operation,
  isWanted: (firing: Firing) => boolean,
  { isFirstOnly = false, withPremises }: Demand,
  path: readonly number[],
): Derivation[] {
  const { operands } = state;
  const needs = new Map<number, Set<number>>();
  const need = (operand: number, event: number): void => {
    if (!needs.get(operand)?.add(event)) needs.set(operand, new Set([event]));
  };
  someFiring(state, (firing, operand, event) => {
    if (!isWanted(firing)) return false;
    need(operand, event);
    for (const partner of firing.partners) need(partner.operand, partner.event);
    return isFirstOnly;
  });
  const below = operands.map((operand, i) =>
    needs.has(i)
      ? derivations(operand, { events: needs.get(i), isFirstOnly, withPremises }, [...path, i])
      : NONE,
  );
  const all: Derivation[] = [];
  forEachJoint(state, below, (firing, steps, after) => {
    if (!isWanted(firing)) return;
    all.push({
      event: firing.event,
      target: after(),
      revealed: firing.event === TAU ? steps[0].revealed : firing.event,
      moves: steps.flatMap(({ moves }) => moves),
      premises: withPremises ? [...steps] : undefined,
    });
  });
  return all;
}

const NONE: readonly Derivation[] = [];
const FIRST_HIDDEN: Demand = { events: new Set([TAU]), isFirstOnly: true };

export function firstHiddenTarget(state: Process): Process | undefined {
  return initialsOf(state).has(TAU) ? derivations(state, FIRST_HIDDEN)[0].target : undefined;
}

/**
 * How a step of a run follows from the firing rules. It is a bug if it does not. A run's terms need not be
 * settled: the laws that settling applies bracket a term by its history, so only one step at a time is compared.
 */
export function deriveStep({ states, events }: Run, i: number, withPremises = false): Derivation {
  const next = target(states[i + 1]);
  const all = derivations(states[i], { events: new Set([events[i]]), withPremises });
  const found = all.find((step) => step.target === next);
  if (found) return found;
  throw new Error(
    `step ${i + 1} of a counterexample, ${eventName(events[i])}, does not follow from the firing rules`,
  );
}

export function derive(run: Run): Derivation[] {
  return run.events.map((_, i) => deriveStep(run, i));
}
