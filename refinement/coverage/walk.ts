/** Finds the prefixes that are taken by going through the states one by one, breadth first and with no reduction. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { charge, uninterrupted } from '../../csp/base/interrupts.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import { Process } from '../../csp/semantics/process.js';
import type { Budget } from '../budget/budget.js';
import { ProcessLts } from '../network/process-lts.js';
import { type Offer, Shape, type Slot } from '../network/slot.js';
import { Counts, gauged } from '../scheduler/account.js';
import type { Task } from '../scheduler/task.js';
import { stepping } from '../scheduler/turn.js';
import { COSTS } from '../scheduler/weights.js';
import { Readiness } from './readiness.js';
import type { Tally } from './tally.js';

/** How an exploration for coverage has ended. */
export interface WalkEnding {
  /** The first fault that a run has met. What lies beyond it is unknown. */
  readonly fault?: ScriptError;
}

/** An event of one state of a component, with the wanted prefixes that make it. */
interface WatchedOffer {
  readonly offer: Offer;
  readonly keys: readonly string[];
}

export class Walk {
  private fault?: ScriptError;
  private readonly counts = new Counts();
  private readonly lts: ProcessLts;
  private readonly readiness: Readiness;
  /** The offers that are watched, by slot and then by value. */
  private readonly watches: (readonly WatchedOffer[])[][] = [];
  private next = 0;

  constructor(
    process: Process,
    private readonly tally: Tally,
    private readonly budget: Budget,
  ) {
    this.lts = new ProcessLts(process);
    this.readiness = new Readiness(this.lts.network.rules);
  }

  run(): Task<WalkEnding> {
    return gauged(
      this.counts,
      stepping(() => this.step()),
    );
  }

  private step(): WalkEnding | undefined {
    const { lts, counts } = this;
    if (this.next === lts.size || this.tally.isComplete) return { fault: this.fault };
    this.budget.requireStates(this.next + 1);
    try {
      const transitions = lts.pass(this.next);
      uninterrupted(() => this.inspect(lts.vectorAt(this.next)));
      charge(COSTS.listed * transitions);
      counts.transitions += transitions;
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      this.fault ??= error;
    }
    this.next++;
    counts.states = lts.size;
    return undefined;
  }

  private inspect(vector: readonly number[]): void {
    const { tally, readiness } = this;
    const slots = this.lts.network.tables.fields as Slot[];
    const isWanted = ({ keys }: WatchedOffer): boolean => keys.some((key) => tally.wants(key));
    readiness.enter(vector);
    for (let i = 0; i < vector.length; i++) {
      const known = (this.watches[i] ??= []);
      const watches = (known[vector[i]] ??= this.watchesOf(slots[i], vector));
      if (watches.length === 0) continue;
      for (const watch of watches)
        if (isWanted(watch) && readiness.fires(watch.offer)) tally.take(watch.keys);
      if (!watches.every(isWanted)) known[vector[i]] = watches.filter(isWanted);
    }
  }

  private watchesOf(slot: Slot, vector: readonly number[]): WatchedOffer[] {
    const content = slot.contents[vector[slot.index]];
    // Of a shape's events, only those of a waiting interrupt come from no slot below it.
    const state = content instanceof Shape ? content.operator.waiting?.() : content;
    if (!(state instanceof Process)) return [];
    return Array.from(initialsOf(state), (event) => ({
      offer: slot.offer(event),
      keys: this.tally.behind(state, event),
    })).filter(({ keys }) => keys.length > 0);
  }
}
