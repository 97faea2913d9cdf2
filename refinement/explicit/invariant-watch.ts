/**
 * Judges each ply by an invariant. The workers report only the events of the topics that it has asked about. If it asks
 * about another, the ply is surveyed again. Earlier plies stand, since their verdicts did not depend on that topic.
 */
import { cut } from '../../csp/base/diagnostic.js';
import { charge, uncounted } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { eventName, eventValue } from '../../csp/semantics/events.js';
import type { Topic } from '../../csp/values/probed-set.js';
import type { Breach, Invariant } from '../lts/invariant.js';
import { COSTS } from '../scheduler/weights.js';
import type { Group } from '../symmetry/group.js';
import { Asymmetry } from '../symmetry/identities.js';
import type { OfferReport } from './offers.js';
import { least, type TaggedState } from './partition.js';
import { BROKEN_INVARIANT, FAULTY_INVARIANT } from './product.js';

/**
 * How many partial surveys a ply may have. Each reply may bring a further query, so after these the workers report every
 * event.
 */
const MOST_SURVEYS = threshold('invariant: partial surveys of one ply', 3, [0, 1]);

const SURVEYED = path('invariant: a ply surveyed again');
const SURVEYED_IN_FULL = path('invariant: a ply surveyed for every event');

type Judge = (offered: Int32Array) => Breach | 'unknown' | undefined;

export class InvariantWatch {
  /** For each event, 1 if it is known to be in no topic. */
  ignored = new Uint8Array(0);
  private readonly topics = new Set<Topic>();
  private readonly watched = new Set<number>();
  /** The offers on whose whole orbits the invariant is known to agree. */
  private readonly agreed = new Set<string>();

  constructor(
    private readonly invariant: Invariant,
    /** Gathers the offers of the ply that was expanded last. */
    private readonly survey: (ignored: Uint8Array) => OfferReport[],
    private readonly group?: Group,
  ) {}

  /** The least state of the ply that breaks the invariant, tagged with the kind of fault. */
  judge(reports: OfferReport[]): TaggedState | undefined {
    const before = this.invariant.size;
    // Each worker reports its own offers, so a count of the polls would depend on the sharing.
    const found = uncounted(() => this.worstAfterSurveys(reports));
    charge(COSTS.decision * (this.invariant.size - before));
    return found;
  }

  private worstAfterSurveys(reports: OfferReport[]): TaggedState | undefined {
    for (let surveys = 0, isFull = false; ; surveys++) {
      const asked = new Set<Topic>();
      const found = this.worstOf(reports, asked, isFull);
      if (asked.size > 0) this.ignored = new Uint8Array(0);
      for (const topic of asked) this.topics.add(topic);
      for (const { events } of reports) this.classify(events);
      if (asked.size === 0 || isFull) return found;
      isFull = surveys >= MOST_SURVEYS.value;
      (isFull ? SURVEYED_IN_FULL : SURVEYED).taken++;
      reports = this.survey(isFull ? new Uint8Array(0) : this.ignored);
    }
  }

  private worstOf(reports: OfferReport[], asked: Set<Topic>, isFull: boolean): TaggedState | undefined {
    const judge: Judge = (offered) => {
      let isKnown = true;
      // A new topic is noted, and the verdict can then be reached only if no event was left out.
      const breach = this.invariant.breachBy(offered, (topic) => {
        if (this.topics.has(topic)) return true;
        asked.add(topic);
        return (isKnown = isFull);
      });
      return isKnown ? breach : 'unknown';
    };
    let found: TaggedState | undefined;
    for (const { events, starts, states } of reports) {
      const count = starts.length - 1;
      const words = states.length / count;
      for (let i = 0; i < count; i++) {
        const offered = events.subarray(starts[i], starts[i + 1]);
        const breach = judge(offered);
        if (this.group && breach !== 'unknown') this.requireAgreement(offered, breach, judge, this.group);
        const tag = breach === 'invariant' ? BROKEN_INVARIANT : FAULTY_INVARIANT;
        if (breach && breach !== 'unknown') found = least(found, states, i * words, words, tag);
      }
    }
    return found;
  }

  /** Throws unless the invariant says the same of every permutation of some offers. */
  private requireAgreement(
    offered: Int32Array,
    verdict: Breach | undefined,
    judge: Judge,
    { swaps }: Group,
  ): void {
    if (this.agreed.has(offered.join())) return;
    const orbit = new Map([[offered.join(), offered]]);
    for (const events of orbit.values()) {
      for (const swap of swaps) {
        const image = events.map((event) => swap.event(event)).sort();
        if (orbit.has(image.join())) continue;
        const other = judge(image);
        // The ply will be surveyed again.
        if (other === 'unknown') return;
        if (other !== verdict) {
          const [good, bad] = (verdict ? [image, events] : [events, image]).map(
            (some) => `{${cut(Array.from(some, eventName).join(', '), 120)}}`,
          );
          throw new Asymmetry(swap, `the invariant holds of the offers ${good}, but not of ${bad}`);
        }
        orbit.set(image.join(), image);
      }
    }
    for (const key of orbit.keys()) this.agreed.add(key);
  }

  private classify(events: Int32Array): void {
    for (const event of events) {
      if (this.watched.has(event) || this.ignored[event] === 1) continue;
      const orbit = [...(this.group?.orbitOf([event]) ?? [event])].map(eventValue);
      if ([...this.topics].some(({ covers }) => orbit.some((each) => covers(each)))) this.watched.add(event);
      else this.ignore(event);
    }
  }

  private ignore(event: number): void {
    const { ignored } = this;
    if (event >= ignored.length) (this.ignored = new Uint8Array(2 * event)).set(ignored);
    this.ignored[event] = 1;
  }
}
