/**
 * A set of events whose members are unknown until they are asked for. A function that is applied to it either answers,
 * and then its answer holds for every set that agrees with the replies so far, or stops with its next query.
 */
import { path, threshold } from '../base/tuning.js';
import { completionsOf } from './completions.js';
import { type Constructor, Data } from './dots.js';
import type { Form } from './forms/form.js';
import { ExplicitSet, type SetValue, SymbolicSet } from './sets.js';
import type { Value } from './value.js';

/** The function is applied afresh after each reply, so a long run of queries costs its square. */
const MOST_REPLIES = threshold('invariant: replies before a whole channel is listed', 200, [0, 2]);

const BY_EVENT = path('invariant: a query about one event');
const BY_CHANNEL = path('invariant: a query about a channel');
const BY_SET = path('invariant: a query about the events in or outside a set');

/** Some events. Topics that are made in the same way from one root are the same object. */
export class Topic {
  private readonly inner = new Map<Value | Constructor, Topic>();
  private readonly outer = new Map<Value, Topic>();
  readonly whether = new Query(this, true);
  readonly which = new Query(this, false);

  constructor(
    readonly covers: (event: Data) => boolean = () => true,
    /** The event, channel or set by which it was last narrowed, as events. It has none if it is only "all but". */
    readonly named: () => Iterable<Value> = () => [],
  ) {}

  within(key: Value | Constructor, test: (event: Data) => boolean, named: Topic['named']): Topic {
    return this.narrowed(this.inner, key, test, named);
  }

  outside(key: Value, test: (event: Data) => boolean): Topic {
    return this.narrowed(this.outer, key, (event) => !test(event), this.named);
  }

  private narrowed<Key>(
    known: Map<Key, Topic>,
    key: Key,
    test: (event: Data) => boolean,
    named: Topic['named'],
  ): Topic {
    if (!known.has(key)) known.set(key, new Topic((event) => this.covers(event) && test(event), named));
    return known.get(key)!;
  }
}

/** Asks which events of a topic are members, or only whether any is. It is thrown if it has no reply yet. */
export class Query {
  constructor(
    readonly topic: Topic,
    readonly isYesOrNo: boolean,
  ) {}
}

export type Replies = ReadonlyMap<Query, boolean | readonly Data[]>;

export class ProbedSet extends SymbolicSet {
  private found?: ExplicitSet;

  constructor(
    private readonly replies: Replies,
    private readonly root: Topic,
    /** The set holds only the members that this covers. */
    private readonly topic = root,
  ) {
    super();
  }

  has(value: Value): boolean {
    if (!(value instanceof Data) || !value.head.isChannel || !this.topic.covers(value)) return false;
    if (this.replies.has(this.topic.which)) return this.contents.has(value);
    const { whether } = this.root.within(
      value,
      (event) => event === value,
      () => [value],
    );
    if (this.replies.size >= MOST_REPLIES.value && !this.replies.has(whether))
      return this.about(this.root).onChannel(value.head).contents.has(value);
    BY_EVENT.taken++;
    return this.replyTo(whether) as boolean;
  }

  override isEmpty(): boolean {
    return this.replies.has(this.topic.which) ? this.bound === 0 : !this.replyTo(this.topic.whether);
  }

  onChannel(channel: Constructor): ProbedSet {
    BY_CHANNEL.taken++;
    return this.about(
      this.topic.within(
        channel,
        ({ head }) => head === channel,
        () => completionsOf(channel.bare).iterate(),
      ),
    );
  }

  /** The members that are in another set, or that are not. That set must be `plain`. */
  override filtered(other: SetValue, isIn: boolean): ProbedSet {
    BY_SET.taken++;
    const test = (event: Data): boolean => other.has(event);
    return this.about(
      isIn
        ? this.topic.within(other.handle, test, () => other.iterate())
        : this.topic.outside(other.handle, test),
    );
  }

  get bound(): number {
    return this.contents.bound;
  }

  override get members(): readonly Value[] {
    return this.contents.members;
  }

  iterate(): Iterable<Value> {
    return this.members;
  }

  override get undotted(): boolean {
    return true;
  }

  recipe(): Value[] {
    return [this.contents.handle];
  }

  describe(): string {
    return this.contents.describe();
  }

  protected normalise(): Form {
    return this.contents.form;
  }

  private get contents(): ExplicitSet {
    return (this.found ??= ExplicitSet.of(this.replyTo(this.topic.which) as Data[]));
  }

  private about(topic: Topic): ProbedSet {
    return new ProbedSet(this.replies, this.root, topic);
  }

  private replyTo(query: Query): boolean | readonly Data[] {
    const reply = this.replies.get(query);
    if (reply === undefined) throw query;
    return reply;
  }
}
