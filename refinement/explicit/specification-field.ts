import { charge } from '../../csp/base/interrupts.js';
import { FlatSpecState, type Specification } from '../lts/specification.js';
import { Field, type Tables } from '../network/tables.js';
import { COSTS } from '../scheduler/weights.js';

/** The cell before a specification's row holds one of these, or the address of its acceptances. */
export const ANY_REFUSAL = 0;
export const CHAOTIC = -1;

/** The specification as one more field of the state. Acceptances are a count, then each as a length and events. */
export class SpecificationField extends Field {
  /**
   * If states are to be compared, the address of the address of a directory. That has, for each state, the
   * address of: the length of its core, the length of its span, the core, the span.
   */
  readonly inclusion: number;
  private described = 0;
  private room = 0;
  private readonly demands = new FlatSpecState();

  constructor(
    tables: Tables,
    readonly specification: Specification,
    compared: boolean,
  ) {
    super(tables);
    this.inclusion = compared ? tables.heap.reserve(1) : 0;
    this.growTo(1);
  }

  protected makeRow(state: number): number {
    this.demands.read(this.specification, state);
    const { next, chaotic } = this.demands;
    charge(COSTS.specificationRow * (1 + next.length / 2));
    let last = 0;
    for (let i = 1; i < next.length; i += 2) last = Math.max(last, next.data[i]);
    this.growTo(last + 1);
    this.tables.heap.push(chaotic ? CHAOTIC : this.writeAcceptances());
    return this.tables.writeDenseRow(next);
  }

  private writeAcceptances(): number {
    const { data, length } = this.demands.acceptances;
    if (length === 0) return ANY_REFUSAL;
    for (let at = 1; at < length; at += data[at] + 1) if (data[at] === 0) return ANY_REFUSAL;
    const { heap } = this.tables;
    const address = heap.reserve(length);
    for (let i = 0; i < length; i++) heap.data[address + i] = data[i];
    return address;
  }

  protected override growTo(count: number): void {
    super.growTo(count);
    const { heap } = this.tables;
    for (; this.inclusion !== 0 && this.described < count; this.described++) {
      if (this.described === this.room) {
        const old = heap.data[this.inclusion];
        const directory = heap.reserve((this.room = 2 * count));
        heap.data.copyWithin(directory, old, old + this.described)[this.inclusion] = directory;
      }
      const inclusion = this.specification.inclusion!;
      const core = inclusion.core(this.described);
      const span = inclusion.span(this.described);
      const record = heap.append([core.length, span.length]);
      heap.append(core);
      heap.append(span);
      heap.data[heap.data[this.inclusion] + this.described] = record;
    }
  }
}
