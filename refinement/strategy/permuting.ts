/** Decides which sets of identities a search permutes, and what to try next when one turns out not to be symmetric. */
import { path, threshold } from '../../csp/base/tuning.js';
import { show } from '../../csp/values/value.js';
import type { Question } from '../lts/question.js';
import {
  type Asymmetry,
  groupOrder,
  type IdentitySet,
  type DeclaredPlace,
  Placement,
} from '../symmetry/identities.js';

/** The sets that a check would have its searches permute. */
export interface SymmetryRequest {
  readonly sets: readonly IdentitySet[];
  /** A set that was `found` is split where it is not symmetric. One that is `unasked` waits until a search is large. */
  readonly origin: 'listed' | 'found' | 'unasked';
  /** Hears that a set is not symmetric, and why. */
  reject?(set: IdentitySet, cause: Asymmetry, message: string): void;
}

/** How many guesses are made at the fields that hold the members of a set of integers. */
const MOST_GUESSES = 12;
const FIRST_TRY = threshold('symmetry: states before it is tried unasked', 20_000, [1, 5]);
/** A smaller group would not repay the cost of choosing representatives. */
const LEAST_ORDER = threshold('symmetry: least group that is tried unasked', 6, [2]);

const GUESSED_AGAIN = path('symmetry: another guess at the fields');
const SPLIT = path('symmetry: a set split');
const DROPPED = path('symmetry: a set dropped');

/** The guesses for one set. */
interface Guesses {
  placement: Placement;
  readonly queue: Set<DeclaredPlace>[];
  made: number;
  /** The failure that came latest in its search, which is the likeliest to be the script's own. */
  furthest?: { readonly cause: Asymmetry; readonly states: number };
}

export class Permuting {
  private guesses: Guesses[];
  private isStarted: boolean;

  constructor(
    { isStandIn }: Question,
    private readonly request: SymmetryRequest | undefined,
    private readonly note?: (text: string) => void,
  ) {
    this.guesses = isStandIn || !request ? [] : this.firstGuesses(request.sets);
    this.isStarted = request?.origin !== 'unasked';
  }

  /** What the next search is to permute, if anything. */
  get placements(): Placement[] | undefined {
    return this.isStarted && this.isWorthwhile ? this.guesses.map(({ placement }) => placement) : undefined;
  }

  private get isWorthwhile(): boolean {
    const order = groupOrder(this.guesses.map(({ placement }) => placement.set.members.length));
    return order >= (this.request?.origin === 'unasked' ? LEAST_ORDER.value : 2);
  }

  /** Hears the number of states after each ply. Once it answers true, the next search must use `placements`. */
  isDue(states: number): boolean {
    return !this.isStarted && states >= FIRST_TRY.value && this.isWorthwhile && (this.isStarted = true);
  }

  /** Hears that a search with so many states has met an asymmetry. */
  retreat(cause: Asymmetry, states: number): void {
    const { swap, difference } = cause;
    if (!swap) {
      this.guesses = [];
      if (difference && this.request!.origin !== 'unasked')
        this.note?.(`No symmetry is used, since ${difference}.`);
      return;
    }
    const guesses = this.guesses.find(({ placement }) => placement === swap.placement)!;
    if (!guesses.furthest || states > guesses.furthest.states) guesses.furthest = { cause, states };
    if (this.guessAgain(guesses)) return;
    this.guesses = this.guesses.filter((each) => each !== guesses);
    const { set } = swap.placement;
    if (this.request!.origin === 'found') {
      SPLIT.taken++;
      const halves = [set.members.slice(0, swap.position + 1), set.members.slice(swap.position + 1)];
      this.guesses.push(...this.firstGuesses(halves.map((members) => ({ ...set, members }))));
      return;
    }
    DROPPED.taken++;
    const { cause: worst } = guesses.furthest;
    const pair = `${show(worst.swap!.left)} and ${show(worst.swap!.right)}`;
    this.request!.reject?.(
      set,
      worst,
      `${set.name} is not permuted, since the script tells ${pair} apart: ${worst.difference}`,
    );
  }

  private firstGuesses(sets: readonly IdentitySet[]): Guesses[] {
    return sets
      .filter(({ members }) => members.length > 1)
      .map((set) => ({ placement: new Placement(set, this.request!.sets), queue: [], made: 1 }));
  }

  /** Moves on to the guess that reverses the fewest doubtful places, those that are written alike first. */
  private guessAgain(guesses: Guesses): boolean {
    const { set, reversed, doubtful } = guesses.placement;
    const sets = [...doubtful.keys()];
    const texts = sets.map((each) => each.describe());
    const places = [
      ...new Set(texts),
      ...sets.filter((_, i) => texts.indexOf(texts[i]) !== texts.lastIndexOf(texts[i])),
    ];
    const last = places.findLastIndex((place) => reversed.has(place));
    for (const place of places.slice(last + 1)) guesses.queue.push(new Set(reversed).add(place));
    for (let next; guesses.made < MOST_GUESSES && (next = guesses.queue.shift());) {
      const isReversed = (each: DeclaredPlace, i: number): boolean => next.has(each) || next.has(texts[i]);
      const wasReversed = (each: DeclaredPlace, i: number): boolean =>
        reversed.has(each) || reversed.has(texts[i]);
      // A guess that leaves every field alone always holds, and gains nothing.
      if (
        !set.isUsedByName &&
        sets.every((each, i) => doubtful.get(each) === (isReversed(each, i) !== wasReversed(each, i)))
      )
        continue;
      GUESSED_AGAIN.taken++;
      guesses.made++;
      guesses.placement = new Placement(set, this.request!.sets, next);
      return true;
    }
    return false;
  }
}
