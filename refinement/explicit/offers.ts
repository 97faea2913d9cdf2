/** A worker has no evaluator, so it sums up what the states of a ply offer, for the coordinator to judge. */
import { FIRST_VISIBLE } from '../../csp/semantics/events.js';
import { IntList } from '../lts/int-list.js';
import { ListIndex } from '../lts/list-index.js';
import { compareStates } from '../lts/state-index.js';
import type { Stepper } from '../network/stepper.js';

/** The distinct sets of events that some states offer. */
export interface OfferReport {
  /** Set i runs from starts[i] to starts[i + 1], in ascending order. */
  readonly events: Int32Array;
  readonly starts: Int32Array;
  /** For each set, the least state that offers it. */
  readonly states: Int32Array;
}

const MOST_INSERTED = 24;

export class Offers {
  private readonly sets = new ListIndex();
  private readonly states = new IntList();
  private buffer = new Int32Array(64);

  /** An event is left out of the sets if its entry in `ignored` is 1. */
  constructor(private readonly ignored: Uint8Array) {}

  /** Notes a state whose successors are the stepper's from `first` on. */
  add({ events, count, words }: Stepper, first: number, states: Int32Array, at: number): void {
    if (count - first > this.buffer.length) this.buffer = new Int32Array(2 * (count - first));
    const { buffer, ignored, sets } = this;
    let length = 0;
    for (let i = first; i < count; i++) {
      const event = events[i];
      if (event >= FIRST_VISIBLE && (event >= ignored.length || ignored[event] === 0))
        buffer[length++] = event;
    }
    const to = words * sets.add(buffer, sortDistinct(buffer, length));
    if (to === this.states.length) this.states.reserve(words);
    else if (compareStates(this.states.data, to, states, at, words) <= 0) return;
    for (let w = 0; w < words; w++) this.states.data[to + w] = states[at + w];
  }

  report(): OfferReport {
    const { items, starts } = this.sets;
    return {
      events: items.view().slice(),
      starts: starts.view().slice(),
      states: this.states.view().slice(),
    };
  }
}

/** Sorts the first items in place, drops repeats, and answers how many are left. */
function sortDistinct(items: Int32Array, length: number): number {
  if (length > MOST_INSERTED) items.subarray(0, length).sort();
  let kept = 0;
  for (let i = 0; i < length; i++) {
    const item = items[i];
    let place = kept;
    while (place > 0 && items[place - 1] > item) place--;
    if (place > 0 && items[place - 1] === item) continue;
    for (let j = kept++; j > place; j--) items[j] = items[j - 1];
    items[place] = item;
  }
  return kept;
}
