/** The predefined processes that take arguments, and those of timed sections. */
import { unique } from '../values/intern.js';
import type { SetValue } from '../values/sets.js';
import { EMPTY, Sequence } from '../values/structures.js';
import { fault, type Value } from '../values/value.js';
import { sequence } from './control.js';
import { TAU, TICK, eventName, eventNumber, eventValue } from './events.js';
import { OMEGA, Primitive, STOP, settle, target, type Process, type Transition } from './process.js';

function repeating(name: string, events: SetValue, extra: Transition[]): Process {
  const self: Process = new Primitive(name, [events.handle], () => [
    ...events.members.map((event) => ({ event: eventNumber(event), target: settle(self) })),
    ...extra,
  ]);
  return self;
}

export function run(events: SetValue): Process {
  return repeating('RUN', events, []);
}

/** Does anything in the set, and may give up at any time. */
export function chaos(events: SetValue): Process {
  return repeating('CHAOS', events, [{ event: TAU, target: STOP }]);
}

export function loop(body: Process): Process {
  return new Primitive('loop', [unique(body)], () => settle(sequence(body, loop(body))).transitions());
}

export interface BufferKind {
  readonly name: string;
  readonly capacity: number;
  /** Each input event, with the output event that delivers it. */
  readonly delivery: ReadonlyMap<number, number>;
  readonly key: readonly Value[];
  /** For a weak buffer, what it does when pushed past its capacity. */
  readonly overflow?: number;
  readonly signals?: { readonly empty: number; readonly full: number };
}

export function buffer(kind: BufferKind, contents: Sequence = EMPTY): Process {
  const { capacity, delivery, overflow, signals } = kind;
  const holding = (items: Sequence): Process => settle(buffer(kind, unique(items)));
  return new Primitive(kind.name, [...kind.key, contents], () => {
    const size = contents.length;
    if (size > capacity) return [{ event: overflow!, target: STOP }];
    const outputs = size === 0 ? [] : [{ event: eventNumber(contents.head), target: holding(contents.rest) }];
    const steps: Transition[] = [...outputs];
    if (size < capacity || overflow !== undefined) {
      for (const [event, output] of delivery)
        steps.push({ event, target: holding(contents.append(Sequence.of([eventValue(output)]))) });
    }
    if (overflow !== undefined && size > 0) {
      steps.push({
        event: TAU,
        target: settle(new Primitive(`${kind.name} refusing input`, [...kind.key, contents], () => outputs)),
      });
    }
    if (signals && size === 0) steps.push({ event: signals.empty, target: holding(contents) });
    if (signals && size === capacity) steps.push({ event: signals.full, target: holding(contents) });
    return steps;
  });
}

export function requireDistinct(name: string, events: readonly number[]): void {
  const seen = new Set<number>();
  const repeated = events.find((event) => seen.size === seen.add(event).size);
  if (repeated !== undefined)
    throw fault('ambiguous-buffer', `${name} is given ${eventName(repeated)} for two purposes`);
}

export function timedStop(tock: number): Process {
  return new Primitive('timed STOP', [eventValue(tock)], () => [
    { event: tock, target: settle(timedStop(tock)) },
  ]);
}

export function timedSkip(tock: number): Process {
  return new Primitive('timed SKIP', [eventValue(tock)], () => [
    { event: tock, target: settle(timedSkip(tock)) },
    { event: TICK, target: OMEGA },
  ]);
}

/** Lets some time pass, then behaves as `next`. */
export function delayed(tock: number, units: number, next: Process): Process {
  if (units <= 0) return next;
  return new Primitive('WAIT', [units, eventValue(tock), unique(next)], () => [
    { event: tock, target: target(delayed(tock, units - 1, next)) },
  ]);
}
