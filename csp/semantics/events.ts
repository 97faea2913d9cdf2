/** Events as numbers. An event is numbered when first offered, so a channel may be as large as `Int`. */
import { Data, unlessStray } from '../values/dots.js';
import { order } from '../values/order.js';
import { fault, force, glimpse, type Lazy } from '../values/value.js';

export const TAU = 0;
export const TICK = 1;
export const FIRST_VISIBLE = 2;

const events: Data[] = [];

export function eventNumber(lazy: Lazy): number {
  const event = force(lazy);
  if (event instanceof Data && event.event >= 0) return event.event;
  if (!(event instanceof Data) || !event.head.isChannel)
    throw fault('type-mismatch', `${glimpse(event)} is not an event`);
  if (!unlessStray(event).complete)
    throw fault('incomplete-event', `${glimpse(event)} is not a whole event: a field is missing`);
  return (event.event = events.push(event) - 1 + FIRST_VISIBLE);
}

export function eventValue(event: number): Data {
  return events[event - FIRST_VISIBLE];
}

export function eventName(event: number): string {
  return event === TAU ? 'τ' : event === TICK ? '✓' : eventValue(event).show();
}

/** Orders events as their channels were declared. */
export function compareEvents(a: number, b: number): number {
  return a < FIRST_VISIBLE || b < FIRST_VISIBLE ? a - b : order(eventValue(a), eventValue(b));
}
