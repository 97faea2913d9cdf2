/** Compiles the program of one lead: the partners that it must find, and the event that the whole then performs. */
import { poll } from '../../csp/base/interrupts.js';
import { memoised } from '../../csp/base/memoised.js';
import { CHASE } from '../../csp/semantics/chase.js';
import { TAU } from '../../csp/semantics/events.js';
import { type Guard, isLabel, type Labels } from './labels.js';
import { isChased, Offer, resultOf, Slot, type SlotOwner, type SyncRule } from './slot.js';
import { FORK, PATCH } from './tables.js';

/** Gives the rest of a program, for the priorities that have been passed so far. The program 0 always fails. */
type Rest = (guard: Guard) => number;

export class Compilation {
  private readonly done = new Map<Offer, Rest>();

  constructor(
    private readonly network: SlotOwner & { readonly labels: Labels },
    private readonly lead: Offer,
    /** Whether the program is for the hidden steps of a chase, which must come in the order of the term's transitions. */
    private readonly isChase: boolean,
  ) {}

  writeTo(entry: number): void {
    const program = this.upwards(this.lead)('');
    const { heap, fields } = this.network.tables;
    const partner = program > 0 && heap.data[program] >= 0 ? (fields[heap.data[program]] as Slot) : undefined;
    heap.data[entry] = program;
    heap.data[entry + 1] = (partner ?? this.lead.slot).index;
    heap.data[entry + 2] = partner?.offer(heap.data[program + 1]).bit ?? 0;
  }

  /** The program from an offer that has been performed, up to the event of the whole network. */
  private upwards(offer: Offer): Rest {
    const { labels } = this.network;
    const { slot, event } = offer;
    if (!slot.parent) return (guard) => ~labels.performing(event, guard);
    if (this.isChase ? slot.parent.operator === CHASE : isChased(slot, event))
      return () => (this.isChase && event === TAU ? ~TAU : 0);
    let rest = this.done.get(offer);
    if (!rest) {
      this.read(offer);
      const rules = this.isChase ? offer.starts.filter(({ missing }) => missing === 0) : offer.leads;
      rest = memoised((guard) => {
        const program = this.anyOf(
          rules.map((rule) => this.perform(rule, offer, guard, this.upwards(resultOf(rule)))),
        );
        if (!labels.blocksOthers(offer)) return program;
        // A step that needs nothing more, as most hidden ones do, can itself show that it is possible.
        if (program < 0 && guard === '' && !isLabel(~program)) return ~labels.showing(offer, guard, ~program);
        return this.anyOf([~labels.showing(offer, guard), program]);
      });
      this.done.set(offer, rest);
    }
    return rest;
  }

  /** The program that has each part of a rule move, but for one that has moved already. */
  private perform(rule: SyncRule, moved: Offer | undefined, before: Guard, then: Rest): number {
    const guard = before + this.network.labels.guardOf(rule.parts[0]);
    let rest: Rest = (passed) => {
      const program = then(passed);
      return rule.patch !== 0 && program !== 0 ? this.instruction(PATCH, rule.patch, program) : program;
    };
    const partners = rule.parts.filter((part) => part !== moved);
    for (const part of partners) {
      if (!part.slot.holdsPriority) continue;
      const after = memoised(rest);
      rest = (passed) => this.downwards(part, passed, after);
    }
    let program = rest(guard);
    // The partner that is likeliest to refuse is asked first.
    const plain = partners
      .filter(({ slot }) => !slot.holdsPriority)
      .map((part) => ({ part, chance: chanceOf(part) }));
    plain.sort((a, b) => a.chance - b.chance);
    for (let i = plain.length - 1; i >= 0 && program !== 0; i--) {
      const after = program;
      program = this.downwards(plain[i].part, guard, () => after);
    }
    return program;
  }

  /** The program that has a partner perform an offer, by its own row or by any rule beneath it. */
  private downwards(offer: Offer, guard: Guard, then: Rest): number {
    this.read(offer);
    const after = offer.rows > 0 ? then(guard) : 0;
    const own = after !== 0 ? this.instruction(offer.slot.index, offer.event, after) : 0;
    if (offer.rules.length === 0) return own;
    const rules = offer.rules.toSorted((a, b) => a.parts[0].slot.position - b.parts[0].slot.position);
    return this.anyOf([own, ...rules.map((rule) => this.perform(rule, undefined, guard, then))]);
  }

  private read(offer: Offer): void {
    (offer.readers ??= new Set()).add(this.lead);
  }

  private anyOf(programs: number[]): number {
    const live = programs.filter((program) => program !== 0);
    return live.length <= 1
      ? (live[0] ?? 0)
      : live.reduceRight((others, program) => this.instruction(FORK, 0, program, others));
  }

  private instruction(operation: number, argument: number, then: number, alternative = 0): number {
    poll();
    const { heap } = this.network.tables;
    const address = heap.reserve(4);
    heap.data[address] = operation;
    heap.data[address + 1] = argument;
    heap.data[address + 2] = then;
    heap.data[address + 3] = alternative;
    return address;
  }
}

/** Roughly how often a slot is ready for an offer, going by the rows so far. */
function chanceOf({ rows, slot, rules }: Offer): number {
  let chance = rows / Math.max(1, slot.written);
  for (const { parts } of rules) chance += parts.reduce((least, part) => Math.min(least, chanceOf(part)), 1);
  return chance;
}
