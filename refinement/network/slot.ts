/** The places in a network's term, the rows of the states that they hold, and the events that they offer. */
import { charge, uninterrupted, workDone } from '../../csp/base/interrupts.js';
import { CHASE } from '../../csp/semantics/chase.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Firing, Operator } from '../../csp/semantics/operation.js';
import { Process, type Transition, transitionsOf, withoutRepeats } from '../../csp/semantics/process.js';
import { Call } from '../../csp/semantics/sequential.js';
import type { Growth } from '../budget/growth.js';
import { IntList } from '../lts/int-list.js';
import { COSTS } from '../scheduler/weights.js';
import { Field, type Tables } from './tables.js';
import { ValueIndex } from './value-index.js';

/** For some slots, by index, the state that stands in for each of some others. */
export type Representatives = ReadonlyMap<number, ReadonlyMap<Process, Process>>;

/** In place of an index, for all slots that came after the start. Their indices depend on the order in which rows are written. */
export const LATE_SLOTS = -1;

/** The network, as its slots and their rules see it. */
export interface SlotOwner {
  readonly tables: Tables;
  readonly growth: Growth;
  readonly rules: { addRow(offer: Offer): void };
  readonly representatives?: Representatives;
  /** How many values the slots have in all. */
  terms: number;
  effect(slot: Slot, from: Shape | undefined, state: Process): number;
  either(slot: Slot, others: number, effect: number): number;
  patchTo(from: Shape, next: NonNullable<Firing['becomes']>): number;
}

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

const NO_CELLS: readonly number[] = [];
const LEADS = new IntList();

export class Slot extends Field {
  readonly contents: SlotContent[] = [];
  /** How many of the slot's offers have been given a bit. */
  followers = 0;
  readonly shapes = new Map<Operator, Shape>();
  /** A state carries its value in the last slot that met it for the first time. These are the values of the others. */
  private readonly values = new ValueIndex();
  private absent: number | undefined = undefined;
  readonly offers = new Map<number, Offer>();
  /** If given, it gets the transitions of each row. To work them out again might give other targets, where those cannot be compared. */
  tabulated: (readonly Transition[])[] | undefined = undefined;
  /** Whether some shape at or beneath the slot is a priority. */
  holdsPriority = false;
  /** The chase that the slot is beneath. */
  readonly chase: Shape | undefined;
  /** See `Growth.samples`. */
  private readonly samples: Process[] = [];
  private reachedCount = 0;

  constructor(
    private readonly network: SlotOwner,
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

  /** Whether the slot starts with a plain state, once it is not absent. */
  get isComponent(): boolean {
    return this.contents[Number(this.generation > 0)] instanceof Process;
  }

  offer(event: number): Offer {
    let offer = this.offers.get(event);
    if (!offer) this.offers.set(event, (offer = new Offer(this, event)));
    return offer;
  }

  representativeIn(representatives: Representatives | undefined, state: Process): Process | undefined {
    // A chase takes the first hidden step, and bisimilar states may have theirs in another order.
    return this.chase
      ? undefined
      : representatives?.get(this.generation > 0 ? LATE_SLOTS : this.index)?.get(state);
  }

  knows(state: Process): boolean {
    return this.knownValue(state) >= 0;
  }

  valueFor(content: Process | 'absent'): number {
    if (content === 'absent') return (this.absent ??= this.add(content));
    const known = this.knownValue(content);
    if (known >= 0) return known;
    content.numberedBy?.set(content.id, content.numberThere);
    const representative = this.representativeIn(this.network.representatives, content);
    const value = representative ? this.valueFor(representative) : this.add(content);
    content.numberedBy = this.values;
    return (content.numberThere = value);
  }

  private knownValue(state: Process): number {
    return state.numberedBy === this.values
      ? state.numberThere
      : state.numberedBy
        ? this.values.get(state.id)
        : -1;
  }

  add(content: SlotContent): number {
    this.network.terms++;
    charge(COSTS.row);
    const value = this.contents.length;
    this.growTo(this.contents.push(content));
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
    if (content instanceof Process && !isAhead) this.noteReached((growth.evaluating = content));
    const before = workDone();
    const all =
      content === 'absent' ? [] : shape ? shape.operator.own() : this.transitionsFrom(content as Process);
    // To remember transitions takes less than a poll for each. A row ahead pays in full, so that its allowance means one thing.
    const isRemembered = !isAhead && workDone() - before < all.length;
    const transitions = withoutRepeats(all);
    charge((isRemembered ? COSTS.rememberedRow : COSTS.row) * transitions.length);
    const row = uninterrupted(() => this.tabulate(transitions, shape));
    if (this.tabulated) this.tabulated[value] = transitions;
    growth.evaluating = undefined;
    return row;
  }

  /** A component's transitions are remembered, since other assertions and reductions will want them. */
  private transitionsFrom(state: Process): readonly Transition[] {
    return this.parent ? transitionsOf(state) : state.transitions();
  }

  private tabulate(transitions: readonly Transition[], shape: Shape | undefined): number {
    const { network, tables } = this;
    const effects = new Array<number>(transitions.length);
    let bits = 0;
    for (let i = 0; i < transitions.length; i++) {
      const offer = this.offer(transitions[i].event);
      network.rules.addRow(offer);
      bits |= offer.bit;
      effects[i] = network.effect(this, shape, transitions[i].target);
    }
    const cells = this.parent ? this.cellsOf(transitions, effects) : NO_CELLS;
    if (this.chase) {
      const { data, length } = this.leadsOf(transitions, effects, 'chaseEntry');
      tables.heap.push(tables.heap.append([length / 2, ...data.subarray(0, length)]));
    }
    const leads = this.leadsOf(transitions, effects, 'entry');
    if (leads.length > 0 && !this.leads) this.leads = tables.changed = true;
    return tables.writeRow(leads, cells, bits);
  }

  /** The entry and the effect of each transition that has one. The list is good only until the next call. */
  private leadsOf(
    transitions: readonly Transition[],
    effects: readonly number[],
    kind: 'entry' | 'chaseEntry',
  ): IntList {
    LEADS.length = 0;
    for (let i = 0; i < transitions.length; i++) {
      const offer = this.offer(transitions[i].event);
      const entry = kind === 'entry' ? offer.entry : offer.chaseEntry;
      if (entry === 0) continue;
      LEADS.push(entry);
      LEADS.push(effects[i]);
    }
    return LEADS;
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

export const NO_RULES: readonly SyncRule[] = [];

/** A list of rules with one more. A wide network has a million lists, nearly all with one rule or none, so those have no slack. */
export function withRule(rules: readonly SyncRule[], rule: SyncRule): readonly SyncRule[] {
  if (rules.length === 0) return [rule];
  (rules as SyncRule[]).push(rule);
  return rules;
}

/** One event of one slot. */
export class Offer {
  /** Whether the slot is known to be able to perform the event. */
  possible = false;
  /** How many transitions of the slot have the event. */
  rows = 0;
  /** The rules by which operands below produce this offer. */
  rules = NO_RULES;
  /** The rules above that this offer leads. */
  leads = NO_RULES;
  /** The rules whose first part is this offer, usable or not, in the order of the operator's firings. */
  starts = NO_RULES;
  /** The rules that cannot be used until this offer is possible. */
  waiting = NO_RULES;
  /** The offers whose programs were compiled from this offer's rules. */
  readers: Set<Offer> | undefined = undefined;
  /** The address of this offer's entry, or 0 if it leads nothing. */
  entry = 0;
  /** This offer's entry for the hidden steps of the chase above it, in which the first part always leads. */
  chaseEntry = 0;
  /** Where this offer is among the cells of the row being written. */
  cell = 0;
  /** For an offer that never leads, the bit that is set in each row that has it. Offers may share a bit. */
  bit = 0;

  constructor(
    readonly slot: Slot,
    readonly event: number,
  ) {}
}

/** A synchronisation rule: offers of a shape's operands that together make one offer of its slot. */
export interface SyncRule {
  readonly shape: Shape;
  readonly firing: Firing;
  /** The offers that move together, in the order of the operands. */
  readonly parts: readonly Offer[];
  /** How many parts are not yet possible. */
  missing: number;
  /** The address of the patch that replaces the shape when the rule fires, or 0. */
  patch: number;
}

export function resultOf({ shape, firing }: SyncRule): Offer {
  return shape.slot.offer(firing.event);
}

/** Whether an event of a slot is a step that the chase directly above it takes. */
export function isChased({ parent }: Slot, event: number): boolean {
  return event === TAU && parent?.operator === CHASE;
}
