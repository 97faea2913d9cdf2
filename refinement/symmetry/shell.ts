/**
 * Checks that each swap maps the synchronisations of a network to themselves. They are compared as vectors, so the order and
 * the nesting of the operators do not matter.
 */
import { spend, uninterrupted } from '../../csp/base/interrupts.js';
import { eventName, TAU, TICK } from '../../csp/semantics/events.js';
import { Priority } from '../../csp/semantics/priority.js';
import type { Factors } from '../lts/specification.js';
import type { Network } from '../network/network.js';
import type { Offer, Slot } from '../network/slot.js';
import { type Participation, SyncVectors } from '../network/vectors.js';
import { Declined } from '../scheduler/task.js';
import { COSTS } from '../scheduler/weights.js';
import type { Automaton } from './automata.js';
import { slotsAbove } from './counterparts.js';
import { Asymmetry, NO_EVENT, type Swap } from './identities.js';

/** An offer of the whole network, or of the operand of a priority, with the shares that make it. */
interface Vector {
  readonly offer: Offer;
  readonly shares: readonly Participation[];
}

export class Shell {
  private readonly vectors = new SyncVectors((offer, shares) => {
    this.known.add(this.keyOf({ offer, shares }, -1));
    this.unchecked.push({ offer, shares });
  });
  private readonly known = new Set<string>();
  private readonly unchecked: Vector[] = [];
  private rulesSeen = 0;
  private readonly indices = new Map<Slot, number>();
  /** For each swap and for none, the names of the operands of priorities. */
  private readonly operands = new Map<string, string>();

  constructor(
    private readonly network: Network,
    private readonly automata: readonly Automaton[],
    private readonly swaps: readonly Swap[],
    private readonly counterparts: readonly (readonly number[])[],
  ) {
    automata.forEach(({ slot }, i) => slot && this.indices.set(slot, i));
  }

  /** Takes a step towards checking the rules so far, and answers false if none was due. Every match must have been checked. */
  advance(): boolean {
    const rule = this.network.rules.activated[this.rulesSeen];
    if (rule) {
      if (rule.firing.becomes && rule.firing.event !== TICK) throw new Asymmetry(undefined);
      this.rulesSeen++;
      try {
        uninterrupted(() => this.vectors.add(rule));
      } catch (error) {
        throw error instanceof Declined ? new Asymmetry(undefined, error.reason) : error;
      }
      return true;
    }
    const vector = this.unchecked.at(-1);
    if (!vector) return false;
    for (const swap of this.swaps.keys()) {
      spend(COSTS.match * vector.shares.length);
      if (!this.known.has(this.keyOf(vector, swap))) throw this.asymmetry(vector, swap);
    }
    this.unchecked.pop();
    return true;
  }

  /** Checks which monitors hear each event of a specification. */
  checkListeners({ parts }: Factors): void {
    const first = this.indices.size;
    this.swaps.forEach((swap, s) => {
      for (const [event, listeners] of parts) {
        spend(COSTS.match * (1 + listeners.length));
        const ours = listeners.map(
          (each) => `${this.counterparts[s][first + each.monitor] - first} ${swap.event(each.event)}`,
        );
        const theirs = parts.get(swap.event(event))?.map((each) => `${each.monitor} ${each.event}`);
        if (ours.sort().join() !== theirs?.sort().join())
          throw new Asymmetry(
            swap,
            `the specification treats ${eventName(event)} and ${swap.name(event)} differently`,
            true,
          );
      }
    });
  }

  /** Names a vector after a swap, or as it is if that is -1. */
  private keyOf({ offer, shares }: Vector, swap: number): string {
    const keys = shares.map((share) => this.offerKey(share.offer, swap));
    return `${this.offerKey(offer, swap, true)}: ${keys.sort().join()}`;
  }

  private offerKey({ slot, event }: Offer, swap: number, isWhole = false): string {
    const image = this.swaps[swap]?.event(event) ?? event;
    const index = isWhole ? undefined : this.indices.get(slot);
    if (index !== undefined) return `${this.counterparts[swap]?.[index] ?? index} ${image}`;
    const operator = slot.parent?.operator;
    if (!(operator instanceof Priority) || image === NO_EVENT) return `${image}`;
    return `${this.operandName(slot, operator, swap)} ${image} ${operator.rankOf(event)}`;
  }

  /** Names the operand of a priority by the components in it, by how many priorities are above it, and by the order of ranks. */
  private operandName(slot: Slot, { above }: Priority, swap: number): string {
    const key = `${slot.index} ${swap}`;
    if (!this.operands.has(key)) {
      const within = this.automata.flatMap((automaton, i) =>
        slotsAbove(automaton).includes(slot) ? (this.counterparts[swap]?.[i] ?? i) : [],
      );
      let depth = 0;
      for (let shape = slot.parent; shape; shape = shape.slot.parent)
        depth += Number(shape.operator instanceof Priority);
      this.operands.set(key, JSON.stringify([within.sort(), depth, above]));
    }
    return this.operands.get(key)!;
  }

  private asymmetry({ offer, shares }: Vector, s: number): Asymmetry {
    const swap = this.swaps[s];
    const movers = shares.flatMap((share) => this.indices.get(share.offer.slot) ?? []);
    const names = (indices: number[]): string => indices.map((i) => this.automata[i].name()).join(' with ');
    const event = offer.event === TAU ? shares[0].offer.event : offer.event;
    return new Asymmetry(
      swap,
      `the operators above the components treat ${eventName(event)}, by ${names(movers)}, differently from ${swap.name(event)}, by ${names(movers.map((i) => this.counterparts[s][i]))}`,
    );
  }
}
