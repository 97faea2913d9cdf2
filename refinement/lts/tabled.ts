import { TICK } from '../../csp/semantics/events.js';
import { OMEGA, Process, freshState, type Transition } from '../../csp/semantics/process.js';
import { newTag, type Value } from '../../csp/values/value.js';
import type { Lts } from './lts.js';

const TABLED = newTag();

class TabledProcess extends Process {
  readonly tag = TABLED;

  constructor(
    private readonly table: Table,
    readonly index: number,
  ) {
    super();
  }

  transitions(): readonly Transition[] {
    const all: Transition[] = [];
    this.table.lts.forEachEdge(this.index, (event, state) =>
      all.push({ event, target: event === TICK ? OMEGA : this.table.at(state) }),
    );
    return all;
  }

  identity(): Value[] {
    return [];
  }

  show(): string {
    return this.index === 0 ? this.table.name : `${this.table.name} in state ${this.index}`;
  }
}

class Table {
  private readonly states: Process[] = [];

  constructor(
    readonly lts: Lts,
    readonly name: string,
  ) {}

  at(index: number): Process {
    return (this.states[index] ??= freshState(new TabledProcess(this, index)));
  }
}

/** A transition system as a process, so that operators can be applied to it. */
export function processOf(lts: Lts, name: string): Process {
  return new Table(lts, name).at(0);
}

/** The state of its transition system that a process from `processOf` has got to. */
export function indexOf(state: Process): number {
  return (state as TabledProcess).index;
}
