/** Finds the prefixes that are taken by going through the states one by one, breadth first and with no reduction. */
import { ROW_COST } from '../../csp/base/allowance.js';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { initialsOf } from '../../csp/semantics/initials.js';
import { Process } from '../../csp/semantics/process.js';
import type { Budget } from '../lts/budget/budget.js';
import type { Outcome } from '../lts/question.js';
import { ProcessLts } from '../network/process-lts.js';
import type { Offer } from '../network/rules.js';
import { Shape, type Slot } from '../network/slot.js';
import type { Rival } from '../strategy/race.js';
import { Readiness } from './readiness.js';
import type { Tally } from './tally.js';

const STATES_AT_A_TIME = 16;
/** What a transition costs here, in the units of `allowance.ts`. */
const TRANSITION_COST = 8;

/** An event of one state of a component, with the wanted prefixes that make it. */
interface Watch {
  readonly offer: Offer;
  readonly keys: readonly string[];
}

export class Walk implements Rival {
  /** It cannot go on without memory, and the symbolic engine could not take over an evaluator that was stopped. */
  readonly isHalted = false;
  /** The first that a run has met. What lies beyond it is unknown. */
  fault?: ScriptError;
  private readonly lts: ProcessLts;
  private readonly readiness: Readiness;
  /** By slot, and then by value. */
  private readonly watches: (readonly Watch[])[][] = [];
  private next = 0;
  private transitions = 0;

  constructor(
    process: Process,
    private readonly tally: Tally,
    private readonly budget: Budget,
  ) {
    this.lts = new ProcessLts(process);
    this.readiness = new Readiness(this.lts.network.rules);
  }

  get ownWork(): number {
    return TRANSITION_COST * (this.next + this.transitions) + ROW_COST * this.lts.terms;
  }

  advance(): Outcome | undefined {
    const { lts, budget } = this;
    for (const end = this.next + STATES_AT_A_TIME; this.next < Math.min(end, lts.size); this.next++) {
      budget.requireStates(this.next + 1);
      try {
        this.transitions += lts.pass(this.next);
        this.inspect(lts.vectorAt(this.next));
      } catch (error) {
        if (!(error instanceof ScriptError)) throw error;
        this.fault ??= error;
      }
    }
    if (budget.engine === 'explicit')
      Object.assign(budget, { states: lts.size, transitions: this.transitions });
    return this.next === lts.size ? { performed: new Set() } : undefined;
  }

  close(): void {}

  private inspect(vector: readonly number[]): void {
    const { tally, readiness } = this;
    const slots = this.lts.network.tables.fields as Slot[];
    const isWanted = ({ keys }: Watch): boolean => keys.some((key) => tally.wants(key));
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

  private watchesOf(slot: Slot, vector: readonly number[]): Watch[] {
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
