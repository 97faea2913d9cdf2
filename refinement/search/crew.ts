/** The members of a search, as the leader sees them: it gives an order, and all carry it out together. */
import { Halt } from './budget.js';
import { SOLO, type Link } from './link.js';
import { Partition, least, type Witness } from './partition.js';

type Order = Exclude<keyof Partition, 'link' | 'halt'>;
type Answer<K extends Order> = ReturnType<Partition[K]>;

interface Report<T> {
  readonly answer: T;
  readonly halt?: string;
}

function obey<K extends Order>(partition: Partition, order: K, args: unknown[]): Report<Answer<K>>[] {
  const answer = (partition[order] as (...args: unknown[]) => Answer<K>)(...args);
  return partition.link.gather({ answer, halt: partition.halt });
}

/** The whole life of every member but the leader. It ends when the leader shares nothing. */
export function serve(link: Link, look?: () => void): void {
  const partition = new Partition(link, look);
  for (let next; (next = link.share<[Order, unknown[]] | null>());) obey(partition, ...next);
}

export class Crew {
  private readonly own: Partition;

  constructor(look: (states: number, transitions: number) => void) {
    this.own = new Partition(SOLO, look);
  }

  get size(): number {
    return this.own.link.size;
  }

  /** Why some member has had to stop, as of the last order. */
  halt?: Halt;

  all<K extends Order>(order: K, ...args: Parameters<Partition[K]>): Answer<K>[] {
    this.own.link.share([order, args]);
    const reports = obey(this.own, order, args);
    const reason = reports.find(({ halt }) => halt !== undefined)?.halt;
    this.halt = reason === undefined ? undefined : new Halt(reason);
    return reports.map(({ answer }) => answer);
  }

  /** Takes on more members, who start with nothing. */
  enlarge(link: Link, ...args: Parameters<Partition['begin']>): void {
    link.share(['begin', args]);
    link.gather(undefined);
    this.own.link = link;
  }
}

export function leastOf(witnesses: (Witness | undefined)[]): Witness | undefined {
  return witnesses.reduce((best, next) =>
    next ? least(best, next.state, 0, next.state.length, next.tag) : best,
  );
}
