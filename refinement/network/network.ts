/**
 * Splits a process into components under a shell of operators, so that the search need not touch terms.
 *
 * Each place in the term is a *slot*, with a field of its own. A slot holds either a plain state, whose
 * transitions are tabulated, or a *shape*: an operator whose operands have slots beneath it. A slot may move
 * between the two, so a network after a prefix, or under `;`, `/\` or `[| |>`, is as quick as any other.
 */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { Interrupt, Sliding, SynchronisingChoice } from '../../csp/semantics/control.js';
import { Operation, type Firing, type Operator } from '../../csp/semantics/operation.js';
import { settle, target, transitionsOf, withoutRepeats, type Process } from '../../csp/semantics/process.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { unique } from '../../csp/values/intern.js';
import { Offer, Rules } from './rules.js';
import { Field, Tables, type Image } from './tables.js';

/** Limits on the slots that are added after the start. Recursion through parallel would add them for ever. */
const MAX_LATE_SLOTS = threshold('search: late slots', 512, [0, 3]);
const MAX_SHAPES = threshold('search: shapes of a slot', 12, [1]);
const MAX_GENERATION = threshold('search: generations of slots', 3, [1]);
/** How many states of each component are tabulated ahead of need, so that small ones never change the layout. */
const LOOKAHEAD = threshold('search: look-ahead', 48, [0, 2]);

const LATE_SHAPE = path('search: a network that starts late');
const OUT_OF_SLOTS = path('search: a network left as a term');
const CLEARING = path('search: a network that is left');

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

/** A slot is absent while the shape above it is not in force. */
type Content = Process | Shape | 'absent';

export class Slot extends Field {
  readonly contents: Content[] = [];
  /** How many of its offers have been given a bit. */
  followers = 0;
  readonly shapes = new Map<Operator, Shape>();
  private readonly values = new Map<Process | 'absent', number>();
  readonly offers = new Map<number, Offer>();

  constructor(
    private readonly network: Network,
    readonly parent: Shape | undefined,
    readonly position: number,
    /** How many of the shapes above it came after the start. */
    readonly generation: number,
  ) {
    super(network.tables);
    // States that are already stored have zero in a new field.
    if (generation > 0) this.valueFor('absent');
  }

  offer(event: number): Offer {
    let offer = this.offers.get(event);
    if (!offer) this.offers.set(event, (offer = new Offer(this, event)));
    return offer;
  }

  valueFor(content: Process | 'absent'): number {
    let value = this.values.get(content);
    if (value === undefined) {
      const representative = this.network.representatives?.get(this.index)?.get(content as Process);
      this.values.set(
        content,
        (value = representative ? this.valueFor(representative) : this.add(() => content)),
      );
    }
    return value;
  }

  add(make: (value: number) => Content): number {
    this.network.terms++;
    const value = this.contents.length;
    this.growTo(this.contents.push(make(value)));
    // States that were expanded long ago have a new slot absent, and nothing will ask for their rows again.
    if (this.contents[value] === 'absent') this.fill(value);
    return value;
  }

  protected makeRow(value: number): number {
    const content = this.contents[value];
    const { network, tables } = this;
    const shape = content instanceof Shape ? content : undefined;
    // A component's transitions are remembered, since other assertions and reductions will want them.
    const plain = (state: Process): ReturnType<Process['transitions']> =>
      this.parent ? transitionsOf(state) : state.transitions();
    const transitions =
      content === 'absent' ? [] : withoutRepeats(shape ? shape.operator.own() : plain(content as Process));

    const leads: number[] = [];
    const byEvent = new Map<number, number>();
    const cells: number[] = [];
    let bits = 0;
    for (const { event, target } of transitions) {
      const offer = this.offer(event);
      network.rules.addRow(offer);
      bits |= offer.bit;
      const effect = network.effect(this, shape, target);
      if (offer.entry !== 0) leads.push(offer.entry!, effect);
      if (this.parent)
        byEvent.set(event, byEvent.has(event) ? network.either(this, byEvent.get(event)!, effect) : effect);
    }
    if (leads.length > 0 && !this.leads) this.leads = tables.changed = true;
    byEvent.forEach((effect, event) => cells.push(event, effect));
    return tables.writeRow(leads, cells, bits);
  }
}

/** Whether a state has processes running side by side beneath operators that the tables can express. */
function isNetwork(state: Process): state is Operation {
  if (!(state instanceof Operation)) return false;
  const { operator } = state;
  if (operator instanceof Sliding || operator instanceof Interrupt || operator instanceof SynchronisingChoice)
    return false;
  return operator.concurrent || state.operands.some(isNetwork);
}

/** For some slots, by index, the state that stands in for each of some others. */
export type Representatives = ReadonlyMap<number, ReadonlyMap<Process, Process>>;

export class Network {
  readonly tables = new Tables();
  readonly rules = new Rules(this);
  readonly root = new Slot(this, undefined, 0, 0);
  terms = 0;
  /** Whether some network has had to be left as one component. */
  isOutOfSlots = false;
  private started = false;
  private lateSlots = 0;

  /** The initial state has zero in every field. */
  constructor(
    process: Process,
    readonly representatives?: Representatives,
  ) {
    this.place(this.root, settle(process), []);
    this.started = true;
    if (this.root.shapes.size > 0) for (const field of [...this.tables.fields]) tabulateAhead(field);
  }

  image(): Image {
    this.rules.compile();
    return this.tables.image();
  }

  /** The term that a vector of fields stands for. It has the tables' own shape, to which no law has been applied. */
  stateOf(vector: readonly number[], representatives?: Representatives, slot = this.root): Process {
    const content = slot.contents[vector[slot.index] ?? 0];
    if (!(content instanceof Shape))
      return representatives?.get(slot.index)?.get(content as Process) ?? (content as Process);
    return unique(
      new Operation(
        content.operator,
        content.operands.map((operand) => this.stateOf(vector, representatives, operand)),
      ),
    );
  }

  /** The effect that takes a slot to a state, from a shape or from a plain state. */
  effect(slot: Slot, from: Shape | undefined, state: Process): number {
    if (!from && !isNetwork(state)) return slot.valueFor(state);
    const assignments: number[] = [];
    this.place(slot, state, assignments);
    return ~this.tables.heap.append([
      0,
      from ? this.clearingOf(from) : 0,
      assignments.length / 2,
      ...assignments,
    ]);
  }

  patchTo(from: Shape, next: NonNullable<Firing['becomes']>): number {
    if (next === 'operand') throw new Error('an operator that hands over to an operand cannot be a shape');
    return ~this.effect(from.slot, from, target(next));
  }

  /** An effect with one more alternative. */
  either(slot: Slot, others: number, effect: number): number {
    const { heap } = this.tables;
    const asPatch = (each: number): number => (each < 0 ? ~each : heap.append([0, 0, 1, slot.index, each]));
    const rest = asPatch(others);
    const first = asPatch(effect);
    // A lead may share the patch, and must not see the alternatives, so the chain gets a copy.
    const copy = heap.append(heap.data.slice(first, first + 3 + 2 * heap.data[first + 2]));
    heap.data[copy] = rest;
    return ~copy;
  }

  /** Lists the assignments that put a state into a slot. */
  private place(slot: Slot, state: Process, assignments: number[]): void {
    const shape = isNetwork(state)
      ? (slot.shapes.get(state.operator) ?? this.addShape(slot, state))
      : undefined;
    assignments.push(slot.index, shape ? shape.value : slot.valueFor(state));
    shape?.operands.forEach((operand, i) =>
      this.place(operand, (state as Operation).operands[i], assignments),
    );
  }

  private addShape(slot: Slot, { operator, operands }: Operation): Shape | undefined {
    const isFirstContent = slot.count === (slot.generation > 0 ? 1 : 0);
    const generation = slot.generation + Number(!isFirstContent);
    if (this.started) {
      if (
        generation > MAX_GENERATION.value ||
        slot.shapes.size >= MAX_SHAPES.value ||
        this.lateSlots >= MAX_LATE_SLOTS.value
      ) {
        OUT_OF_SLOTS.taken++;
        this.isOutOfSlots = true;
        return undefined;
      }
      LATE_SHAPE.taken++;
      this.lateSlots += operands.length;
    }
    const shape = slot.contents[slot.add((value) => new Shape(slot, operator, value))] as Shape;
    slot.shapes.set(operator, shape);
    for (let i = 0; i < operands.length; i++) shape.operands.push(new Slot(this, shape, i, generation));
    for (let above = slot.parent; above; above = above.slot.parent)
      if (above.clearing !== 0) this.writeClearing(above);
    return shape;
  }

  private clearingOf(shape: Shape): number {
    if (shape.clearing === 0) {
      CLEARING.taken++;
      shape.clearing = this.tables.heap.reserve(1);
      this.writeClearing(shape);
    }
    return shape.clearing;
  }

  private writeClearing(shape: Shape): void {
    const assignments = shape.descendants().flatMap((slot) => [slot.index, slot.valueFor('absent')]);
    const address = this.tables.heap.append([assignments.length / 2, ...assignments]);
    this.tables.heap.data[shape.clearing] = address;
  }
}

function tabulateAhead(field: Field): void {
  for (let value = 0; value < field.count && value < LOOKAHEAD.value; value++) {
    try {
      field.fill(value);
    } catch (error) {
      // The row stays missing, and the fault comes up again if the search gets there.
      if (!(error instanceof ScriptError)) throw error;
    }
  }
}
