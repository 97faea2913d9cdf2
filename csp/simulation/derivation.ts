/** Explains a transition: which components took part, and with what events before hiding and renaming. */
import { TAU, eventName } from '../semantics/events.js';
import { Operation, type Firing } from '../semantics/operation.js';
import { target, transitionsOf, type Process } from '../semantics/process.js';
import type { Run } from '../semantics/run.js';
import { poll } from '../base/interrupts.js';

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
}

/** The transitions of a state, by the same rules as `Operation.transitions`, each with its reasons. */
export function derivations(state: Process, path: readonly number[] = []): Derivation[] {
  const whole = ({ event, target }: { event: number; target: Process }): Derivation => ({
    event,
    target,
    revealed: event,
    moves: [{ path, event, from: state, to: target }],
  });
  if (!(state instanceof Operation))
    return (path.length > 0 ? transitionsOf(state) : state.transitions()).map(whole);

  const { operator, operands } = state;
  const below = operands.map((operand, i) => derivations(operand, [...path, i]));
  const all = operator.own().map(whole);
  const join = (
    firing: Firing,
    leader: Derivation,
    next: number,
    moved: readonly Process[],
    moves: readonly Move[],
  ): void => {
    poll();
    if (next < firing.partners.length) {
      const { operand, event } = firing.partners[next];
      for (const step of below[operand]) {
        if (step.event === event)
          join(firing, leader, next + 1, moved.with(operand, step.target), [...moves, ...step.moves]);
      }
      return;
    }
    const after =
      firing.becomes === 'operand' ? leader.target : target(firing.becomes ?? new Operation(operator, moved));
    all.push({
      event: firing.event,
      target: after,
      revealed: firing.event === TAU ? leader.revealed : firing.event,
      moves,
    });
  };
  below.forEach((steps, operand) => {
    for (const step of steps) {
      for (const firing of operator.firings(operand, step.event))
        join(firing, step, 0, operands.with(operand, step.target), step.moves);
    }
  });
  return all;
}

/**
 * How each step of a run follows from the firing rules. It is a bug if one does not. A run's terms need not be
 * settled: the laws that settling applies bracket a term by its history, so only one step at a time is compared.
 */
export function derive({ states, events }: Run): Derivation[] {
  return events.map((event, i) => {
    const next = target(states[i + 1]);
    const found = derivations(states[i]).find((step) => step.event === event && step.target === next);
    if (!found)
      throw new Error(
        `step ${i + 1} of a counterexample, ${eventName(event)}, does not follow from the firing rules`,
      );
    return found;
  });
}
