/** The workers of a search, as the coordinator sees them: it gives a command, and all carry it out together. */
import { Halt } from '../../budget/halt.js';
import { Partition, least, type PlyReport, type TaggedState } from '../partition.js';
import { SOLO, type Transport } from './transport.js';

type PartitionCommand = Exclude<keyof Partition, 'transport' | 'halt' | 'specialisedFor'>;

interface CommandReport<T> {
  readonly answer: T;
  readonly halt: Partition['halt'];
}

/** A command for the workers. Several searches may be suspended at once, so it names the search that it is for. */
type SearchCommand = [search: number, command: PartitionCommand, args: unknown[]];

function execute(partition: Partition, [search, command, args]: SearchCommand): CommandReport<unknown>[] {
  const answer = (partition[command] as (...args: unknown[]) => unknown)(...args);
  if (command === 'end') partition.transport.forget?.(search);
  return partition.transport.gather({ answer, halt: partition.halt });
}

/** The whole life of every worker but the coordinator. It ends when the coordinator shares nothing. */
export function serve(transport: Transport, look?: () => void): void {
  const partitions = new Map<number, Partition>();
  for (let next; (next = transport.share<SearchCommand | null>());) {
    const [search, command] = next;
    if (!partitions.has(search)) partitions.set(search, new Partition(transport, look));
    execute(partitions.get(search)!, next);
    if (command === 'end') partitions.delete(search);
  }
}

let searches = 0;

export class Coordinator {
  /** Why some worker has had to stop, as of the last command. */
  halt?: Halt;
  private readonly search = ++searches;
  /** The coordinator's own share of the search. */
  readonly own: Partition;

  constructor(look: (states: number, transitions: number) => void) {
    this.own = new Partition(SOLO, look);
  }

  get size(): number {
    return this.own.transport.size;
  }

  all<K extends PartitionCommand>(command: K, ...args: Parameters<Partition[K]>): ReturnType<Partition[K]>[] {
    const { own } = this;
    // A narrow search gives a command or two for each state, and alone it needs no messages.
    if (own.transport === SOLO) {
      const answer = (own[command] as (...args: unknown[]) => ReturnType<Partition[K]>)(...args);
      this.halt = own.halt && new Halt(own.halt.reason, own.halt.limit);
      return [answer];
    }
    const instruction: SearchCommand = [this.search, command, args];
    this.own.transport.share(instruction, this.search);
    const reports = execute(this.own, instruction);
    const halt = reports.find((report) => report.halt)?.halt;
    this.halt = halt && new Halt(halt.reason, halt.limit);
    return reports.map(({ answer }) => answer as ReturnType<Partition[K]>);
  }

  /** Takes on more workers, who start with nothing. */
  enlarge(transport: Transport, ...args: Parameters<Partition['begin']>): void {
    transport.share<SearchCommand>([this.search, 'begin', args], this.search);
    transport.gather(undefined);
    this.own.transport = transport;
  }
}

export function leastOf(candidates: (TaggedState | undefined)[]): TaggedState | undefined {
  return candidates.reduce((best, next) =>
    next ? least(best, next.state, 0, next.state.length, next.tag) : best,
  );
}

/** The workers' reports on a ply as one, but for their offers. */
export function merged(reports: PlyReport[]): PlyReport {
  const total = (name: 'states' | 'transitions'): number =>
    reports.reduce((sum, report) => sum + report[name], 0);
  return {
    states: total('states'),
    transitions: total('transitions'),
    missing: [...new Set(reports.flatMap(({ missing }) => missing))],
    fault: leastOf(reports.map(({ fault }) => fault)),
    overflowed: reports.some(({ overflowed }) => overflowed),
    events: reports.flatMap(({ events }) => events),
  };
}
