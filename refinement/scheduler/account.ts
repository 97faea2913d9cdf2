/** The tree of methods that a check has tried, with what each has cost and how far it has got. */
import type { Statistics, Task } from './task.js';

/** What a search shows of itself while it runs. */
export interface Gauge {
  readonly statistics: Statistics;
  /** Roughly the memory that closing the search would free. */
  readonly bytes: number;
}

export class Account {
  readonly children = new Map<string, Account>();
  /** The method's work and time, with those of its children. */
  work = 0;
  seconds = 0;
  /** How far the method has got, as a phrase, where its states alone would not tell. */
  progress?: string;
  private readonly gauges = new Set<Gauge>();
  /** The largest of the method's searches that have ended. */
  private ended?: Statistics;

  /** The name is a phrase that can follow "Tried". */
  constructor(readonly name: string) {}

  /** The account of a method beneath this one. A method that is tried again and again keeps one account. */
  child(name: string): Account {
    if (!this.children.has(name)) this.children.set(name, new Account(name));
    return this.children.get(name)!;
  }

  /** Whether the method is one engine's search. */
  get isSearch(): boolean {
    return this.ended !== undefined || this.gauges.size > 0;
  }

  /** The largest search of this method itself that is running. */
  get running(): Statistics | undefined {
    return Array.from(this.gauges, ({ statistics }): Statistics | undefined => statistics).reduce(
      larger,
      undefined,
    );
  }

  /** The largest search of this method or of one beneath it, running or ended. */
  get furthest(): Statistics | undefined {
    return [
      this.ended,
      this.running,
      ...Array.from(this.children.values(), ({ furthest }) => furthest),
    ].reduce(larger);
  }

  /** The memory that the running searches of this method and of those beneath it hold. */
  get bytes(): number {
    return [...this.gauges, ...this.children.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Shows a search until the function that this answers is called. After that it holds on to no table. */
  show(gauge: Gauge): () => void {
    this.gauges.add(gauge);
    return () => {
      this.ended = larger(this.ended, gauge.statistics);
      this.gauges.delete(gauge);
    };
  }
}

function larger(a: Statistics | undefined, b: Statistics | undefined): Statistics | undefined {
  return a && (!b || a.states >= b.states) ? a : b;
}

let current = new Account('');

/** The account of the method that is running. */
export function currentAccount(): Account {
  return current;
}

export function chargedTo<T>(account: Account, work: () => T): T {
  const outer = current;
  current = account;
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** Runs a search, and shows its figures in the account of the running method. */
export function* gauged<T>(gauge: Gauge, search: Task<T>): Task<T> {
  const hide = current.show(gauge);
  try {
    return yield* search;
  } finally {
    hide();
  }
}

/** The figures of a search that needs no engine, which it keeps up to date itself. */
export class Counts implements Gauge {
  states = 0;
  transitions = 0;
  depth = 0;
  readonly bytes = 0;

  get statistics(): Statistics {
    const { states, transitions, depth } = this;
    return { engine: 'explicit', states, transitions, depth };
  }
}
