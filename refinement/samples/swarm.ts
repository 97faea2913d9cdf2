/**
 * Chooses the steps of random runs. An even choice seldom fills a queue or keeps a line in a cache, so each run favours some
 * channels and some actors over others (Groce, Zhang, Eide, Chen and Regehr, "Swarm testing", 2012).
 */
import { Numbering } from '../../csp/base/numbering.js';
import { eventValue, FIRST_VISIBLE, TAU } from '../../csp/semantics/events.js';
import type { Data } from '../../csp/values/dots.js';
import type { Value } from '../../csp/values/value.js';
import { Random } from './random.js';
import type { Walker } from './walker.js';

const WEIGHTS = [0.1, 1, 1, 4, 16];

/** The first field of an event, which most often says who acts. */
export function actorOf(event: number): Value | undefined {
  return event < FIRST_VISIBLE ? undefined : eventValue(event).fields[0];
}

export class Swarm {
  random = new Random(0);
  /** The kinds of step are numbered with the actors. A visible step's kind is its channel, and a hidden one's is the field that moves. */
  private readonly traits = new Numbering<Data['head'] | string>();
  private readonly actors = new Numbering<Value | undefined>();
  /** By event, and by field. */
  private readonly kindsOfEvents: number[] = [];
  private readonly actorsOfEvents: number[] = [];
  private readonly kindsOfFields: number[] = [];
  /** For the present run, by kind and by actor. */
  private kindWeights: number[] = [];
  private actorWeights: number[] = [];
  /** By kind, the sum of the biases of its successors. By successor, its kind and its weight. */
  private readonly totals: number[] = [];
  private readonly kinds: number[] = [];
  private readonly weights: number[] = [];

  constructor(private readonly walker: Walker) {}

  /** Starts the run with some number. */
  restart(seed: number): void {
    this.random = new Random(Math.imul(seed, 0x2c1b3c6d) >>> 10);
    this.kindWeights = [];
    this.actorWeights = [];
    this.walker.restart();
  }

  /** Takes a step, and answers its event. It answers nothing if every successor has a bias of 0. */
  step(biasOf: (event: number) => number): number | undefined {
    const { walker, totals, kinds, weights, random } = this;
    const { events, count } = walker.successors;
    for (let i = 0; i < count; i++) totals[(kinds[i] = this.kindOf(events[i], i))] = 0;
    for (let i = 0; i < count; i++) totals[kinds[i]] += weights[i] = biasOf(events[i]);
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const actor = (this.actorsOfEvents[events[i]] ??= this.actors.number(actorOf(events[i])));
      // A channel with many values is no likelier than one with few.
      sum += weights[i] *=
        ((this.kindWeights[kinds[i]] ??= random.among(WEIGHTS)) *
          (this.actorWeights[actor] ??= random.among(WEIGHTS))) /
        Math.max(1, totals[kinds[i]]);
    }
    let chosen = -1;
    for (let i = 0, ticket = sum * random.fraction(); i < count && ticket >= 0; ticket -= weights[i++])
      if (weights[i] > 0) chosen = i;
    if (chosen < 0) return undefined;
    const event = events[chosen];
    walker.take(chosen);
    return event;
  }

  private kindOf(event: number, successor: number): number {
    if (event !== TAU)
      return (this.kindsOfEvents[event] ??= this.traits.number(
        event < FIRST_VISIBLE ? 'tick' : eventValue(event).head,
      ));
    const field = this.walker.moverOf(successor) + 1;
    return (this.kindsOfFields[field] ??= this.traits.number(`field ${field}`));
  }
}
