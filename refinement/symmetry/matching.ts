/**
 * Finds the image of each state of each automaton under each swap, and checks it. A *match* claims that one state behaves as
 * another does with its events swapped. To check it is to compare the two rows, which makes matches of their targets. So the
 * matches form a bisimulation, as far as the search needs one, and no term is ever rebuilt.
 */
import { spend } from '../../csp/base/interrupts.js';
import { path, threshold } from '../../csp/base/tuning.js';
import { eventName, TAU } from '../../csp/semantics/events.js';
import { Shape, type Slot } from '../network/slot.js';
import type { Field } from '../network/tables.js';
import { COSTS } from '../scheduler/weights.js';
import { type Automaton, Fingerprints, type AutomatonRow, type State } from './automata.js';
import { Asymmetry, NO_EVENT, type Swap } from './identities.js';

/** Limits on looking ahead to tell which of several targets is the image of which: in steps, and in hashes. */
const DEEPEST = 40;
const MOST_HASHES = 5000;
const MOST_BEYOND = threshold('symmetry: matches beyond the search', 5000, [0]);
const LONGEST_TRACE_SHOWN = 8;

const GUESSED = path('symmetry: a choice between targets');
const SEVERAL = path('symmetry: a state with several images');

interface StateMatch {
  readonly swap: number;
  readonly automaton: number;
  readonly value: number;
  readonly image: number;
  /** The match whose rows led to this one, and by which event. */
  readonly parent?: StateMatch;
  readonly event: number;
  /** How many parents it has. */
  readonly depth: number;
  isChecked: boolean;
}

/** What is known of one value of one automaton. */
interface MatchedValue {
  /** By swap, the first image that was found. */
  readonly images: number[];
  /** The matches that wait until the value is needed. Absent once it is. */
  waiting?: StateMatch[];
}

export class Matching {
  /** The values that have been given images since this was last emptied, as pairs of an automaton and a value. */
  readonly fresh: number[] = [];
  /** The automaton of each field that has one. */
  readonly indices: ReadonlyMap<number, number>;
  private readonly entries: MatchedValue[][];
  /** The matches that `images` does not show. */
  private readonly further = new Set<string>();
  private readonly queue: StateMatch[] = [];
  private next = 0;
  /** How many more matches beyond the horizon may be checked. */
  private allowance = MOST_BEYOND.value;
  private readonly prints = new Map<number, Fingerprints>();

  constructor(
    private readonly fields: readonly Field[],
    private readonly automata: readonly Automaton[],
    private readonly swaps: readonly Swap[],
    private readonly counterparts: readonly (readonly number[])[],
  ) {
    this.entries = automata.map(() => []);
    this.indices = new Map(automata.map(({ field }, i) => [field.index, i]));
    for (const automaton of automata.keys()) this.seed(automaton, 0, () => 0);
  }

  /** Matches a value that no row leads to with one of each counterpart. */
  seed(automaton: number, value: number, imageIn: (counterpart: Automaton) => number): void {
    this.counterparts.forEach((images, swap) => {
      const image = imageIn(this.automata[images[automaton]]);
      this.add({ swap, automaton, value, image, event: TAU, depth: 0, isChecked: false });
    });
  }

  /** By swap, the images that a value has so far. */
  imagesOf(automaton: number, value: number): readonly (number | undefined)[] {
    return this.entries[automaton][value]?.images ?? [];
  }

  imageOf(swap: number, automaton: number, value: number): number {
    const image = this.entries[automaton][value]?.images[swap];
    if (image === undefined) throw new Error('a state that a search may reach has no image');
    return image;
  }

  /** Says that a value is about to be expanded. All values that matches link it to must then be checked. */
  need(automaton: number, value: number): void {
    const entry = this.entries[automaton][value];
    if (!entry.waiting) return;
    for (const match of entry.waiting) this.queue.push(match);
    entry.waiting = undefined;
  }

  /**
   * Checks one match, and answers false if none was due. It may be cut off and called again. A match deeper than `horizon` is
   * due only because a state has several images, and a chain of those may have no end.
   */
  advance(horizon = Infinity): boolean {
    const match = this.queue.at(this.next);
    if (!match) {
      this.queue.length = this.next = 0;
      return false;
    }
    const targets = match.isChecked ? [] : this.compare(match);
    this.next++;
    if (!match.isChecked && (this.allowance += match.depth > horizon ? -1 : 1) < 0)
      throw new Asymmetry(
        undefined,
        `${this.automata[match.automaton].name()} has too many states that behave alike`,
      );
    match.isChecked = true;
    const { swap, automaton } = match;
    this.need(automaton, match.value);
    this.need(this.counterparts[swap][automaton], match.image);
    for (const target of targets) this.add(target);
    return true;
  }

  private entryOf(automaton: number, value: number): MatchedValue {
    if (!this.entries[automaton][value]) this.fresh.push(automaton, value);
    return (this.entries[automaton][value] ??= { images: [], waiting: [] });
  }

  private add(match: StateMatch): void {
    const { swap, automaton, value, image } = match;
    const other = this.counterparts[swap][automaton];
    const from = this.entryOf(automaton, value);
    const to = this.entryOf(other, image);
    if (from.images[swap] === image || to.images[swap] === value) return;
    if (from.images[swap] !== undefined && to.images[swap] !== undefined) {
      const key = `${swap} ${[`${automaton} ${value}`, `${other} ${image}`].sort().join()}`;
      if (this.further.has(key)) return;
      this.further.add(key);
    }
    if ((from.images[swap] ?? to.images[swap]) !== undefined) SEVERAL.taken++;
    from.images[swap] ??= image;
    to.images[swap] ??= value;
    if (!from.waiting || !to.waiting) this.queue.push(match);
    else for (const { waiting } of new Set([from, to])) waiting!.push(match);
  }

  /** Throws unless the rows of a match agree. Answers the matches of their targets. */
  private compare(match: StateMatch): StateMatch[] {
    const swap = this.swaps[match.swap];
    const left = this.automata[match.automaton];
    const right = this.automata[this.counterparts[match.swap][match.automaton]];
    const ours = left.writtenRow(match.value);
    const theirs = right.writtenRow(match.image);
    spend(COSTS.match * (1 + ours.edges.length));
    const ourTargets = targetsByEvent(ours);
    const theirTargets = targetsByEvent(theirs);
    for (const event of ourTargets.keys())
      if (!theirTargets.has(swap.event(event))) throw this.asymmetry(match, event, false);
    for (const event of theirTargets.keys())
      if (!ourTargets.has(swap.event(event))) throw this.asymmetry(match, event, true);
    if (demandsOf(ours, (event) => swap.event(event)) !== demandsOf(theirs, (event) => event))
      throw this.asymmetry(match, NO_EVENT, false);
    const matches: StateMatch[] = [];
    for (const [event, some] of ourTargets)
      for (const [state, image] of this.pair(match, some, theirTargets.get(swap.event(event))!))
        this.matchFields(match, event, left.assignmentsOf(state), right.assignmentsOf(image), matches);
    return matches;
  }

  /** Matches what two targets assign, field by field. No swap moves the operators of a network, so both must start the same ones. */
  private matchFields(
    parent: StateMatch,
    event: number,
    ours: number[],
    theirs: number[],
    into: StateMatch[],
  ): void {
    const { swap } = parent;
    const unlike = (): Asymmetry =>
      new Asymmetry(undefined, `${this.automata[parent.automaton].name()} starts networks of several shapes`);
    if (ours.length !== theirs.length) throw unlike();
    for (let i = 0; i < ours.length; i += 2) {
      const value = ours[i + 1];
      const automaton = this.indices.get(ours[i]);
      const field =
        automaton === undefined ? ours[i] : this.automata[this.counterparts[swap][automaton]].field.index;
      const at = theirs.findIndex((each, j) => j % 2 === 0 && each === field);
      const image = theirs[at + 1];
      if (at < 0) throw unlike();
      if (automaton !== undefined)
        into.push({
          swap,
          automaton,
          value,
          image,
          parent,
          event,
          depth: parent.depth + 1,
          isChecked: false,
        });
      else if (image !== value || !((this.fields[field] as Slot).contents[value] instanceof Shape))
        throw unlike();
    }
  }

  /** Pairs the targets of an event with those of its image, so that each on either side has a partner. */
  private pair({ swap, automaton }: StateMatch, ours: State[], theirs: State[]): [State, State][] {
    if (ours.length === 1 || theirs.length === 1)
      return ours.flatMap((state) => theirs.map((image): [State, State] => [state, image]));
    GUESSED.taken++;
    const other = this.counterparts[swap][automaton];
    const ourPrints = this.printsOf(automaton, swap);
    const theirPrints = this.printsOf(other, -1);
    const end = ourPrints.size + MOST_HASHES;
    let ourHashes = ours.map(() => 0);
    let theirHashes = theirs.map(() => 0);
    for (let depth = 1; depth <= DEEPEST && ourPrints.size < end; depth++) {
      const a = ours.map((state) => ourPrints.of(state, depth));
      const b = theirs.map((state) => theirPrints.of(state, depth));
      const distinct = new Set(a);
      // The rows differ further on. The pairs that agree for longest lead there.
      if (new Set(b).size !== distinct.size || !b.every((hash) => distinct.has(hash))) break;
      [ourHashes, theirHashes] = [a, b];
      if (distinct.size === Math.max(a.length, b.length)) break;
    }
    const pairs: [State, State][] = [];
    for (const hash of new Set(ourHashes)) {
      const a = ours.filter((_, i) => ourHashes[i] === hash);
      const b = theirs.filter((_, i) => theirHashes[i] === hash);
      for (let i = 0; i < Math.max(a.length, b.length); i++) pairs.push([a[i % a.length], b[i % b.length]]);
    }
    return pairs;
  }

  /** The fingerprints of an automaton's states after a swap, or as they are if that is -1. */
  private printsOf(automaton: number, swap: number): Fingerprints {
    const key = (swap + 1) * this.automata.length + automaton;
    if (!this.prints.has(key))
      this.prints.set(
        key,
        new Fingerprints(this.automata[automaton], (event) => this.swaps[swap]?.event(event) ?? event),
      );
    return this.prints.get(key)!;
  }

  /** Words how the rows of a match differ: in an event that only one side has, or else in their refusals. */
  private asymmetry(match: StateMatch, event: number, isTheirs: boolean): Asymmetry {
    const swap = this.swaps[match.swap];
    const trace: number[] = [];
    for (let step = match; step.parent; step = step.parent) if (step.event !== TAU) trace.push(step.event);
    trace.reverse();
    const sides = [
      { automaton: this.automata[match.automaton], trace },
      {
        automaton: this.automata[this.counterparts[match.swap][match.automaton]],
        trace: trace.map((each) => swap.event(each)),
      },
    ];
    const [has, lacks] = (isTheirs ? sides.reverse() : sides).map(({ automaton, trace }) => {
      const names = trace.slice(-LONGEST_TRACE_SHOWN).map(eventName);
      if (names.length < trace.length) names.unshift('…');
      return {
        name: automaton.name(),
        when: names.length > 0 ? `after ${names.join(', ')}` : 'at the start',
      };
    });
    const difference =
      event === NO_EVENT
        ? `${has.name} ${has.when} may refuse other events than ${lacks.name} ${lacks.when}`
        : `${has.name} can do ${eventName(event)} ${has.when}, but ${lacks.name} cannot do ${swap.name(event)} ${lacks.when}`;
    return new Asymmetry(swap, difference, !sides[0].automaton.slot);
  }
}

function targetsByEvent({ edges }: AutomatonRow): Map<number, State[]> {
  const targets = new Map<number, State[]>();
  for (const { event, target } of edges) {
    const some = targets.get(event);
    if (!some) targets.set(event, [target]);
    else if (!some.includes(target)) some.push(target);
  }
  return targets;
}

/** What a row demands besides its traces, in a form that can be compared. */
function demandsOf({ acceptances, chaotic }: AutomatonRow, rename: (event: number) => number): string {
  if (chaotic) return 'chaos';
  if (!acceptances || acceptances.some(({ length }) => length === 0)) return '';
  return `accepts ${acceptances
    .map((events) => events.map(rename).sort().join())
    .sort()
    .join(' ')}`;
}
