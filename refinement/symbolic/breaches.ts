/** Takes a set of states down the decision tree of an invariant, splitting it by the reply to each query. */
import { spend } from '../../csp/base/interrupts.js';
import { COSTS } from '../scheduler/weights.js';
import { path } from '../../csp/base/tuning.js';
import { eventValue, FIRST_VISIBLE } from '../../csp/semantics/events.js';
import { Query, type Topic } from '../../csp/values/probed-set.js';
import { type Breach, type Invariant, ROOT } from '../lts/invariant.js';
import { EMPTY, type Forest } from './forest.js';
import type { Encoding } from './relation.js';
import { difference } from './sets.js';

type Branch = readonly [node: number, states: number];

const SPLIT_IN_TWO = path('invariant: states split by whether they offer any of some events');
const SPLIT_BY_EVENTS = path('invariant: states split by which events they offer');

export class Breaches {
  /** The events of each topic, in ascending order, as of so many actions. */
  private readonly events = new Map<Topic, number[]>();
  private actionsSeen = 0;

  constructor(
    private readonly invariant: Invariant,
    private readonly forest: Forest,
    private readonly encoding: Encoding,
    /** Those of some states that do not offer an event. */
    private readonly without: (event: number, states: number) => number,
  ) {}

  /** Some of the states of which the predicate is false, or else some in which it meets a fault. */
  among(all: number): { kind: Breach; states: number } | undefined {
    let faulty: ReturnType<Breaches['among']>;
    const pending: Iterator<Branch, void>[] = [[[ROOT, all] as const].values()];
    while (pending.length > 0) {
      const { done, value } = pending.at(-1)!.next();
      if (done) pending.pop();
      if (done || value[1] === EMPTY) continue;
      const [node, states] = value;
      const decision = this.encoding.system.evaluating(() => this.invariant.decisionAt(node));
      spend(COSTS.decision);
      if (decision === 'invariant') return { kind: decision, states };
      if (decision === 'faulty invariant') faulty ??= { kind: decision, states };
      if (decision instanceof Query) {
        const events = this.eventsOf(decision.topic);
        pending.push(decision.isYesOrNo ? this.halves(value, events) : this.parts(value, events));
      }
    }
    return faulty;
  }

  private *halves([node, states]: Branch, events: readonly number[]): Generator<Branch, void> {
    SPLIT_IN_TWO.taken++;
    const lacking = events.reduce((left, event) => this.without(event, left), states);
    yield [this.invariant.afterWhether(node, false), lacking];
    yield [this.invariant.afterWhether(node, true), difference(this.forest, states, lacking)];
  }

  private *parts([node, all]: Branch, events: readonly number[]): Generator<Branch, void> {
    SPLIT_BY_EVENTS.taken++;
    const pending = [{ states: all, next: 0, offered: [] as number[] }];
    for (let part; (part = pending.pop());) {
      let { states } = part;
      const { next, offered } = part;
      spend(COSTS.diagramCall * (events.length - next));
      for (let i = next; i < events.length; i++) {
        const lacking = this.without(events[i], states);
        if (lacking === states) continue;
        if (lacking !== EMPTY) pending.push({ states: lacking, next: i + 1, offered: [...offered] });
        states = difference(this.forest, states, lacking);
        offered.push(events[i]);
      }
      yield [this.invariant.after(node, offered), states];
    }
  }

  private eventsOf(topic: Topic): number[] {
    const { actionsSeen } = this.encoding;
    if (actionsSeen > this.actionsSeen) this.events.clear();
    this.actionsSeen = actionsSeen;
    if (!this.events.has(topic)) {
      const events = this.encoding.events.filter(
        (event) => event >= FIRST_VISIBLE && topic.covers(eventValue(event)),
      );
      this.events.set(
        topic,
        events.sort((a, b) => a - b),
      );
    }
    return this.events.get(topic)!;
  }
}
