/**
 * Flattens the operators above the components into programs: "these components move together on these events,
 * and the result is that event". Rules are found from the bottom up as components first offer events, so no
 * alphabet is ever listed. They stay in AND-OR form, because multiplying them out can take exponential space.
 */
import type { Firing } from '../../csp/semantics/operation.js';
import { Process, isFailed } from '../../csp/semantics/process.js';
import { path } from '../../csp/base/tuning.js';
import { poll } from '../../csp/base/interrupts.js';
import type { Network, Shape, Slot } from './network.js';
import { FORK, PATCH } from './tables.js';

const FAULTY_RULE = path('search: a rule with a fault');

/** One event of one slot. */
export class Offer {
  /** Whether the slot is known to be able to perform it, and whether a row of its own does. */
  possible = false;
  inRows = false;
  /** The ways in which operands below produce it, and the ways above that it leads. */
  readonly ways: Way[] = [];
  readonly leads: Way[] = [];
  /** Ways that cannot be used until this is possible. */
  waiting: Way[] = [];
  /** The offers whose programs were compiled from this one's ways. */
  readers = new Set<Offer>();
  /** The address of this offer's entry, or 0 if it leads nothing. */
  entry: number | undefined = undefined;
  /** If it only ever follows, the bit that rows with it have set. Offers may share one. */
  bit = 0;

  constructor(
    readonly slot: Slot,
    readonly event: number,
  ) {}
}

export interface Way {
  readonly shape: Shape;
  readonly firing: Firing;
  /** The leader first. */
  readonly parts: readonly Offer[];
  /** How many parts are not yet possible. */
  missing: number;
  patch: number;
}

export class Rules {
  /** Whether some rule that may fire leads to a fault. */
  canFail = false;
  private readonly stale = new Set<Offer>();
  /** Whatever stopped a rule from being finished. The rules are then incomplete, and must never be run. */
  private interruption?: { readonly cause: unknown };

  constructor(private readonly network: Network) {}

  /** Notes that a row of a slot has an event. */
  addRow(offer: Offer): void {
    this.requireWhole();
    if (offer.inRows) return;
    try {
      this.enter(offer);
    } catch (cause) {
      this.interruption = { cause };
      throw cause;
    }
  }

  private requireWhole(): void {
    if (this.interruption) throw this.interruption.cause;
  }

  private enter(offer: Offer): void {
    this.makePossible(offer);
    offer.inRows = true;
    this.touch(offer);
    offer.entry = canLead(offer.slot, offer.event) ? this.network.tables.heap.reserve(3) : 0;
    if (offer.entry !== 0) this.stale.add(offer);
    else offer.bit = 1 << offer.slot.followers++;
  }

  /** Brings every program up to date. */
  compile(): void {
    this.requireWhole();
    for (const offer of this.stale) {
      const program = new Compilation(this.network, offer).upwards(offer);
      const { heap, fields } = this.network.tables;
      const partner =
        program > 0 && heap.data[program] >= 0 ? (fields[heap.data[program]] as Slot) : undefined;
      heap.data.set(
        [program, partner?.index ?? 0, partner?.offer(heap.data[program + 1]).bit ?? 0],
        offer.entry,
      );
    }
    this.stale.clear();
  }

  private touch(offer: Offer): void {
    for (const reader of offer.readers) this.stale.add(reader);
    offer.readers.clear();
  }

  private makePossible(offer: Offer): void {
    if (offer.possible) return;
    const { parent: shape, position } = offer.slot;

    const firings = shape?.operator.firings(position, offer.event) ?? [];

    offer.possible = true;
    for (const firing of firings) {
      const partners = firing.partners.map(({ operand, event }) => shape!.operands[operand].offer(event));
      const absent = partners.filter((partner) => !partner.possible);
      const way = { shape: shape!, firing, parts: [offer, ...partners], missing: absent.length, patch: 0 };
      for (const partner of absent) partner.waiting.push(way);
      if (way.missing === 0) this.activate(way);
    }
    for (const way of offer.waiting.splice(0)) if (--way.missing === 0) this.activate(way);
  }

  private activate(way: Way): void {
    const { shape, firing, parts } = way;
    const result = shape.slot.offer(firing.event);
    if (firing.becomes) way.patch = this.network.patchTo(shape, firing.becomes);
    if (firing.becomes instanceof Process && isFailed(firing.becomes)) {
      FAULTY_RULE.taken++;
      this.canFail = true;
    }
    result.ways.push(way);
    parts[0].leads.push(way);
    this.touch(result);
    this.touch(parts[0]);
    this.makePossible(result);
  }
}

function canLead({ parent, position }: Slot, event: number): boolean {
  return (
    !parent || parent.operator.firings(position, event).some((firing) => canLead(parent.slot, firing.event))
  );
}

/** Compiles the program of one lead. Each method is given the program to run after it, and answers 0 for failure. */
class Compilation {
  private readonly done = new Map<Offer, number>();

  constructor(
    private readonly network: Network,
    private readonly lead: Offer,
  ) {}

  /** From an offer that has been performed, up to the event of the whole network. */
  upwards(offer: Offer): number {
    if (!offer.slot.parent) return ~offer.event;
    let program = this.done.get(offer);
    if (program === undefined) {
      offer.readers.add(this.lead);
      program = this.anyOf(
        offer.leads.map((way) => this.perform(way, 1, this.upwards(way.shape.slot.offer(way.firing.event)))),
      );
      this.done.set(offer, program);
    }
    return program;
  }

  private perform(way: Way, firstPart: number, then: number): number {
    let program = way.patch !== 0 && then !== 0 ? this.instruction(PATCH, way.patch, then) : then;
    for (let i = way.parts.length - 1; i >= firstPart && program !== 0; i--)
      program = this.downwards(way.parts[i], program);
    return program;
  }

  /** Has a partner perform an offer in any way that it can. */
  private downwards(offer: Offer, then: number): number {
    offer.readers.add(this.lead);
    const own = offer.inRows ? this.instruction(offer.slot.index, offer.event, then) : 0;
    return this.anyOf([own, ...offer.ways.map((way) => this.perform(way, 0, then))]);
  }

  private anyOf(programs: number[]): number {
    const live = programs.filter((program) => program !== 0);
    return live.length <= 1
      ? (live[0] ?? 0)
      : live.reduceRight((others, program) => this.instruction(FORK, 0, program, others), 0);
  }

  private instruction(operation: number, argument: number, then: number, alternative = 0): number {
    poll();
    return this.network.tables.heap.append([operation, argument, then, alternative]);
  }
}
