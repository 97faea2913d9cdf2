/** The firing rules of the operators that hand control from one process to another. */
import { Atom, unique } from '../values/intern.js';
import type { SetValue } from '../values/sets.js';
import { newTag, type Value } from '../values/value.js';
import { TAU, eventValue } from './events.js';
import { ALONE, Operation, Operator, passes, type Firing } from './operation.js';
import { allOthers } from './parallel.js';
import { describe, settle, target, transitionsOf, type Process, type Transition } from './process.js';

const CONTROL = newTag();

/** An operator with one running operand, and a process that waits its turn. */
export abstract class Handover extends Operator {
  readonly tag = CONTROL;

  constructor(
    private readonly symbol: string,
    readonly next: Process,
  ) {
    super();
  }

  protected rule(_: number, event: number): readonly Firing[] {
    return passes(event);
  }

  identity(): Value[] {
    return [Atom.of(this.symbol), unique(this.next)];
  }

  format([operand]: string[]): string {
    return `${operand} ${this.symbol} ${describe(this.next)}`;
  }
}

export class Sequencing extends Handover {
  constructor(next: Process) {
    super(';', next);
  }

  protected override onTick(): readonly Firing[] {
    return [{ event: TAU, partners: ALONE, becomes: this.next }];
  }

  /** (P ; Q) ; R is P ; (Q ; R), and then a step costs the same however much is waiting. */
  override simplify([operand]: readonly Process[]): Process | undefined {
    if (!(operand instanceof Operation && operand.operator instanceof Sequencing)) return undefined;
    return sequence(operand.operands[0], sequence(operand.operator.next, this.next));
  }
}

/** A sequence that is yet to be settled. It turns a chain that leans left around in one pass, from the top. */
class Chain extends Operation {
  override toState(): Process {
    let [first] = this.operands;
    let { next } = this.operator as Sequencing;
    for (; first instanceof Chain; [first] = first.operands)
      next = unique(sequence((first.operator as Sequencing).next, next));
    return settle(new Operation(new Sequencing(next), [first]));
  }
}

export function sequence(first: Process, next: Process): Process {
  return new Chain(new Sequencing(next), [first]);
}

export class Sliding extends Handover {
  constructor(next: Process) {
    super('[>', next);
  }

  protected override rule(_: number, event: number): readonly Firing[] {
    return [{ event, partners: ALONE, becomes: 'operand' }];
  }

  override own(): readonly Transition[] {
    return [{ event: TAU, target: target(this.next) }];
  }
}

export class Exception extends Handover {
  override readonly hidesNothing = true;

  constructor(
    private readonly thrown: SetValue,
    next: Process,
  ) {
    super('[| |>', next);
  }

  protected override rule(_: number, event: number): readonly Firing[] {
    return this.thrown.has(eventValue(event))
      ? [{ event, partners: ALONE, becomes: this.next }]
      : passes(event);
  }

  override identity(): Value[] {
    return [...super.identity(), this.thrown.handle];
  }

  override format([operand]: string[]): string {
    return `${operand} [| ${this.thrown.describe()} |> ${describe(this.next)}`;
  }
}

/** An interrupt whose right side is stable. That side cannot move without taking over, so it need not run. */
class StableInterrupt extends Handover {
  override readonly hidesNothing = true;

  constructor(next: Process) {
    super('/\\', next);
  }

  override own(): readonly Transition[] {
    return transitionsOf(this.next);
  }

  override waiting(): Process {
    return this.next;
  }
}

/** Choice and interrupt in their general forms: events of a set happen jointly and resolve nothing. */
abstract class Contest extends Operator {
  readonly tag = CONTROL;
  override readonly hidesNothing = true;

  constructor(
    private readonly symbols: readonly [string, string],
    protected readonly shared: SetValue,
    private readonly count: number,
  ) {
    super();
  }

  protected abstract wins(operand: number): boolean;

  protected rule(operand: number, event: number): readonly Firing[] {
    if (this.shared.has(eventValue(event)))
      return operand === 0 ? [{ event, partners: allOthers(this.count, event) }] : [];
    return this.wins(operand) ? [{ event, partners: ALONE, becomes: 'operand' }] : passes(event);
  }

  identity(): Value[] {
    return [Atom.of(this.symbols[0]), this.shared.handle, this.count];
  }

  format(operands: string[]): string {
    const [open, close] = this.symbols;
    return operands.join(
      this.shared.bound === 0 ? ` ${open[0]}${close[1]} ` : ` ${open} ${this.shared.describe()} ${close} `,
    );
  }
}

export class SynchronisingChoice extends Contest {
  constructor(shared: SetValue, count: number) {
    super(['[+', '+]'], shared, count);
  }

  protected wins(): boolean {
    return true;
  }
}

export class Interrupt extends Contest {
  constructor(shared: SetValue) {
    super(['/+', '+\\'], shared, 2);
  }

  protected wins(operand: number): boolean {
    return operand === 1;
  }

  override simplify([left, right]: readonly Process[]): Process | undefined {
    const stable = this.shared.bound === 0 && !(right instanceof Operation) && right.isStable();
    return stable ? new Operation(new StableInterrupt(right), [left]) : undefined;
  }
}
