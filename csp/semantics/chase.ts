/** `chase` and `deter`, which run through hidden steps, always taking the first. */
import { poll } from '../base/interrupts.js';
import { unique } from '../values/intern.js';
import { fault, newTag, type Value } from '../values/value.js';
import { firstHiddenTarget } from './derivation.js';
import { Operation, Operator, passes, type Firing } from './operation.js';
import { DIV, OMEGA, Process, describe, settle, target, transitionsOf, type Transition } from './process.js';

const CHASE_TAG = newTag();
const DETERMINISED = newTag();

const underWay = new Set<Process>();

function chased(start: Process): Process {
  if (underWay.has(start))
    throw fault('unguarded-recursion', `the hidden steps of ${describe(start)} depend on a chase of itself`);
  underWay.add(start);
  try {
    return endOfHiddenSteps(start);
  } finally {
    underWay.delete(start);
  }
}

function endOfHiddenSteps(start: Process): Process {
  const passed = new Set<Process>();
  for (let state = start; !passed.has(state);) {
    poll();
    passed.add(state);
    // Its transitions may lead back to the name that is being settled. An operator could hide a faulty rule.
    if (!(state instanceof Operation) && state.isStable()) return state;
    const next = firstHiddenTarget(state);
    if (!next) return state;
    state = next;
  }
  return DIV;
}

class Chase extends Operator {
  readonly tag = CHASE_TAG;
  override readonly isOpaque = true;
  override readonly hidesNothing = true;

  protected rule(_: number, event: number): readonly Firing[] {
    return passes(event);
  }

  override simplify([operand]: readonly Process[]): Process | undefined {
    if (operand instanceof Operation && operand.operator === this) return operand;
    const end = chased(operand);
    return end === operand ? undefined : new Operation(this, [end]);
  }

  identity(): Value[] {
    return [];
  }

  format([operand]: string[]): string {
    return `chase(${operand})`;
  }
}

export const CHASE: Operator = unique(new Chase());

/** A deterministic refinement: no hidden choice, and one outcome for each event. */
export class Determinised extends Process {
  readonly tag = DETERMINISED;

  constructor(private inner: Process) {
    super();
  }

  override toState(): Process {
    const inner = chased(settle(this.inner));
    return inner === OMEGA || inner instanceof Determinised ? inner : unique(new Determinised(inner));
  }

  override isStable(): boolean {
    return this.inner.isStable();
  }

  transitions(): readonly Transition[] {
    const seen = new Set<number>();
    return transitionsOf(this.inner)
      .filter(({ event }) => seen.size < seen.add(event).size)
      .map((step) => ({ event: step.event, target: target(new Determinised(step.target)) }));
  }

  identity(): Value[] {
    return [(this.inner = unique(this.inner))];
  }

  show(): string {
    return `deter(${describe(this.inner)})`;
  }
}
