/** The reads and writes of a user's protocol, with processors, addresses and values numbered from 0. */
import { eventName, eventNumber } from '../../csp/semantics/events.js';
import { completionsOf } from '../../csp/values/completions.js';
import type { Data } from '../../csp/values/dots.js';
import { ExplicitSet } from '../../csp/values/sets.js';
import { fault, glimpse, show, type Value } from '../../csp/values/value.js';
import { Execution, type Operation } from './execution.js';

export interface Access {
  readonly event: number;
  readonly kind: 'read' | 'write' | 'commit';
  readonly processor: number;
  readonly address: number;
  readonly value: number;
}

const MAX_EVENTS = 100_000;

/** Each event of a channel with its three fields. It is a fault if the channel has another shape. */
export function triplesOf(channel: Data): [Data, Value[]][] {
  const name = glimpse(channel);
  const refusal = (problem: string): unknown =>
    fault(
      'bad-memory-channel',
      `${name} must carry a processor, an address and a value, as in channel ${channel.head.name} : Processor.Address.Value, but ${problem}`,
    );
  if (!channel.head.isChannel) throw refusal('it is not a channel');
  const events = completionsOf(channel);
  if (events.bound === 0) throw refusal('it has no events');
  if (events.bound > MAX_EVENTS)
    throw refusal(
      events.bound === Infinity ? 'one of its fields is infinite' : `it has more than ${MAX_EVENTS} events`,
    );
  const triples = (events.members as Data[]).map((event): [Data, Value[]] => [event, event.after(channel)]);
  const odd = triples.find(([, fields]) => fields.length !== 3);
  if (odd)
    throw refusal(`it carries ${['nothing', 'one field'][odd[1].length] ?? `${odd[1].length} fields`}`);
  return triples;
}

export class MemoryInterface {
  readonly processors: readonly Value[];
  readonly addresses: readonly Value[];
  readonly values: readonly Value[];
  readonly initial: number;
  /** By event. */
  readonly accesses: Map<number, Access>;

  constructor(
    readonly read: Data,
    readonly write: Data,
    initial?: Value,
  ) {
    const triples = [...triplesOf(read), ...triplesOf(write)];
    [this.processors, this.addresses, this.values] = [0, 1, 2].map(
      (i) => ExplicitSet.of(triples.map(([, fields]) => fields[i])).members,
    );
    if (read.startsWith(write) || write.startsWith(read))
      throw fault('bad-memory-channel', 'reads and writes need different channels, as in (R, W)');
    this.initial = initial === undefined ? 0 : this.values.indexOf(initial);
    if (this.initial < 0)
      throw fault(
        'bad-argument',
        `the initial value ${glimpse(initial!)} is not one that ${glimpse(read)} or ${glimpse(write)} carries`,
      );
    this.accesses = new Map(
      [...this.accessesOf(read, 'read'), ...this.accessesOf(write, 'write')].map((access) => [
        access.event,
        access,
      ]),
    );
  }

  /** The events of a channel whose fields are all among those of the reads and writes. */
  accessesOf(channel: Data, kind: Access['kind']): Access[] {
    const [processors, addresses, values] = [this.processors, this.addresses, this.values].map(
      (list) => new Map(list.map((each, i) => [each, i])),
    );
    return triplesOf(channel).flatMap(([event, fields]) => {
      const processor = processors.get(fields[0]);
      const address = addresses.get(fields[1]);
      const value = values.get(fields[2]);
      return processor === undefined || address === undefined || value === undefined
        ? []
        : [{ event: eventNumber(event), kind, processor, address, value }];
    });
  }

  /** The reads and writes among some events. */
  executionOf(events: readonly number[]): Execution {
    const accesses = events.flatMap((event) => this.accesses.get(event) ?? []);
    const operations = accesses.map(({ event, kind, processor, address, value }, index) => ({
      index,
      kind: kind as Operation['kind'],
      processor: show(this.processors[processor]),
      address: show(this.addresses[address]),
      value: show(this.values[value]),
      text: eventName(event),
    }));
    return new Execution(operations, show(this.values[this.initial]));
  }
}
