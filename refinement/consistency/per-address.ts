/** Runs a machine once for each address, which is all that coherence asks for. */

import type { Access } from '../executions/memory-interface.js';
import { ListIndex } from '../lts/list-index.js';
import type { MemoryMachine } from './subsets.js';

export class PerAddress implements MemoryMachine {
  private readonly states = new ListIndex();

  constructor(
    private readonly machine: MemoryMachine,
    addresses: number,
  ) {
    this.states.add(new Int32Array(addresses));
  }

  after(state: number, access: Access): number[] {
    const { kind, address } = access;
    if (kind === 'fence') return [state];
    const each = this.states.at(state).slice();
    return this.machine.after(each[address], access).map((next) => this.states.add(each.with(address, next)));
  }

  renamed(state: number, rename: (value: number) => number): number {
    return this.states.add(this.states.at(state).map((each) => this.machine.renamed!(each, rename)));
  }
}
