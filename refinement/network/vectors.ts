/**
 * Multiplies a network's rules out into synchronisation vectors (Arnold and Nivat): "these components move together on
 * these events". Rules come as components first offer events, and each combination is made once.
 */
import { charge } from '../../csp/base/interrupts.js';
import { threshold } from '../../csp/base/tuning.js';
import { Priority } from '../../csp/semantics/priority.js';
import { isFailed, Process } from '../../csp/semantics/process.js';
import { Declined } from '../scheduler/task.js';
import { COSTS } from '../scheduler/weights.js';
import { type Offer, resultOf, type SyncRule } from './slot.js';

/** One component's share in a vector. */
export interface Participation {
  readonly offer: Offer;
  /** If the rule is faulty, the failed state that the component takes in place of its own target. */
  readonly failure?: Process;
}

const MOST_SHARES = threshold('symbolic: most shares in vectors', 3_000_000, [12, 500, 5000]);

type SyncVector = readonly Participation[];

export class SyncVectors {
  /** How many shares have been written. */
  private size = 0;
  private readonly known = new Map<Offer, SyncVector[]>();
  private readonly uses = new Map<Offer, SyncRule[]>();

  /**
   * `found` hears each vector of the whole network, and of the operand of each priority, with the offer that it makes. That
   * operand has a share of its own in the vectors above it.
   */
  constructor(private readonly found: (offer: Offer, vector: SyncVector) => void) {}

  /** Adds the vectors of a rule. Rules must come in the order in which they became usable. */
  add(rule: SyncRule): void {
    for (const part of rule.parts) if (!this.uses.get(part)?.push(rule)) this.uses.set(part, [rule]);
    this.extend(resultOf(rule), this.product(rule));
  }

  private of(offer: Offer): SyncVector[] {
    let vectors = this.known.get(offer);
    if (!vectors) this.known.set(offer, (vectors = offer.slot.isComponent ? [[{ offer }]] : []));
    return vectors;
  }

  private extend(offer: Offer, fresh: readonly SyncVector[]): void {
    const { parent } = offer.slot;
    const isPrioritised = parent?.operator instanceof Priority;
    if (!parent || isPrioritised) for (const vector of fresh) this.found(offer, vector);
    if (isPrioritised) fresh = fresh.map((vector) => [...vector, { offer }]);
    if (parent) for (const vector of fresh) this.of(offer).push(vector);
    for (const rule of this.uses.get(offer) ?? [])
      this.extend(resultOf(rule), this.product(rule, offer, fresh));
  }

  /** The vectors of a rule, or only those that use the fresh ones of one part. */
  private product(
    { parts, firing: { becomes } }: SyncRule,
    changed?: Offer,
    fresh?: readonly SyncVector[],
  ): SyncVector[] {
    const factors = parts.map((part) => (part === changed ? fresh! : this.of(part)));
    const shares = parts.length * factors.reduce((count, { length }) => count * length, 1);
    if ((this.size += shares) > MOST_SHARES.value)
      throw new Declined('its components can synchronise in too many combinations');
    charge(COSTS.vector * shares);
    const vectors = factors.reduce((heads, tails) =>
      heads.flatMap((head) => tails.map((tail) => head.concat(tail))),
    );
    if (!(becomes instanceof Process && isFailed(becomes))) return vectors.slice();
    return vectors.map(([first, ...rest]) => [{ failure: becomes, ...first }, ...rest]);
  }
}
