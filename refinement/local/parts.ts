/** A network's components and the actions in which they meet, tabulated as far as they are looked at. */

import { pollsSoFar } from '../../csp/base/interrupts.js';
import { threshold } from '../../csp/base/tuning.js';
import { TAU } from '../../csp/semantics/events.js';
import { Process, settle } from '../../csp/semantics/process.js';
import { keyBelow } from '../../csp/simulation/components.js';
import { ComponentNames } from '../../csp/simulation/explanation.js';
import type { Budget } from '../lts/budget/budget.js';
import { Lts } from '../lts/lts.js';
import { processOf } from '../lts/tabled.js';
import type { Slot } from '../network/slot.js';
import type { Resources } from '../strategy/resources.js';
import { Meter } from '../symbolic/meter.js';
import { System } from '../symbolic/system.js';
import type { Component } from '../symbolic/variables.js';
import { Unsuited } from '../symbolic/vectors.js';
import { eventsOnSomeRun } from './wandering.js';

class Rows extends Lts {
  constructor(
    private readonly parts: Parts,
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
    this.parts.reach(component, value);
    if (component.faults.has(value)) throw component.faults.get(value);
    return component.seek(value, TAU);
  }

  endOf(value: number): number {
    return this.component.seek(value, Infinity);
  }
}

/** A component with more states than this is taken to be infinite alone, and then none can be left out. */
const MOST_ROWS = threshold('local: most states of a component', 1_000_000, [3, 50, 500]);

const POLL_COST = 2;

/** Ends a search of a part, once it is clear that its pass could not stand. */
export class Unfit {}

export class Parts {
  readonly system: System;
  /** Whether its actions have proved too many to list. */
  isUnsuited = false;
  /** By component, a process whose states are its values. */
  readonly processes: Process[];
  /** By component, how many of its values are known to have rows. */
  private readonly done: number[];
  private met?: ReadonlySet<number>;

  /** The process must be a fixed network. */
  constructor(
    private readonly whole: Process,
    budget: Budget,
  ) {
    const system = (this.system = new System({ process: whole }, new Meter(budget.look), false));
    this.processes = system.components.map((component) => processOf(new Rows(this, component), 'component'));
    this.done = system.components.map(() => 0);
  }

  get components(): readonly Component[] {
    return this.system.components;
  }

  /** Whether a random run has shown that the whole network performs an event. */
  hasMet(event: number): boolean {
    return (this.met ??= eventsOnSomeRun(this.system)).has(event);
  }

  /** A search of a part must not take `Unsuited` for the word of its own engine. */
  reach(component: Component, value: number): void {
    try {
      this.system.reach(component, value);
    } catch (error) {
      throw error instanceof Unsuited ? new Unfit() : error;
    }
    if (component.written > MOST_ROWS.value) throw new Unfit();
  }

  /** Enough to know most actions. */
  start(): void {
    try {
      if (this.components[0].written === 0) this.system.writeAhead();
    } catch (error) {
      if (!(error instanceof Unsuited)) throw error;
      this.isUnsuited = true;
    }
  }

  /** Whether nothing can be left out, because there is too much to tabulate or a rule of the shell is faulty. */
  get areUnfit(): boolean {
    return (
      this.isUnsuited ||
      this.system.canFail ||
      this.components.some(({ written }) => written > MOST_ROWS.value)
    );
  }

  /** Writes every row that each component can reach alone, and answers whether it could. */
  complete({ onWork }: Resources): boolean {
    const { system, done } = this;
    // Rows that the network never reaches may be far more costly than their lengths suggest.
    const work = (): number => system.rowWork + POLL_COST * pollsSoFar();
    for (const component of this.components) {
      const { slot, index } = component;
      for (; done[index] < slot.count; done[index]++) {
        const before = work();
        if (component.written > MOST_ROWS.value) return false;
        if (slot.contents[done[index]] instanceof Process) system.reach(component, done[index]);
        onWork?.(work() - before);
      }
    }
    return !this.areUnfit;
  }

  /** As counterexamples call them. */
  namesOf(components: readonly Component[]): string[] {
    const keyOf = ({ parent, position }: Slot): string =>
      parent ? keyBelow(keyOf(parent.slot), parent, position) : '';
    const naming = new ComponentNames(settle(this.whole));
    return components.map(
      ({ slot }) => naming.names[naming.numberOf({ key: keyOf(slot), state: slot.contents[0] as Process })],
    );
  }
}
