/** The places in a network's term, and the rows of the states that they hold. */
import { charge, uninterrupted } from '../../csp/base/interrupts.js';
import { CHASE } from '../../csp/semantics/chase.js';
import type { Operator } from '../../csp/semantics/operation.js';
import { Process, type Transition, transitionsOf, withoutRepeats } from '../../csp/semantics/process.js';
import { Call } from '../../csp/semantics/sequential.js';
import { COSTS } from '../scheduler/weights.js';
import type { Network } from './network.js';
import { Offer } from './rules.js';
import { Field } from './tables.js';

/** An operator in a slot, with a slot beneath it for each operand. */
export class Shape {
  readonly operands: Slot[] = [];
  /** The address of the clearing that marks every slot below as absent, once one is needed. */
  clearing = 0;

  constructor(
    readonly slot: Slot,
    readonly operator: Operator,
    readonly value: number,
  ) {}

  descendants(): Slot[] {
    return this.operands.flatMap((slot) => [
      slot,
      ...[...slot.shapes.values()].flatMap((shape) => shape.descendants()),
    ]);
  }
}

/** What a slot holds. It is absent while the shape above it is not in force. */
type SlotContent = Process | Shape | 'absent';

let serials = 0;

export class Slot extends Field {
  private readonly serial = ++serials;
  readonly contents: SlotContent[] = [];
  /** How many of the slot's offers have been given a bit. */
  followers = 0;
  readonly shapes = new Map<Operator, Shape>();
  private readonly values = new Map<Process | 'absent', number>();
  readonly offers = new Map<number, Offer>();
  /** Whether some shape at or beneath the slot is a priority. */
  holdsPriority = false;
  /** The chase that the slot is beneath. */
  readonly chase: Shape | undefined;
  /** See `Growth.samples`. */
  private readonly samples: Process[] = [];
  private reachedCount = 0;

  constructor(
    private readonly network: Network,
    readonly parent: Shape | undefined,
    readonly position: number,
    /** How many of the shapes above the slot came after the start. */
    readonly generation: number,
  ) {
    super(network.tables);
    this.chase = parent?.operator === CHASE ? parent : parent?.slot.chase;
    // States that are already stored have zero in a new field.
    if (generation > 0) this.valueFor('absent');
  }

  offer(event: number): Offer {
    let offer = this.offers.get(event);
    if (!offer) this.offers.set(event, (offer = new Offer(this, event)));
    return offer;
  }

  knows(state: Process): boolean {
    return this.values.has(state);
  }

  valueFor(content: Process | 'absent'): number {
    if (content !== 'absent' && content.numberedBy === this.serial) return content.numberThere;
    let value = this.values.get(content);
    if (value === undefined) {
      const representative = this.network.representatives?.get(this.index)?.get(content as Process);
      this.values.set(
        content,
        (value = representative ? this.valueFor(representative) : this.add(() => content)),
      );
    }
    if (content !== 'absent') {
      content.numberedBy = this.serial;
      content.numberThere = value;
    }
    return value;
  }

  add(make: (value: number) => SlotContent): number {
    this.network.terms++;
    charge(COSTS.row);
    const value = this.contents.length;
    this.growTo(this.contents.push(make(value)));
    const content = this.contents[value];
    if (content instanceof Process && this.samples.length === 0) this.samples.push(content);
    if (content instanceof Process && value >= this.network.growth.most)
      this.network.growth.record(value + 1, this.samples);
    // States that were expanded long ago have a new slot absent, and nothing will ask for their rows again.
    if (content === 'absent') this.fill(value);
    return value;
  }

  /** Notes that a search has reached a state, so that a report on what grew may quote it. */
  noteReached(state: Process): void {
    const count = ++this.reachedCount;
    const { samples } = this;
    samples[(count & (count - 1)) === 0 ? samples.length : samples.length - 1] = state;
  }

  /** The definition that the slot starts with, if a slot above it started with the same. */
  recurrent(): Process | undefined {
    const [first] = this.samples;
    let outermost: Process | undefined;
    for (let above = this.parent?.slot; above; above = above.parent?.slot)
      if (first instanceof Call && above.samples[0]?.tag === first.tag) outermost = above.samples[0];
    return outermost;
  }

  protected makeRow(value: number, isAhead: boolean): number {
    const content = this.contents[value];
    const { growth } = this.network;
    const shape = content instanceof Shape ? content : undefined;
    // A component's transitions are remembered, since other assertions and reductions will want them.
    const plain = (state: Process): ReturnType<Process['transitions']> =>
      this.parent ? transitionsOf(state) : state.transitions();
    if (content instanceof Process && !isAhead) this.noteReached((growth.evaluating = content));
    const transitions =
      content === 'absent' ? [] : withoutRepeats(shape ? shape.operator.own() : plain(content as Process));
    const row = uninterrupted(() => this.tabulate(transitions, shape));
    growth.evaluating = undefined;
    return row;
  }

  private tabulate(transitions: readonly Transition[], shape: Shape | undefined): number {
    const { network, tables } = this;
    const leads: number[] = [];
    const hiddenLeads: number[] = [];
    const effects: number[] = [];
    let bits = 0;
    for (const { event, target } of transitions) {
      const offer = this.offer(event);
      network.rules.addRow(offer);
      bits |= offer.bit;
      const effect = network.effect(this, shape, target);
      effects.push(effect);
      if (offer.entry !== 0) leads.push(offer.entry, effect);
      if (offer.chaseEntry !== 0) hiddenLeads.push(offer.chaseEntry, effect);
    }
    network.work += transitions.length;
    charge(COSTS.row * transitions.length);
    if (leads.length > 0 && !this.leads) this.leads = tables.changed = true;
    const cells = this.parent ? this.cellsOf(transitions, effects) : [];
    if (this.chase) tables.heap.push(tables.heap.append([hiddenLeads.length / 2, ...hiddenLeads]));
    return tables.writeRow(leads, cells, bits);
  }

  /** Each event with its effects, which are chained in the order of the transitions. */
  private cellsOf(transitions: readonly Transition[], effects: readonly number[]): number[] {
    const cells: number[] = [];
    for (let i = transitions.length - 1; i >= 0; i--) {
      const offer = this.offer(transitions[i].event);
      if (cells[offer.cell] === offer.event) {
        cells[offer.cell + 1] = this.network.either(this, cells[offer.cell + 1], effects[i]);
      } else {
        offer.cell = cells.length;
        cells.push(offer.event, effects[i]);
      }
    }
    return cells;
  }
}
