/**
 * Operators whose operands run beneath them. Each states its firing rule once, as `rule`. `Operation` applies
 * the rule to terms, and `refinement/lts/` compiles the same rule into tables.
 */
import { charge, poll } from '../base/interrupts.js';
import { threshold } from '../base/tuning.js';
import { unique } from '../values/intern.js';
import { Composite, newTag, type Value } from '../values/value.js';
import { TAU, TICK } from './events.js';
import {
  OMEGA,
  Process,
  describe,
  failed,
  settle,
  start,
  target,
  transitionsOf,
  type Transition,
} from './process.js';

export interface Partner {
  readonly operand: number;
  readonly event: number;
}

/** One way in which an operand's event becomes an event of the whole. */
export interface Firing {
  readonly event: number;
  /** The other operands that must move too. All come after the one that leads. */
  readonly partners: readonly Partner[];
  /** If the operator is then gone, what is left: a given process, or whatever the leading operand became. */
  readonly becomes?: Process | 'operand';
}

/** The work of making and interning a term, beside that for its operands. */
const TERM_COST = 20;

export const ALONE: readonly Partner[] = [];
const INTERNAL_STEP: readonly Firing[] = [{ event: TAU, partners: ALONE }];
const TERMINATION: readonly Firing[] = [{ event: TICK, partners: ALONE, becomes: OMEGA }];

export function passes(event: number): readonly Firing[] {
  return [{ event, partners: ALONE }];
}

/** A fault in a rule, such as a renaming to no event, is a hidden step to a state that fails. */
export function failing(error: unknown): readonly Firing[] {
  return [{ event: TAU, partners: ALONE, becomes: failed(error) }];
}

export abstract class Operator extends Composite {
  /** For each operand, the firings found so far. Only the interned operator's are used. */
  private readonly rules: Map<number, readonly Firing[]>[] = [];

  /** Whether this runs operands side by side, so that its states are products. */
  readonly concurrent: boolean = false;

  /** Whether it never turns its operands' events into hidden steps, nor has any of its own. */
  readonly hidesNothing: boolean = false;

  /** Whether explanations take it as one component, because its operand takes steps that they cannot show. */
  readonly isOpaque: boolean = false;

  /** The firings that an operand leads with a visible event. */
  protected abstract rule(operand: number, event: number): readonly Firing[];

  protected onTick?(operand: number): readonly Firing[];

  /** Transitions that need no operand, and that discard them all. */
  own(): readonly Transition[] {
    return [];
  }

  /** The process that makes those, if one does. */
  waiting?(): Process;

  /** For an operator with one operand: which of that operand's events may happen, given all that it offers. */
  admitted?(offered: Iterable<number>): (event: number) => boolean;

  /** A smaller term with the same behaviour, if the operands allow one. */
  simplify?(operands: readonly Process[]): Process | undefined;

  abstract format(operands: string[]): string;

  /** It raises no fault, so the tables can look ahead freely. */
  firings(operand: number, event: number): readonly Firing[] {
    if (event === TAU) return INTERNAL_STEP;
    if (event === TICK) return this.onTick?.(operand) ?? TERMINATION;

    const known = (unique<Operator>(this).rules[operand] ??= new Map());
    let firings = known.get(event);
    if (!firings) known.set(event, (firings = this.ruleOrFault(operand, event)));
    return firings;
  }

  private ruleOrFault(operand: number, event: number): readonly Firing[] {
    try {
      return this.rule(operand, event);
    } catch (error) {
      return failing(error);
    }
  }

  show(): string {
    return this.format([]);
  }
}

const OPERATION = newTag();

export class Operation extends Process {
  readonly tag = OPERATION;
  /** See `holdsParallel`. */
  declare parallel: boolean | undefined;

  constructor(
    public operator: Operator,
    public operands: readonly Process[],
  ) {
    super();
  }

  override toState(): Process {
    const operator = unique(this.operator);
    const settled = this.operands.every((operand) => operand.state === operand);
    const operands = settled ? this.operands : this.operands.map(start);
    const simpler = operator.simplify?.(operands);
    if (simpler) return settle(simpler);
    return unique(settled && operator === this.operator ? this : new Operation(operator, operands));
  }

  transitions(): readonly Transition[] {
    return this.transitionsGiven(this.operands.map(transitionsOf), this.operator.own());
  }

  /** Its transitions, from those of each operand and those that the operator makes alone. */
  transitionsGiven(offers: (readonly Transition[])[], own: readonly Transition[]): Transition[] {
    const { operator } = this;
    const isAdmitted = operator.admitted?.(offers[0].map(({ event }) => event));
    if (isAdmitted) offers[0] = offers[0].filter(({ event }) => isAdmitted(event));
    const all = [...own];
    forEachJoint(this, offers, ({ event }, _, after) => all.push({ event, target: after() }));
    return all;
  }

  override isStable(): boolean {
    poll();
    return this.operator.hidesNothing && this.operands.every((operand) => operand.isStable());
  }

  identity(): Value[] {
    this.operator = unique(this.operator);
    if (this.operands.some(({ id }) => id === 0)) this.operands = this.operands.map(unique);
    return [this.operator, ...this.operands];
  }

  show(): string {
    const operands = this.operands
      .map(describe)
      .map((text) => (/^[\w:']+(\(.*\))?$/.test(text) ? text : `(${text})`));
    const text = this.operator.format(operands);
    return text.length > 2000 ? `${text.slice(0, 2000)}...` : text;
  }
}

/** Whether processes run side by side somewhere in a state. Operands may be shared, so each answer is kept. */
export function holdsParallel(state: unknown): state is Operation {
  if (!(state instanceof Operation)) return false;
  return (state.parallel ??= state.operator.concurrent || state.operands.some(holdsParallel));
}

/**
 * Visits each way to fire the operator with some steps of its operands. `steps` has the leader's first, and
 * `after` builds the state that they lead to. Neither may be kept.
 */
export function forEachJoint<T extends Transition>(
  { operator, operands }: Operation,
  offers: readonly (readonly T[])[],
  visit: (firing: Firing, steps: readonly T[], after: () => Process) => void,
): void {
  const moved = [...operands];
  const steps: T[] = [];
  let firing: Firing;
  // A renaming may give one step thousands of names, and they all lead to one state.
  let latest: { readonly operand: Process; readonly whole: Process } | undefined;
  const after = (): Process => {
    if (firing.becomes) return firing.becomes === 'operand' ? steps[0].target : target(firing.becomes);
    charge(TERM_COST + moved.length);
    if (moved.length > 1) return target(new Operation(operator, [...moved]));
    if (latest?.operand !== moved[0])
      latest = { operand: moved[0], whole: target(new Operation(operator, [moved[0]])) };
    return latest.whole;
  };
  const join = (next: number): void => {
    poll();
    if (next === firing.partners.length) return visit(firing, steps, after);
    const { operand, event } = firing.partners[next];
    for (const step of candidates(offers[operand], event)) {
      if (step.event !== event) continue;
      moved[operand] = step.target;
      steps.push(step);
      join(next + 1);
      steps.pop();
    }
    moved[operand] = operands[operand];
  };
  for (let operand = 0; operand < offers.length; operand++) {
    charge(offers[operand].length);
    for (const step of offers[operand]) {
      moved[operand] = step.target;
      steps[0] = step;
      for (firing of operator.firings(operand, step.event)) join(0);
    }
    moved[operand] = operands[operand];
  }
}

const LONGEST_SCANNED = threshold('search: longest list scanned for a partner', 24, [0]);
const indexes = new WeakMap<readonly Transition[], Map<number, Transition[]>>();

/** A list that holds at least the transitions with this event. */
function candidates<T extends Transition>(steps: readonly T[], event: number): readonly T[] {
  if (steps.length <= LONGEST_SCANNED.value) return steps;
  let index = indexes.get(steps);
  if (!index) {
    indexes.set(steps, (index = new Map()));
    for (const step of steps) if (!index.get(step.event)?.push(step)) index.set(step.event, [step]);
  }
  return (index.get(event) ?? []) as T[];
}
