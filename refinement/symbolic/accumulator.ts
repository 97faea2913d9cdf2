import { IntList } from '../lts/int-list.js';
import { EMPTY, type Forest } from './forest.js';
import { union } from './sets.js';

/** A node that gains edges in any order. Operations only ever descend, so one for each level is enough. */
export class Accumulator {
  /** The child for each value. */
  readonly children = new IntList();
  readonly values = new IntList();

  constructor(private readonly forest: Forest) {}

  /** Adds the states of a child under a value, and answers whether any was new. */
  add(value: number, child: number): boolean {
    const { children } = this;
    if (value >= children.length) children.extendTo(value + 1);
    const old = children.data[value];
    if (old === child) return false;
    if (old === EMPTY) this.values.push(value);
    return (children.data[value] = union(this.forest, old, child)) !== old;
  }

  /** Drops the edges that an operation had added when it was cut off. */
  clear(): void {
    for (const value of this.values.view()) this.children.data[value] = EMPTY;
    this.values.length = 0;
  }

  /** Makes the node, and is then empty again. */
  finish(): number {
    const { forest, values } = this;
    const children = this.children.data;
    const from = forest.pending.length;
    const isDense = 8 * values.length > this.children.length;
    if (!isDense) values.sortAsSet();
    for (let i = 0, count = isDense ? this.children.length : values.length; i < count; i++) {
      const value = isDense ? i : values.data[i];
      forest.push(value, children[value]);
      children[value] = EMPTY;
    }
    values.length = 0;
    return forest.make(from);
  }
}
