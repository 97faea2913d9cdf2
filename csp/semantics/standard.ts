/** The predefined processes that take arguments, and those of timed sections. */
import { charge } from '../base/interrupts.js';
import { unique } from '../values/intern.js';
import type { SetValue } from '../values/sets.js';
import { EMPTY, Sequence } from '../values/structures.js';
import { fault, type Value } from '../values/value.js';
import { sequence } from './control.js';
import { TAU, TICK, eventName, eventNumber, eventValue } from './events.js';
import { OMEGA, Primitive, STOP, settle, target, type Process, type Transition } from './process.js';

function offering({ members }: SetValue, next: Process): Transition[] {
  charge(members.length);
  return members.map((event) => ({ event: eventNumber(event), target: settle(next) }));
}

function repeating(name: string, events: SetValue, extra: Transition[]): Process {
  const self: Process = new Primitive(
    name,
    [events.handle],
    () => [...offering(events, self), ...extra],
    extra.length > 0 ? 'unstable' : 'stable',
  );
  return self;
}

export function run(events: SetValue): Process {
  return repeating('RUN', events, []);
}

/** Does anything in the set, and may give up at any time. This short form has one unstable state. */
export function chaos(events: SetValue): Process {
  return repeating('CHAOS', events, [{ event: TAU, target: STOP }]);
}

/** The textbook's CHAOS, which offers its events from a stable state. */
export function exactChaos(events: SetValue): Process {
  const willing = new Primitive('willing CHAOS', [events.handle], () => offering(events, self));
  const self: Process = new Primitive(
    'choosing CHAOS',
    [events.handle],
    () => [
      { event: TAU, target: STOP },
      { event: TAU, target: settle(willing) },
    ],
    'unstable',
  );
  return self;
}

export function loop(body: Process): Process {
  const unfold = (): Process => settle(sequence(body, loop(body)));
  return new Primitive('loop', [unique(body)], () => unfold().transitions(), 'unstable', unfold);
}

export interface BufferKind {
  readonly name: string;
  readonly capacity: number;
  /** Each input event, with the output event that delivers it. */
  readonly delivery: ReadonlyMap<number, number>;
  readonly key: readonly Value[];
  /** For a weak buffer, what it does when pushed past its capacity. */
  readonly overflow?: number;
  /** Whether a weak buffer takes input in a stable state, as it would if written with an internal choice. */
  readonly isExact?: boolean;
  readonly signals?: { readonly empty: number; readonly full: number };
}

export function buffer(kind: BufferKind, contents: Sequence = EMPTY): Process {
  const { capacity, delivery, overflow, signals } = kind;
  const holding = (items: Sequence): Process => settle(buffer(kind, unique(items)));
  return new Primitive(
    kind.name,
    [...kind.key, contents],
    () => {
      const size = contents.length;
      if (size > capacity) return [{ event: overflow!, target: STOP }];
      const outputs =
        size === 0 ? [] : [{ event: eventNumber(contents.head), target: holding(contents.rest) }];
      const inputs = Array.from(
        size < capacity || overflow !== undefined ? delivery : [],
        ([event, output]) => ({
          event,
          target: holding(contents.append(Sequence.of([eventValue(output)]))),
        }),
      );
      const steps: Transition[] = [...outputs, ...inputs];
      if (overflow !== undefined && size > 0) {
        const settling = (mood: string, offers: Transition[]): Transition => ({
          event: TAU,
          target: settle(new Primitive(`${kind.name} ${mood} input`, [...kind.key, contents], () => offers)),
        });
        if (kind.isExact) return [settling('refusing', outputs), settling('taking', steps)];
        steps.push(settling('refusing', outputs));
      }
      if (signals && size === 0) steps.push({ event: signals.empty, target: holding(contents) });
      if (signals && size === capacity) steps.push({ event: signals.full, target: holding(contents) });
      return steps;
    },
    overflow === undefined ? 'stable' : 'unstable',
  );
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
