/**
 * The ways in which the operations on one address can take effect, each at one instant between its request and its reply. A
 * history is linearizable if that of each address is (Herlihy and Wing, 1990).
 *
 * No choice is made before a reply needs it. A write that nothing overwrites at once takes effect just before a reply that
 * depends on it. Any other open write could have come just before that one, where only the reads then open could see it. That
 * chance is recorded, and is taken only if a later reply needs it.
 */

import { poll } from '../../csp/base/interrupts.js';
import { Numbering } from '../../csp/base/numbering.js';
import { path } from '../../csp/base/tuning.js';
import { type Access, contradicts, isOfKind, type MemoryInterface } from '../executions/memory-interface.js';
import { isSubset } from '../lts/list-index.js';
import { portOf } from './linearization-points.js';
import type { MemoryMachine } from './subsets.js';

interface PendingCall {
  readonly request: Access;
  /** For a read, the values that the address has had since the request, in ascending order. */
  readonly seen: readonly number[];
  /**
   * How far a write has got. An `optional` one has had a chance to take effect that left no mark, and may also take effect
   * later.
   */
  readonly stage?: 'waiting' | 'optional' | 'done';
  /** For an optional write, the positions of the reads that would have seen a new value at its latest chance. */
  readonly witnesses: readonly number[];
}

interface Linearization {
  readonly value: number;
  /** The open calls, by processor, then by kind, and then from the oldest. */
  readonly calls: readonly PendingCall[];
}

const NONE: readonly number[] = [];

const EARLIER = path('linearizability: a read sees a write that was overwritten');
const DOMINATED = path('linearizability: a configuration that another dominates');

export class Linearizations implements MemoryMachine {
  private readonly configurations = new Numbering<Linearization>(keyOf);
  private readonly known = new Map<Access, Map<number, readonly number[]>>();

  constructor(
    memory: MemoryInterface,
    private readonly mostOpen: number,
  ) {
    this.configurations.number({ value: memory.initial, calls: [] });
  }

  after(state: number, access: Access): readonly number[] {
    const known = this.known.get(access) ?? this.known.set(access, new Map()).get(access)!;
    let states = known.get(state);
    if (!states) {
      states = this.step(this.configurations.values[state], access).map((next) =>
        this.configurations.number(next),
      );
      known.set(state, states);
    }
    return states;
  }

  maximal(states: readonly number[]): readonly number[] {
    const { values } = this.configurations;
    const kept = states.filter((state) => {
      poll();
      return !states.some((other) => other !== state && dominates(values[other], values[state]));
    });
    DOMINATED.taken += states.length - kept.length;
    return kept;
  }

  private step(from: Linearization, access: Access): Linearization[] {
    const { kind, phase, processor, value, old } = access;
    if (phase === 'request') {
      const own = from.calls.filter(({ request }) => request.processor === processor);
      return own.length < this.mostOpen ? [opened(from, access)] : [];
    }
    if (phase === 'reply') {
      const at = from.calls.findIndex(({ request }) => isOfKind(access, request));
      if (at < 0 || contradicts(access, from.calls[at].request)) return [];
      const ways = kind === 'read' ? waysToSee(from, at, value) : waysToFinish(from, at);
      return ways.map((way) => closed(way, at));
    }
    if (kind === 'write') return [stored(from, value, true)];
    const wanted = old ?? value;
    if (kind === 'read' && from.value === wanted) return [from];
    const ways = writersOf(from, wanted).map((at) => doneNow(from, at));
    if (kind === 'read') return ways;
    // Writes that come before an atomic operation cannot be put off, even if it could succeed without them.
    return [...(from.value === wanted ? [from] : []), ...ways].map((way) => stored(way, value, false));
  }
}

function keyOf({ value, calls }: Linearization): string {
  let key = `${value}`;
  for (const { request, seen, stage, witnesses } of calls)
    key += ` ${request.event}${stage ? stage[0] + witnesses.join() : `:${seen.join()}`}`;
  return key;
}

/** Whether one configuration can do all that another with the same requests can. Two never dominate each other. */
function dominates(large: Linearization, small: Linearization): boolean {
  if (large.value !== small.value) return false;
  const { calls } = small;
  for (let at = 0; at < calls.length; at++)
    if (large.calls[at].stage !== calls[at].stage && large.calls[at].stage !== 'optional') return false;
  let way = large;
  for (let at = 0; at < calls.length; at++)
    if (calls[at].stage === 'done' && way.calls[at].stage === 'optional') way = doneEarlier(way, at);
  const ours = way.calls;
  return calls.every(
    ({ request, seen, witnesses }, at) =>
      isSubset(seen, ours[at].seen) &&
      witnesses.every((read) => ours[at].witnesses.includes(read) || ours[read].seen.includes(request.value)),
  );
}

/** The positions of the writes of a value that may yet take effect. */
function writersOf({ calls }: Linearization, value: number): number[] {
  return [...calls.keys()].filter((at) => calls[at].request.value === value && calls[at].stage !== 'done');
}

function waysToSee(from: Linearization, read: number, value: number): Linearization[] {
  if (from.calls[read].seen.includes(value)) return [from];
  const writers = writersOf(from, value);
  const hidden = writers.filter((at) => from.calls[at].witnesses.includes(read));
  EARLIER.taken += hidden.length;
  return [...writers.map((at) => doneNow(from, at)), ...hidden.map((at) => doneEarlier(from, at))];
}

function waysToFinish(from: Linearization, write: number): Linearization[] {
  const { stage } = from.calls[write];
  if (stage === 'done') return [from];
  return stage === 'waiting' ? [doneNow(from, write)] : [doneNow(from, write), doneEarlier(from, write)];
}

/** A pending write takes effect at this instant. */
function doneNow({ value, calls }: Linearization, write: number): Linearization {
  return stored({ value, calls: calls.with(write, done(calls[write])) }, calls[write].request.value, true);
}

/** An optional write turns out to have taken its latest chance. */
function doneEarlier({ value, calls }: Linearization, write: number): Linearization {
  const { request, witnesses } = calls[write];
  const shown = calls.map((call, at) => {
    if (at === write) return done(call);
    if (witnesses.includes(at)) return seeing(call, request.value);
    if (call.stage !== 'optional' || call.request.value !== request.value) return call;
    return { ...call, witnesses: call.witnesses.filter((read) => !witnesses.includes(read)) };
  });
  return { value, calls: shown };
}

/** The address takes a value. A blind store, unlike an atomic one, would hide any write that came just before it. */
function stored({ calls }: Linearization, value: number, isBlind: boolean): Linearization {
  const reads = [...calls.keys()].filter((at) => !calls[at].stage);
  const changed = calls.map((call): PendingCall => {
    if (!call.stage) return seeing(call, value);
    if (call.stage === 'done') return call;
    const own = call.request.value;
    if (own === value) return { ...call, stage: 'optional', witnesses: NONE };
    if (!isBlind) return call;
    return { ...call, stage: 'optional', witnesses: reads.filter((at) => !calls[at].seen.includes(own)) };
  });
  return { value, calls: changed };
}

function seeing(read: PendingCall, value: number): PendingCall {
  return read.seen.includes(value) ? read : { ...read, seen: [...read.seen, value].sort((a, b) => a - b) };
}

function done(write: PendingCall): PendingCall {
  return { ...write, stage: 'done', witnesses: NONE };
}

function opened({ value, calls }: Linearization, request: Access): Linearization {
  const at = calls.findLastIndex((call) => portOf(call.request) <= portOf(request)) + 1;
  const call: PendingCall =
    request.kind === 'read'
      ? { request, seen: [value], stage: undefined, witnesses: NONE }
      : { request, seen: NONE, stage: request.value === value ? 'optional' : 'waiting', witnesses: NONE };
  const moved = renumbered(calls, (reads) => reads.map((read) => (read < at ? read : read + 1)));
  return { value, calls: moved.toSpliced(at, 0, call) };
}

function closed({ value, calls }: Linearization, at: number): Linearization {
  const moved = renumbered(calls, (reads) =>
    reads.filter((read) => read !== at).map((read) => (read < at ? read : read - 1)),
  );
  return { value, calls: moved.toSpliced(at, 1) };
}

function renumbered(
  calls: readonly PendingCall[],
  change: (reads: readonly number[]) => number[],
): PendingCall[] {
  return calls.map((call) =>
    call.witnesses.length > 0 ? { ...call, witnesses: change(call.witnesses) } : call,
  );
}
