/** Tells from the operators at the top of a process which events it hides. */
import { conjoined } from '../../csp/base/diagnostic.js';
import { eventName, eventNumber, eventValue, compareEvents } from '../../csp/semantics/events.js';
import { Operation } from '../../csp/semantics/operation.js';
import { type Process, settle } from '../../csp/semantics/process.js';
import { Hiding, Renaming } from '../../csp/semantics/relabelling.js';
import { poll } from '../../csp/base/interrupts.js';
import type { Value } from '../../csp/values/value.js';
import { uncompressed } from '../reduce/compress.js';

export type Hides = (event: number) => boolean;

/** How many events of a set stand for it. */
const SAMPLE = 256;
const MOST_NAMED = 3;

/**
 * A test for the events that a process hides, or nothing if it hides none. Another component may still show an event that
 * one hides, so a warning must also know that the event never happened. Only a projection of the whole counts, since that of
 * a part says nothing of the others' events.
 */
export function hidingOf(process: Process, isWhole = true): Hides | undefined {
  poll();
  const state = uncompressed(settle(process));
  if (!(state instanceof Operation)) return undefined;
  const { operator, operands } = state;
  const inner = [...new Set(operands)].flatMap(
    (each) => hidingOf(each, isWhole && operands.length === 1) ?? [],
  );
  const beneath: Hides = (event) => (poll(), inner.some((hides) => hides(event)));
  if (operator instanceof Hiding)
    return (event) =>
      operator.screens.some(({ set, keep }) => (isWhole || !keep) && set.has(eventValue(event)) !== keep) ||
      beneath(event);
  if (inner.length === 0) return undefined;
  return operator instanceof Renaming ? (event) => operator.preimage(event).some(beneath) : beneath;
}

/** The first events of a set, which may be infinite. */
export function sampleOf(events: Iterable<Value>): number[] {
  const sample: number[] = [];
  for (const event of events) if (sample.push(eventNumber(event)) === SAMPLE) break;
  return sample;
}

/** Words the first few items of a list, as in "1, 2, 3 and more". */
export function listSome(all: readonly string[]): string {
  return conjoined(all.length > MOST_NAMED ? [...all.slice(0, MOST_NAMED), 'more'] : all);
}

export function listEvents(events: Iterable<number>): string {
  return listSome([...new Set(events)].sort(compareEvents).map(eventName));
}
