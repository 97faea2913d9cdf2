/** Divides a run among the operators of its process and the components beneath them, as FDR's debugger does. */
import { collecting, cut } from '../base/diagnostic.js';
import { Handover } from '../semantics/control.js';
import { type Derivation, deriveStep } from '../semantics/derivation.js';
import { compareEvents, eventName, TAU } from '../semantics/events.js';
import { initialsOf } from '../semantics/initials.js';
import { Operation, type Operator } from '../semantics/operation.js';
import { describe, OMEGA, type Process } from '../semantics/process.js';
import { isInert } from '../semantics/relabelling.js';
import type { Run } from '../semantics/run.js';
import { hasParts, isAlike, isRelabelling } from './components.js';

/** What one machine did. */
export interface Division {
  readonly name: string;
  /** Only a machine with no children has states. */
  readonly start?: string;
  /** The steps that it took part in, each by its place in the run. */
  readonly moves: { readonly step: number; readonly event: string; readonly state?: string }[];
  /** At the fault, if it is running then. */
  readonly offered?: string[];
  readonly children: Division[];
}

/** Readers of JSON recurse, so a machine this deep is left whole. */
const DEEPEST = 200;

class MachineBehaviour {
  private readonly moves: { step: number; event: number; to: Process }[] = [];
  private readonly operator?: Operator;
  private readonly operands: MachineBehaviour[] = [];
  /** What it has become after its own operator, or its sequential start, was gone. */
  private readonly successors: MachineBehaviour[] = [];
  private last?: Process;

  constructor(
    private readonly first: Process,
    private readonly depth: number,
  ) {
    if (depth === DEEPEST || !(first instanceof Operation)) return;
    const { operator, operands } = first;
    if (!isRelabelling(operator) && !hasParts(first)) return;
    this.operator = operator;
    this.operands = operands.map((operand) => new MachineBehaviour(operand, depth + 1));
  }

  /** `level` is how many operators stand above this machine in the present state. */
  hear(step: number, from: Process, derivation: Derivation, level = 0): void {
    this.moves.push({ step, event: derivation.event, to: derivation.target });
    if (!this.fits(from)) this.successorFor(from).hear(step, from, derivation, level);
    else if (!(from instanceof Operation)) this.operands.forEach((each) => each.hear(step, from, derivation));
    else if (this.operator)
      for (const premise of derivation.premises ?? []) {
        const operand = premise.moves[0].path[level];
        this.operands[operand].hear(step, from.operands[operand], premise, level + 1);
      }
  }

  endIn(state: Process): void {
    this.last = state;
    if (!this.fits(state)) this.successorFor(state).endIn(state);
    else
      this.operands.forEach((each, i) => each.endIn(state instanceof Operation ? state.operands[i] : state));
  }

  division(): Division {
    const { first, operator, last } = this;
    const waits = operator instanceof Handover && this.successors.length === 0;
    const later = waits ? [new MachineBehaviour(operator.next, DEEPEST)] : this.successors;
    const children = [...this.operands, ...later].map((child) => child.division());
    const shown = (state: Process): string | undefined =>
      children.length === 0 ? cut(describe(state)) : undefined;
    // A machine may meet an error when it is asked alone.
    const offers = last && collecting([], () => [...initialsOf(last)].filter((event) => event !== TAU));
    return {
      name: cut(describe(first.role ?? first)),
      start: shown(first),
      moves: this.moves.map(({ step, event, to }) => ({ step, event: eventName(event), state: shown(to) })),
      offered: offers?.sort(compareEvents).map(eventName),
      children,
    };
  }

  /** A parallel that has terminated is dropped, as is a relabelling of `STOP` or `SKIP`. Its operands then share its state. */
  private fits(state: Process): boolean {
    const { operator } = this;
    if (!operator) return this.depth === DEEPEST || !hasParts(state);
    if (state instanceof Operation) return isAlike(operator, state.operator);
    return isRelabelling(operator) ? isInert(state) : state === OMEGA && operator.concurrent;
  }

  private successorFor(state: Process): MachineBehaviour {
    let successor = this.successors.find((each) => each.fits(state));
    if (!successor) this.successors.push((successor = new MachineBehaviour(state, this.depth + 1)));
    return successor;
  }
}

/** The fault comes after `count` steps. It may be the next one, but any after that are left out. */
export function divide(run: Run, count: number): Division {
  const whole = new MachineBehaviour(run.states[0], 0);
  for (let i = 0; i <= count && i < run.events.length; i++)
    whole.hear(i, run.states[i], deriveStep(run, i, true));
  whole.endIn(run.states[count]);
  return whole.division();
}
