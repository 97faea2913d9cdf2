/**
 * Judges each ply by an invariant. The workers report only the events of the topics that it has asked about. If it asks
 * about another, the ply is surveyed again. Earlier plies stand, since their verdicts did not depend on that topic.
 */
import { poll } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { eventValue } from '../../csp/semantics/events.js';
import { Query, type Topic } from '../../csp/values/probed-set.js';
import { type Breach, DECISION_COST, type Invariant, ROOT } from '../lts/invariant.js';
import type { OfferReport } from './offers.js';
import { least, type TaggedState } from './partition.js';
import { BROKEN_INVARIANT, FAULTY_INVARIANT } from './product.js';

/** Each reply may bring a further query, so after these the workers report every event for once. */
const MOST_SURVEYS = threshold('invariant: partial surveys of one ply', 3, [0, 1]);

const SURVEYED = path('invariant: a ply surveyed again');
const SURVEYED_IN_FULL = path('invariant: a ply surveyed for every event');

export class InvariantWatch {
  /** By event, 1 if it is known to be in no topic. */
  ignored = new Uint8Array(0);
  /** What it has spent on the predicate. */
  work = 0;
  private readonly topics = new Set<Topic>();
  private readonly watched = new Set<number>();

  constructor(
    private readonly invariant: Invariant,
    /** Goes through the ply that was expanded last. */
    private readonly survey: (ignored: Uint8Array) => OfferReport[],
  ) {}

  /** The least state of the ply that breaks the invariant, tagged with the kind of fault. */
  judge(reports: OfferReport[]): TaggedState | undefined {
    const before = this.invariant.size;
    for (let surveys = 0, isFull = false; ; surveys++) {
      const asked = new Set<Topic>();
      const found = this.worstOf(reports, asked, isFull);
      if (asked.size > 0) this.ignored = new Uint8Array(0);
      for (const topic of asked) this.topics.add(topic);
      for (const { events } of reports) this.classify(events);
      if (asked.size === 0 || isFull) {
        this.work += DECISION_COST * (this.invariant.size - before);
        return found;
      }
      isFull = surveys >= MOST_SURVEYS.value;
      (isFull ? SURVEYED_IN_FULL : SURVEYED).taken++;
      reports = this.survey(isFull ? new Uint8Array(0) : this.ignored);
    }
  }

  private worstOf(reports: OfferReport[], asked: Set<Topic>, isFull: boolean): TaggedState | undefined {
    let found: TaggedState | undefined;
    for (const { events, starts, states } of reports) {
      const count = starts.length - 1;
      const words = states.length / count;
      for (let i = 0; i < count; i++) {
        const breach = this.breachBy(events.subarray(starts[i], starts[i + 1]), asked, isFull);
        const tag = breach === 'invariant' ? BROKEN_INVARIANT : FAULTY_INVARIANT;
        if (breach) found = least(found, states, i * words, words, tag);
      }
    }
    return found;
  }

  /** Adds any new topic to `asked`, and can then go on only if no event was left out. */
  private breachBy(events: Int32Array, asked: Set<Topic>, isFull: boolean): Breach | undefined {
    const { invariant } = this;
    for (let node = ROOT; ;) {
      poll();
      const decision = invariant.decisionAt(node);
      if (!(decision instanceof Query)) return decision === 'holds' ? undefined : decision;
      const { topic } = decision;
      if (!this.topics.has(topic)) {
        asked.add(topic);
        if (!isFull) return undefined;
      }
      const offered: number[] = [];
      for (const event of events) if (topic.covers(eventValue(event))) offered.push(event);
      node = invariant.after(node, offered);
    }
  }

  private classify(events: Int32Array): void {
    for (const event of events) {
      if (this.watched.has(event) || this.ignored[event] === 1) continue;
      if ([...this.topics].some(({ covers }) => covers(eventValue(event)))) this.watched.add(event);
      else this.ignore(event);
    }
  }

  private ignore(event: number): void {
    const { ignored } = this;
    if (event >= ignored.length) (this.ignored = new Uint8Array(2 * event)).set(ignored);
    this.ignored[event] = 1;
  }
}
