/**
 * Flattens the operators above the components into programs: "these components move together on these events,
 * and the result is that event". Rules are found from the bottom up as components first offer events, so no
 * alphabet is ever listed. They stay in AND-OR form, because multiplying them out can take exponential space.
 *
 * The part of a synchronisation that is found last leads it. That is most often the choosiest, since what a
 * component always offers is found at once. It also means that no row has to be written twice: an offer that
 * leads nothing when it is first met never will.
 */
import { uninterrupted } from '../../csp/base/interrupts.js';
import { path } from '../../csp/base/tuning.js';
import { CHASE } from '../../csp/semantics/chase.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Firing } from '../../csp/semantics/operation.js';
import { Process, isFailed } from '../../csp/semantics/process.js';
import type { Labels } from './labels.js';
import { Compilation } from './programs.js';
import {
  isChased,
  NO_RULES,
  type Offer,
  resultOf,
  type Shape,
  type Slot,
  type SlotOwner,
  type SyncRule,
  withRule,
} from './slot.js';

const LED_BY_A_PARTNER = path('search: a synchronisation led by a later operand');
const FAULTY_RULE = path('search: a rule with a fault');

export class Rules {
  /** Whether some rule that may fire leads to a fault. */
  canFail = false;
  /** The rules that can be used, in the order in which they became so. */
  readonly activated: SyncRule[] = [];
  private readonly stale = new Set<Offer>();
  /** Whatever stopped a rule from being finished. The rules are then incomplete, and must never be run. */
  private interruption?: { readonly cause: unknown };

  constructor(private readonly network: SlotOwner & { readonly labels: Labels }) {}

  /** Notes that a row of a slot has an event. */
  addRow(offer: Offer): void {
    this.requireWhole();
    if (offer.rows++ > 0) return;
    try {
      uninterrupted(() => this.enter(offer));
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
    touch(offer, this.stale);
    const { heap } = this.network.tables;
    if (this.canLead(offer)) offer.entry = heap.reserve(3);
    else offer.bit = 1 << offer.slot.followers++;
    if (offer.slot.chase && canStartChase(offer.slot, offer.event)) offer.chaseEntry = heap.reserve(3);
    if (offer.entry !== 0 || offer.chaseEntry !== 0) this.stale.add(offer);
  }

  private canLead(offer: Offer): boolean {
    if (!offer.slot.parent || this.network.labels.blocksOthers(offer)) return true;
    return !isChased(offer.slot, offer.event) && offer.leads.some((rule) => this.canLead(resultOf(rule)));
  }

  /** Brings every program up to date. */
  compile(): void {
    this.requireWhole();
    // To clear even an empty set makes a new table, and a narrow search comes here for each state.
    if (this.stale.size === 0) return;
    for (const offer of this.stale) {
      if (offer.entry !== 0) new Compilation(this.network, offer, false).writeTo(offer.entry);
      if (offer.chaseEntry !== 0) new Compilation(this.network, offer, true).writeTo(offer.chaseEntry);
    }
    this.stale.clear();
  }

  private makePossible(offer: Offer): void {
    if (offer.possible) return;
    const { parent: shape, position } = offer.slot;
    const firings = shape?.operator.firings(position, offer.event) ?? [];
    offer.possible = true;
    if (firings.length > 0) offer.starts = firings.map((firing) => ruleFor(shape!, firing, offer));
    for (const rule of offer.starts) if (rule.missing === 0) this.activate(rule, offer);
    const { waiting } = offer;
    offer.waiting = NO_RULES;
    for (const rule of waiting) if (--rule.missing === 0) this.activate(rule, offer);
  }

  private activate(rule: SyncRule, leader: Offer): void {
    const { shape, firing, parts } = rule;
    const result = resultOf(rule);
    if (firing.becomes) rule.patch = this.network.patchTo(shape, firing.becomes);
    if (firing.becomes instanceof Process && isFailed(firing.becomes)) {
      FAULTY_RULE.taken++;
      this.canFail = true;
    }
    this.activated.push(rule);
    result.rules = withRule(result.rules, rule);
    leader.leads = withRule(leader.leads, rule);
    if (leader !== parts[0]) LED_BY_A_PARTNER.taken++;
    touch(result, this.stale);
    touch(leader, this.stale);
    touch(parts[0], this.stale);
    this.makePossible(result);
  }
}

/** The rule for a firing that an offer starts. It waits for each partner that is not yet possible. */
function ruleFor(shape: Shape, firing: Firing, first: Offer): SyncRule {
  const { partners } = firing;
  const parts = new Array<Offer>(1 + partners.length);
  const rule = { shape, firing, parts, missing: 0, patch: 0 };
  parts[0] = first;
  for (let i = 0; i < partners.length; i++) {
    const partner = (parts[i + 1] = shape.operands[partners[i].operand].offer(partners[i].event));
    if (partner.possible) continue;
    rule.missing++;
    partner.waiting = withRule(partner.waiting, rule);
  }
  return rule;
}

function touch(offer: Offer, stale: Set<Offer>): void {
  offer.readers?.forEach((reader) => stale.add(reader));
  offer.readers = undefined;
}

function canStartChase(slot: Slot, event: number): boolean {
  const { operator, slot: above } = slot.parent!;
  if (operator === CHASE) return event === TAU;
  return operator.firings(slot.position, event).some((firing) => canStartChase(above, firing.event));
}
