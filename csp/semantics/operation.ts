/**
 * Operators whose operands run beneath them. Each states its firing rule once, as `rule`. `Operation` applies
 * the rule to terms, and `refinement/lts/` compiles the same rule into tables.
 */
import { LRUCache } from 'lru-cache';
import { threshold } from '../base/tuning.js';
import { unique } from '../values/intern.js';
import { poll } from '../base/interrupts.js';
import { Composite, newTag, type Value } from '../values/value.js';
import { TAU, TICK } from './events.js';
import {
  OMEGA,
  Process,
  describe,
  failed,
  settle,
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
  /** Whether this runs operands side by side, so that its states are products. */
  readonly concurrent: boolean = false;

  /** Whether it never turns its operands' events into hidden steps, nor has any of its own. */
  readonly hidesNothing: boolean = false;

  /** The firings that an operand leads with a visible event. */
  protected abstract rule(operand: number, event: number): readonly Firing[];

  protected onTick?(operand: number): readonly Firing[];

  /** Transitions that need no operand, and that discard them all. */
  own(): readonly Transition[] {
    return [];
  }

  /** A smaller term with the same behaviour, if the operands allow one. */
  simplify?(operands: readonly Process[]): Process | undefined;

  abstract format(operands: string[]): string;

  /** It raises no fault, so the tables can look ahead freely. */
  firings(operand: number, event: number): readonly Firing[] {
    if (event === TAU) return INTERNAL_STEP;
    if (event === TICK) return this.onTick?.(operand) ?? TERMINATION;

    const known = rulesOf(this, operand);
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

const rules = new LRUCache<number, Map<number, readonly Firing[]>[]>({
  maxSize: 20_000,
  sizeCalculation: () => 1,
});
let recent: { operator?: Operator; maps: Map<number, readonly Firing[]>[] } = { maps: [] };

function rulesOf(operator: Operator, operand: number): Map<number, readonly Firing[]> {
  if (recent.operator !== operator) {
    const { id } = unique(operator);
    recent = { operator, maps: rules.get(id) ?? [] };
    if (recent.maps.length === 0) rules.set(id, recent.maps);
  }
  return (recent.maps[operand] ??= new Map());
}

const OPERATION = newTag();

export class Operation extends Process {
  readonly tag = OPERATION;

  constructor(
    public operator: Operator,
    public operands: readonly Process[],
  ) {
    super();
  }

  override toState(): Process {
    const operator = unique(this.operator);
    const settled = this.operands.every((operand) => operand.state === operand);
    const operands = settled ? this.operands : this.operands.map(settle);
    const simpler = operator.simplify?.(operands);
    if (simpler) return settle(simpler);
    return unique(settled && operator === this.operator ? this : new Operation(operator, operands));
  }

  transitions(): readonly Transition[] {
    const { operator, operands } = this;
    const offers = operands.map(transitionsOf);
    const all = [...operator.own()];
    const join = (firing: Firing, next: number, moved: readonly Process[]): void => {
      poll();
      if (next === firing.partners.length) {
        all.push({
          event: firing.event,
          target: target((firing.becomes as Process) ?? new Operation(operator, moved)),
        });
        return;
      }
      const { operand, event } = firing.partners[next];
      for (const step of candidates(offers[operand], event)) {
        if (step.event === event) join(firing, next + 1, moved.with(operand, step.target));
      }
    };
    offers.forEach((steps, operand) => {
      for (const step of steps) {
        for (const firing of operator.firings(operand, step.event)) {
          if (firing.becomes === 'operand') all.push({ event: firing.event, target: step.target });
          else join(firing, 0, operands.with(operand, step.target));
        }
      }
    });
    return all;
  }

  override isStable(): boolean {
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

const LONGEST_SCANNED = threshold('search: longest list scanned for a partner', 24, [0]);
const indexes = new WeakMap<readonly Transition[], Map<number, Transition[]>>();

/** A list that holds at least the transitions with this event. */
function candidates(steps: readonly Transition[], event: number): readonly Transition[] {
  if (steps.length <= LONGEST_SCANNED.value) return steps;
  let index = indexes.get(steps);
  if (!index) {
    indexes.set(steps, (index = new Map()));
    for (const step of steps) if (!index.get(step.event)?.push(step)) index.set(step.event, [step]);
  }
  return index.get(event) ?? [];
}
