/** The events through which a user's protocol is used, with processors, addresses and values numbered from 0. */

import { CHANNEL_SHAPES, type ChannelRole, demandOn } from '../../csp/base/memory-channels.js';
import { eventNumber } from '../../csp/semantics/events.js';
import { completionsOf } from '../../csp/values/completions.js';
import { Data } from '../../csp/values/dots.js';
import { ExplicitSet } from '../../csp/values/sets.js';
import { fault, glimpse, type Value } from '../../csp/values/value.js';

export interface Access {
  readonly event: number;
  readonly kind: 'read' | 'write' | 'commit' | 'atomic' | 'fence';
  /** Which half of an operation the event is. It is absent if the operation is one event. */
  readonly phase?: 'request' | 'reply';
  readonly processor: number;
  /** The address, or -1 if the event has none. */
  readonly address: number;
  /** The value, or -1 if the event has none. That of an atomic operation is the one that it writes. */
  readonly value: number;
  readonly old?: number;
}

/** One channel, or those of a request and its reply. */
export type Port = Data | readonly [request: Data, reply: Data];

export interface MoreChannels {
  readonly atomic?: Data;
  readonly fence?: Data;
}

const MAX_EVENTS = 100_000;

/** Each event of a channel with its fields. It is a fault if the channel has the wrong shape for its role. */
export function fieldsOf(channel: Data, role: ChannelRole): [Data, Value[]][] {
  const refusal = (problem: string): unknown =>
    fault('bad-memory-channel', `${demandOn(glimpse(channel), role)}, but ${problem}`);
  if (!channel.head.isChannel) throw refusal('it is not a channel');
  const events = completionsOf(channel);
  if (events.bound === 0) throw refusal('it has no events');
  if (events.bound > MAX_EVENTS)
    throw refusal(
      events.bound === Infinity ? 'one of its fields is infinite' : `it has more than ${MAX_EVENTS} events`,
    );
  const all = (events.members as Data[]).map((event): [Data, Value[]] => [event, event.after(channel)]);
  const odd = all.find(([, fields]) => !CHANNEL_SHAPES[role].some(({ length }) => length === fields.length));
  if (odd)
    throw refusal(`it carries ${['nothing', 'one field'][odd[1].length] ?? `${odd[1].length} fields`}`);
  return all;
}

export function overlap(a: Data, b: Data): boolean {
  return a.startsWith(b) || b.startsWith(a);
}

export class MemoryInterface {
  readonly processors: readonly Value[];
  readonly addresses: readonly Value[];
  readonly values: readonly Value[];
  readonly initial: number;
  readonly channels = new Map<ChannelRole, Data>();
  /** The channels that carry the values of reads and of writes. */
  readonly read: Data;
  readonly write: Data;
  /** The access that each event stands for. */
  readonly accesses: Map<number, Access>;

  constructor(read: Port, write: Port, initial?: Value, { atomic, fence }: MoreChannels = {}) {
    const { channels } = this;
    for (const [kind, port] of [
      ['read', read],
      ['write', write],
    ] as const) {
      if (port instanceof Data) channels.set(kind, port);
      else channels.set(`${kind} request`, port[0]).set(`${kind} reply`, port[1]);
    }
    if (atomic) channels.set('atomic', atomic);
    if (fence) channels.set('fence', fence);
    this.read = channels.get('read') ?? channels.get('read reply')!;
    this.write = channels.get('write') ?? channels.get('write request')!;

    const carried = [...channels].flatMap(([role, channel]) =>
      fieldsOf(channel, role).map(([, fields]) => fields),
    );
    [this.processors, this.addresses, this.values] = [
      [0, 1],
      [1, 2],
      [2, 4],
    ].map(([from, to]) => ExplicitSet.of(carried.flatMap((fields) => fields.slice(from, to))).members);
    const named = [...channels.values()];
    const twice = named.find((channel, i) => named.slice(0, i).some((other) => overlap(channel, other)));
    if (twice)
      throw fault(
        'bad-memory-channel',
        `${glimpse(twice)} is given two roles, but each needs a channel of its own, as in (R, W)`,
      );
    this.initial = initial === undefined ? 0 : this.values.indexOf(initial);
    if (this.initial < 0)
      throw fault(
        'bad-argument',
        `the initial value ${glimpse(initial!)} is not one that ${glimpse(this.read)} or ${glimpse(this.write)} carries`,
      );
    this.accesses = new Map(
      [...channels]
        .flatMap(([role, channel]) => this.accessesOf(channel, role))
        .map((access) => [access.event, access]),
    );
  }

  get hasRequests(): boolean {
    return this.channels.has('read request') || this.channels.has('write request');
  }

  /** The events of a channel whose fields are all among those of the memory. */
  accessesOf(channel: Data, role: ChannelRole): Access[] {
    const numbers = [this.processors, this.addresses, this.values, this.values].map(
      (list) => new Map(list.map((each, i) => [each, i])),
    );
    const [kind, phase] = role.split(' ') as [Access['kind'], Access['phase']];
    return fieldsOf(channel, role).flatMap(([data, fields]) => {
      const [processor, address = -1, ...values] = fields.map((field, i) => numbers[i].get(field) ?? NaN);
      if ([processor, address, ...values].includes(NaN)) return [];
      const old = kind === 'atomic' ? values[0] : undefined;
      return [{ event: eventNumber(data), kind, phase, processor, address, value: values.at(-1) ?? -1, old }];
    });
  }

  /** The accesses among some events. */
  accessesAmong(events: readonly number[]): Access[] {
    return events.flatMap((event) => this.accesses.get(event) ?? []);
  }
}

/** Whether an access puts a value in memory, or asks to. */
export function isStore({ kind, phase }: Access): boolean {
  return kind === 'atomic' || (kind === 'write' && phase !== 'reply');
}

/** Whether a reply can answer a request. It answers the oldest open one of its processor for which this holds. */
export function isOfKind(reply: Access, request: Access): boolean {
  return (
    request.kind === reply.kind && request.processor === reply.processor && request.address === reply.address
  );
}

/** Whether a reply to a write gives another value than its request. It may repeat the value, or give none. */
export function contradicts(reply: Access, request: Access): boolean {
  return reply.kind === 'write' && reply.value >= 0 && reply.value !== request.value;
}
