/** A network's components and the actions in which they meet, tabulated as far as they are looked at. */

import { TAU } from '../../csp/semantics/events.js';
import { type Process, settle } from '../../csp/semantics/process.js';
import { keyBelow } from '../../csp/simulation/components.js';
import { ComponentNames } from '../../csp/simulation/explanation.js';
import { Lts } from '../lts/lts.js';
import { processOf } from '../lts/tabled.js';
import { isFixedNetwork } from '../network/network.js';
import type { Slot } from '../network/slot.js';
import { System } from '../network/system.js';
import type { Component } from '../network/variables.js';
import { Declined, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import { eventsOnSomeRun } from './wandering.js';

/** The transition system of one component, whose states are its values. */
class Rows extends Lts {
  constructor(
    private readonly system: System,
    private readonly component: Component,
  ) {
    super();
  }

  get size(): number {
    return this.component.slot.count;
  }

  get pairs(): Int32Array {
    return this.component.pairs.data;
  }

  firstOf(value: number): number {
    const { component } = this;
    this.system.reach(component, value);
    if (component.faults.has(value)) throw component.faults.get(value);
    return component.seek(value, TAU);
  }

  endOf(value: number): number {
    return this.component.seek(value, Infinity);
  }
}

export class Parts {
  readonly system: System;
  /** For each component, a process whose states are its values. */
  readonly processes: Process[];
  private met?: ReadonlySet<number>;

  private constructor(private readonly whole: Process) {
    const system = (this.system = new System({ process: whole }));
    this.processes = system.components.map((component) =>
      processOf(new Rows(system, component), 'component'),
    );
  }

  /** The parts of a process, with enough rows written to know most actions. */
  static *of(process: Process): Task<Parts> {
    const parts = yield* retrying(() => isFixedNetwork(settle(process)) && new Parts(process));
    if (!parts) throw new Declined('the process is no network of parallel, hiding and renaming');
    parts.system.writeAhead();
    return parts;
  }

  get components(): readonly Component[] {
    return this.system.components;
  }

  /** Whether a random run has shown that the whole network performs an event. */
  hasMet(event: number): boolean {
    return (this.met ??= eventsOnSomeRun(this.system)).has(event);
  }

  /** Throws unless every action that the rows so far allow is listed, and none is faulty. */
  requireActions(): void {
    if (this.system.refusal) throw this.system.refusal;
    if (this.system.canFail) throw new Declined('an operator of the network meets a fault');
  }

  /** The names that counterexamples give to some components. */
  namesOf(components: readonly Component[]): string[] {
    const keyOf = ({ parent, position }: Slot): string =>
      parent ? keyBelow(keyOf(parent.slot), parent, position) : '';
    const naming = new ComponentNames(settle(this.whole));
    return components.map(
      ({ slot }) => naming.names[naming.numberOf({ key: keyOf(slot), state: slot.contents[0] as Process })],
    );
  }
}
