/** The sets of a specification's states that match a run: a normal form whose subsets can be narrowed by an offer. */
import { TAU } from '../../csp/semantics/events.js';
import { IntList } from '../lts/int-list.js';
import { isSubset, ListIndex } from '../lts/list-index.js';
import type { Lts } from '../lts/lts.js';
import type { SpecState } from '../lts/specification.js';
import { StateIndex } from '../lts/state-index.js';
import { NormalForm } from '../reduce/normalise.js';

/** The offer of an unstable state, or the subset that is empty. */
export const NONE = -1;

/** Numbers what the stable states of some systems offer. */
class OfferIndex {
  private readonly sets = new ListIndex();
  private readonly events = new IntList();

  of(lts: Lts, state: number): number {
    const { events } = this;
    const first = lts.firstOf(state);
    const { pairs } = lts;
    events.length = 0;
    for (let i = first, end = lts.endOf(state); i < end; i += 2) {
      if (pairs[i] === TAU) return NONE;
      events.push(pairs[i]);
    }
    events.sortAsSet();
    return this.sets.add(events.data, events.length);
  }

  eventsOf(offer: number): Int32Array {
    return this.sets.at(offer);
  }
}

export class FinerNormalForm extends NormalForm {
  readonly offers = new OfferIndex();
  private readonly known: SpecState[] = [];
  /** Pairs of a subset and an offer, and what each narrows to, plus two. */
  private readonly asked = new StateIndex(2);
  private readonly answers = new IntList();
  private readonly key = new Int32Array(2);

  override demands(subset: number): SpecState {
    return (this.known[subset] ??= super.demands(subset));
  }

  /** The stable states of a subset that offer nothing outside an offer. */
  within(subset: number, offer: number): number {
    const { key, answers, offers, lts } = this;
    key[0] = subset;
    key[1] = offer;
    const index = this.asked.add(key, 0);
    answers.extendTo(index + 1);
    if (answers.data[index] === 0) {
      const fitting = this.membersOf(subset).filter((state) => {
        const own = offers.of(lts, state);
        return own !== NONE && isSubset(offers.eventsOf(own), offers.eventsOf(offer));
      });
      answers.data[index] = 2 + (fitting.length === 0 ? NONE : this.subsetOf(fitting));
    }
    return answers.data[index] - 2;
  }
}
