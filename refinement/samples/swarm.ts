/**
 * Chooses the steps of random runs. An even choice seldom fills a queue or keeps a line in a cache, so each run favours some
 * kinds of step over others (Groce, Zhang, Eide, Chen and Regehr, "Swarm testing", 2012). In a large network it would also
 * spread thin, so a run may have a *cast*. Other actors then start nothing of their own accord, and only respond.
 */
import { Numbering } from '../../csp/base/numbering.js';
import { eventValue, FIRST_VISIBLE, TAU } from '../../csp/semantics/events.js';
import { Data } from '../../csp/values/dots.js';
import type { Value } from '../../csp/values/value.js';
import { Random } from './random.js';
import type { Walker } from './walker.js';

const WEIGHTS = [0.05, 1, 1, 4, 16];

/** The first field of an event, which most often says who acts. */
export function actorOf(event: number): Value | undefined {
  return event < FIRST_VISIBLE ? undefined : eventValue(event).fields[0];
}

/** An event's channel, with the constructors in its later fields, which most often say what kind of message it is. */
function kindOfEvent(event: number): string {
  if (event < FIRST_VISIBLE) return '';
  const { head, fields } = eventValue(event);
  return [head, ...fields.slice(1).flatMap((field) => (field instanceof Data ? field.head : []))]
    .map(({ name }) => name)
    .join();
}

export class Swarm {
  random = new Random(0);
  /** The actors that may do the events which are enabled at the start. With no cast, all may. */
  cast?: ReadonlySet<Value>;
  /** By event, the actor of each that is enabled at the start. */
  readonly starters = new Map<number, Value>();
  /** Numbers the kinds of step. A hidden step's kind is the field that it moves. */
  private readonly numbering = new Numbering<string | number>();
  private readonly kindsOfEvents: number[] = [];
  /** The weight of each kind of step in the present run. */
  private kindWeights: number[] = [];
  /** By kind, how many successors may be taken. By successor, its kind and its weight. */
  private readonly totals: number[] = [];
  private readonly kinds: number[] = [];
  private readonly weights: number[] = [];

  constructor(private readonly walker: Walker) {}

  /** Starts the run with some number. */
  restart(seed: number): void {
    const { walker, starters } = this;
    this.random = new Random(Math.imul(seed, 0x2c1b3c6d) >>> 10);
    this.kindWeights = [];
    walker.restart();
    const { events, count } = walker.successors;
    for (let i = 0; seed === 0 && i < count; i++)
      if (actorOf(events[i]) !== undefined) starters.set(events[i], actorOf(events[i])!);
  }

  /** Takes a step, and answers its event. It answers nothing if every successor has a bias of 0. */
  step(biasOf: (event: number, successor: number) => number): number | undefined {
    const { walker, totals, kinds, weights, random, cast, starters } = this;
    const { events, count } = walker.successors;
    for (let i = 0; i < count; i++) totals[(kinds[i] = this.kindOf(events[i], i))] = 0;
    for (let i = 0; i < count; i++) {
      const starter = cast && starters.get(events[i]);
      weights[i] = starter === undefined || cast!.has(starter) ? biasOf(events[i], i) : 0;
      if (weights[i] > 0) totals[kinds[i]]++;
    }
    let sum = 0;
    // A kind of step with many values is no likelier than one with few.
    for (let i = 0; i < count; i++)
      if (weights[i] > 0)
        sum += weights[i] *= (this.kindWeights[kinds[i]] ??= random.among(WEIGHTS)) / totals[kinds[i]];
    let chosen = -1;
    for (let i = 0, ticket = sum * random.fraction(); i < count && ticket >= 0; ticket -= weights[i++])
      if (weights[i] > 0) chosen = i;
    if (chosen < 0) return undefined;
    const event = events[chosen];
    walker.take(chosen);
    return event;
  }

  private kindOf(event: number, successor: number): number {
    if (event === TAU) return this.numbering.number(this.walker.moverOf(successor));
    return (this.kindsOfEvents[event] ??= this.numbering.number(kindOfEvent(event)));
  }
}
