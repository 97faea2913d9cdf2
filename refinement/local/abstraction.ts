/**
 * A network with some components left out. Each is taken to allow all of its events at all times, so the traces can
 * only grow. That holds under parallel, hiding and renaming, but not under priority or `chase`.
 */

import { TAU, TICK } from '../../csp/semantics/events.js';
import { type Firing, Operation, Operator } from '../../csp/semantics/operation.js';
import { allOthers } from '../../csp/semantics/parallel.js';
import { OMEGA, Primitive, type Process, settle } from '../../csp/semantics/process.js';
import { newTag, type Value } from '../../csp/values/value.js';
import { indexOf } from '../lts/tabled.js';
import { targetsOf } from '../network/variables.js';
import type { Action, ActionPart } from '../network/system.js';
import type { Component, Variable } from '../network/variables.js';
import type { Parts } from './parts.js';

/** The actions that look the same to the kept components and the specification. */
export interface Projection {
  readonly event: number;
  readonly parts: readonly ActionPart[];
  /** The first of the actions that look the same. */
  readonly action: Action;
}

export function projectionsOf(
  actions: readonly Action[],
  kept: ReadonlySet<Variable>,
  isHeard: (event: number) => boolean,
): Projection[] {
  const projections = new Map<string, Projection>();
  for (const action of actions) {
    const parts = action.parts.filter(({ variable }) => kept.has(variable));
    const event = action.event === TICK || isHeard(action.event) ? action.event : TAU;
    const key = `${event} ${parts.map((part) => `${part.variable.index}.${part.event}`)}`;
    if ((parts.length > 0 || event !== TAU) && !projections.has(key))
      projections.set(key, { event, parts, action });
  }
  return [...projections.values()];
}

const PROJECTED = newTag();
let serials = 0;

/** The shell, flattened. Operand 0 stands for all that are left out, and does the events that need no other. */
class Projected extends Operator {
  readonly tag = PROJECTED;
  override readonly concurrent = true;
  private readonly serial = ++serials;
  private readonly led = new Map<string, Firing[]>();

  constructor(
    private readonly kept: readonly Variable[],
    projections: readonly Projection[],
  ) {
    super();
    const operands = new Map(kept.map((variable, i) => [variable, i + 1]));
    for (const { event, parts } of projections) {
      const [leader = { operand: 0, event }, ...partners] = parts.map((part) => ({
        operand: operands.get(part.variable)!,
        event: part.event,
      }));
      const key = `${leader.operand} ${leader.event}`;
      if (!this.led.get(key)?.push({ event, partners })) this.led.set(key, [{ event, partners }]);
    }
  }

  protected rule(operand: number, event: number): readonly Firing[] {
    return this.led.get(`${operand} ${event}`) ?? [];
  }

  protected override onTick(operand: number): readonly Firing[] {
    return operand === 0
      ? [{ event: TICK, partners: allOthers(this.kept.length + 1, TICK), becomes: OMEGA }]
      : [];
  }

  identity(): Value[] {
    return [this.serial];
  }

  format(operands: string[]): string {
    return operands.join(' || ');
  }
}

export class Abstraction {
  readonly process: Process;

  /** `kept` is in the order of the components. */
  constructor(
    parts: Parts,
    readonly kept: readonly Component[],
    readonly projections: readonly Projection[],
  ) {
    const free = projections.filter(({ event, parts }) => parts.length === 0 || event === TICK);
    const others: Process = settle(
      new Primitive('others', [++serials], () =>
        free.map(({ event }) => ({ event, target: event === TICK ? OMEGA : others })),
      ),
    );
    this.process = new Operation(new Projected(kept, projections), [
      others,
      ...kept.map(({ index }) => parts.processes[index]),
    ]);
  }

  /** The values of the kept components in a state of the abstraction, by component. */
  valuesIn(state: Process): number[] {
    const values: number[] = [];
    this.kept.forEach(({ index }, i) => (values[index] = indexOf((state as Operation).operands[i + 1])));
    return values;
  }

  /** The first projection that can be taken from some values, of those that pass a test. It must lead to `to`, if given. */
  stepFrom(from: readonly number[], test: (event: number) => boolean, to?: readonly number[]): Projection {
    const moving = to ? this.kept.filter(({ index }) => from[index] !== to[index]) : [];
    const canMove = ({ variable, event }: ActionPart): boolean => {
      const targets = targetsOf({ variable, event, forced: -1 }, from[variable.index]);
      return to ? targets.includes(to[variable.index]) : targets.length > 0;
    };
    return this.projections.find(
      ({ event, parts }) =>
        test(event) &&
        parts.every(canMove) &&
        moving.every((mover) => parts.some(({ variable }) => variable === mover)),
    )!;
  }
}
