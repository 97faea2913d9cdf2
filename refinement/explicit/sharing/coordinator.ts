/** The workers of a search, as the coordinator sees them: it gives a command, and all carry it out together. */
import { Halt } from '../../lts/budget/halt.js';
import { Partition, least, type TaggedState } from '../partition.js';
import { SOLO, type Transport } from './transport.js';

type Command = Exclude<keyof Partition, 'transport' | 'halt'>;
type Answer<K extends Command> = ReturnType<Partition[K]>;

interface Report<T> {
  readonly answer: T;
  readonly halt?: string;
}

function execute<K extends Command>(partition: Partition, command: K, args: unknown[]): Report<Answer<K>>[] {
  const answer = (partition[command] as (...args: unknown[]) => Answer<K>)(...args);
  return partition.transport.gather({ answer, halt: partition.halt });
}

/** The whole life of every worker but the coordinator. It ends when the coordinator shares nothing. */
export function serve(transport: Transport, look?: () => void): void {
  const partition = new Partition(transport, look);
  for (let next; (next = transport.share<[Command, unknown[]] | null>());) execute(partition, ...next);
}

export class Coordinator {
  private readonly own: Partition;

  constructor(look: (states: number, transitions: number) => void) {
    this.own = new Partition(SOLO, look);
  }

  get size(): number {
    return this.own.transport.size;
  }

  /** Why some worker has had to stop, as of the last command. */
  halt?: Halt;

  all<K extends Command>(command: K, ...args: Parameters<Partition[K]>): Answer<K>[] {
    this.own.transport.share([command, args]);
    const reports = execute(this.own, command, args);
    const reason = reports.find(({ halt }) => halt !== undefined)?.halt;
    this.halt = reason === undefined ? undefined : new Halt(reason);
    return reports.map(({ answer }) => answer);
  }

  /** Takes on more workers, who start with nothing. */
  enlarge(transport: Transport, ...args: Parameters<Partition['begin']>): void {
    transport.share(['begin', args]);
    transport.gather(undefined);
    this.own.transport = transport;
  }
}

export function leastOf(candidates: (TaggedState | undefined)[]): TaggedState | undefined {
  return candidates.reduce((best, next) =>
    next ? least(best, next.state, 0, next.state.length, next.tag) : best,
  );
}
