/**
 * A predicate on the events that a state offers, as a decision tree that grows on demand. A network may have millions
 * of distinct offers, but a predicate seldom asks enough to tell many of them apart.
 */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { spend } from '../../csp/base/interrupts.js';
import { eventValue } from '../../csp/semantics/events.js';
import type { Data } from '../../csp/values/dots.js';
import { ProbedSet, Query, Topic } from '../../csp/values/probed-set.js';
import type { SetValue } from '../../csp/values/sets.js';
import { ListIndex, sortedSet } from './list-index.js';

/** How a state breaks an invariant: the predicate is false, or meets a fault. */
export type Breach = 'invariant' | 'faulty invariant';

export const ROOT = 0;

export class Invariant {
  /** Each node is its parent and then the reply that leads to it. */
  private readonly nodes = new ListIndex();
  private readonly decisions: (Query | Breach | 'holds' | undefined)[] = [];
  private readonly everything = new Topic();
  private key = new Int32Array(16);

  constructor(private readonly predicate: (offers: SetValue) => boolean) {
    this.nodes.add(this.key, 0);
  }

  get size(): number {
    return this.nodes.size;
  }

  /** What the predicate has asked about. */
  get topics(): Topic[] {
    return [...new Set(this.decisions.flatMap((each) => (each instanceof Query ? each.topic : [])))];
  }

  /** The verdict on all offers that lead to a node, or what else must be known of them. It may use the evaluator. */
  decisionAt(node: number): Query | Breach | 'holds' {
    return (this.decisions[node] ??= this.decide(node));
  }

  /** Where a node's query leads, given the events of its topic that are on offer, in ascending order. */
  after(node: number, offered: readonly number[]): number {
    if ((this.decisions[node] as Query).isYesOrNo) return this.afterWhether(node, offered.length > 0);
    if (offered.length >= this.key.length) this.key = new Int32Array(2 * offered.length);
    this.key[0] = node;
    this.key.set(offered, 1);
    return this.nodes.add(this.key, offered.length + 1);
  }

  afterWhether(node: number, isAnyOffered: boolean): number {
    this.key[0] = this.key[1] = node;
    return this.nodes.add(this.key, isAnyOffered ? 2 : 1);
  }

  /** The topics on the way to the verdict on some offers, the last one first. */
  topicsFor(offered: readonly number[]): Topic[] {
    const topics: Topic[] = [];
    this.breachBy(sortedSet(offered), (topic) => (topics.unshift(topic), true));
    return topics;
  }

  /** The verdict on a state that offers some visible events, in ascending order. It gives up at a topic that fails `isKnown`. */
  breachBy(offered: Int32Array, isKnown?: (topic: Topic) => boolean): Breach | undefined {
    for (let node = ROOT; ;) {
      const decision = this.decisionAt(node);
      if (!(decision instanceof Query)) return decision === 'holds' ? undefined : decision;
      if (isKnown?.(decision.topic) === false) return undefined;
      spend(2 + 2 * offered.length);
      const covered: number[] = [];
      for (const event of offered) if (decision.topic.covers(eventValue(event))) covered.push(event);
      node = this.after(node, covered);
    }
  }

  private decide(node: number): Query | Breach | 'holds' {
    const replies = new Map<Query, boolean | Data[]>();
    for (let at = node; at !== ROOT;) {
      const [parent, ...offered] = this.nodes.at(at);
      const query = this.decisions[(at = parent)] as Query;
      replies.set(query, query.isYesOrNo ? offered.length > 0 : offered.map(eventValue));
    }
    try {
      return this.predicate(new ProbedSet(replies, this.everything)) ? 'holds' : 'invariant';
    } catch (error) {
      if (error instanceof Query) return error;
      if (error instanceof ScriptError) return 'faulty invariant';
      throw error;
    }
  }
}
