import { poll } from '../../csp/base/interrupts.js';
import { TAU } from '../../csp/semantics/events.js';
import { IntSet } from '../lts/grouping.js';
import { IntList } from '../lts/int-list.js';
import { ListIndex } from '../lts/list-index.js';
import type { Lts } from '../lts/lts.js';

const UNKNOWN = 0;
const UNSTABLE = -1;

/** Numbers what the stable states of a system offer, and finds the least offers among some states. */
export class Acceptances {
  /** After `findLeast`, the first state with each least offer, from the shortest offer to the longest. */
  readonly holders = new IntList();
  private readonly sets = new ListIndex();
  /** For each state, the number of its set plus one. */
  private readonly numbers = new IntList();
  private readonly events = new IntList();
  private readonly seen = new IntSet();
  private readonly candidates: number[] = [];
  private readonly byLength = (a: number, b: number): number => this.lengthOf(a) - this.lengthOf(b);

  constructor(private readonly lts: Lts) {}

  findLeast(states: Int32Array, first: number, end: number): void {
    const { seen, candidates, holders, sets } = this;
    seen.clear();
    holders.length = 0;
    for (let m = first; m < end; m++) {
      const set = this.setOf(states[m]);
      if (set < 0 || seen.has(set)) continue;
      seen.add(set);
      holders.push(states[m]);
    }
    if (holders.length < 2) return;
    candidates.length = 0;
    for (let i = 0; i < holders.length; i++) candidates.push(holders.data[i]);
    holders.length = 0;
    for (const state of candidates.sort(this.byLength)) {
      poll();
      const set = this.setOf(state);
      let i = 0;
      while (i < holders.length && !sets.isWithin(this.setOf(holders.data[i]), set)) i++;
      if (i === holders.length) holders.push(state);
    }
  }

  /** Adds the count of the least offers, and then each as a length and events. */
  write(into: IntList): void {
    const { holders } = this;
    const { items, starts } = this.sets;
    into.push(holders.length);
    for (let h = 0; h < holders.length; h++) {
      const set = this.setOf(holders.data[h]);
      into.push(starts.data[set + 1] - starts.data[set]);
      for (let i = starts.data[set]; i < starts.data[set + 1]; i++) into.push(items.data[i]);
    }
  }

  private lengthOf(state: number): number {
    const set = this.setOf(state);
    return this.sets.starts.data[set + 1] - this.sets.starts.data[set];
  }

  /** The number of the set that a state offers. It is negative for an unstable state. */
  private setOf(state: number): number {
    const { numbers } = this;
    if (state >= numbers.length) numbers.extendTo(state + 1);
    if (numbers.data[state] === UNKNOWN) numbers.data[state] = this.number(state);
    return numbers.data[state] - 1;
  }

  private number(state: number): number {
    const { lts, events } = this;
    const first = lts.firstOf(state);
    const { pairs } = lts;
    events.length = 0;
    for (let i = first, end = lts.endOf(state); i < end; i += 2) {
      if (pairs[i] === TAU) return UNSTABLE;
      events.push(pairs[i]);
    }
    events.sortAsSet();
    return this.sets.add(events.data, events.length) + 1;
  }
}
