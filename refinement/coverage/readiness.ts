/** Tells whether one component's event is part of a transition of the whole network, which the tables do not say. */
import { initialsOf } from '../../csp/semantics/initials.js';
import { Priority } from '../../csp/semantics/priority.js';
import { Process } from '../../csp/semantics/process.js';
import type { Rules } from '../network/rules.js';
import { type Offer, resultOf, Shape, type Slot, type SyncRule } from '../network/slot.js';

export class Readiness {
  private readonly uses = new Map<Offer, SyncRule[]>();
  private rulesSeen = 0;
  private vector: readonly number[] = [];
  /** Whether each offer is being made in the state at hand. */
  private readonly offered = new Map<Offer, boolean>();
  private readonly admissions = new Map<Slot, (event: number) => boolean>();

  constructor(private readonly rules: Rules) {}

  /** Turns to a state, whose rows must all be written. */
  enter(vector: readonly number[]): void {
    const { uses, rules } = this;
    for (; this.rulesSeen < rules.activated.length; this.rulesSeen++) {
      const rule = rules.activated[this.rulesSeen];
      for (const part of rule.parts) if (!uses.get(part)?.push(rule)) uses.set(part, [rule]);
    }
    this.vector = vector;
    if (this.offered.size > 0) this.offered.clear();
    if (this.admissions.size > 0) this.admissions.clear();
  }

  /** Whether the operators above an offer that is being made let it happen. */
  fires(offer: Offer): boolean {
    if (!offer.slot.parent) return true;
    return (
      this.uses.get(offer)?.some((rule) => this.isOpen(rule, offer) && this.fires(resultOf(rule))) ?? false
    );
  }

  private isOpen({ shape: { operator }, parts }: SyncRule, made?: Offer): boolean {
    if (!parts.every((part) => part === made || this.isOffered(part))) return false;
    return !(operator instanceof Priority) || this.admitted(operator, parts[0].slot)(parts[0].event);
  }

  private isOffered(offer: Offer): boolean {
    const content = offer.slot.contents[this.vector[offer.slot.index]];
    if (!(content instanceof Shape))
      return content instanceof Process && initialsOf(content).has(offer.event);
    let answer = this.offered.get(offer);
    if (answer === undefined) {
      answer =
        offer.rules.some((rule) => rule.shape === content && this.isOpen(rule)) ||
        content.operator.own().some(({ event }) => event === offer.event);
      this.offered.set(offer, answer);
    }
    return answer;
  }

  private admitted(priority: Priority, slot: Slot): (event: number) => boolean {
    if (!this.admissions.has(slot)) {
      const blocking = [...slot.offers.values()].filter(
        (offer) => priority.blockers.has(priority.rankOf(offer.event)) && this.isOffered(offer),
      );
      this.admissions.set(slot, priority.admitted(blocking.map(({ event }) => event)));
    }
    return this.admissions.get(slot)!;
  }
}
