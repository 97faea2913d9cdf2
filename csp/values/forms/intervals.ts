/** The integers or the characters of a set, as intervals. */
import { charge } from '../../base/interrupts.js';
import { checked } from '../integers.js';
import { unique } from '../intern.js';
import { search } from '../order.js';
import { Char } from '../structures.js';
import { braces, newTag, show, type Value } from '../value.js';
import { FormPart, type SetOperation } from './form.js';
import { CHARACTERS } from './kinds.js';

const INTERVALS = newTag();

export const CODE_POINTS = 0x110000;

const numberOf = (value: Value): number => (value instanceof Char ? value.point : (value as number));

export class Intervals extends FormPart {
  readonly tag = INTERVALS;
  readonly canonical = true;

  private constructor(
    readonly kind: number,
    /** Ascending. Each interval starts at one cut, and stops short of the next. */
    readonly cuts: readonly number[],
  ) {
    super();
  }

  static of(kind: number, cuts: readonly number[]): Intervals | undefined {
    return cuts.length === 0 ? undefined : unique(new Intervals(kind, cuts));
  }

  static ofMembers(kind: number, members: readonly Value[]): Intervals | undefined {
    const cuts: number[] = [];
    for (const n of members.map(numberOf).sort((a, b) => a - b)) {
      if (cuts.at(-1) === n) cuts[cuts.length - 1] = n + 1;
      else cuts.push(n, n + 1);
    }
    return Intervals.of(kind, cuts);
  }

  has(value: Value): boolean {
    const index = search(this.cuts, numberOf(value));
    return (index < 0 ? ~index : index + 1) % 2 === 1;
  }

  combine(operation: SetOperation, other: Intervals): FormPart | undefined {
    charge((this.cuts.length + other.cuts.length) >> 1);
    const cuts: number[] = [];
    let i = 0;
    let j = 0;
    while (i < this.cuts.length || j < other.cuts.length) {
      const cut = Math.min(this.cuts[i] ?? Infinity, other.cuts[j] ?? Infinity);
      if (this.cuts[i] === cut) i++;
      if (other.cuts[j] === cut) j++;
      if (operation(i % 2 === 1, j % 2 === 1) !== (cuts.length % 2 === 1)) cuts.push(cut);
    }
    return Intervals.of(this.kind, cuts);
  }

  /** As their ascending lists of members compare. Those with no least member come last. */
  override compare(other: Intervals): number {
    const i = this.cuts.findIndex((cut, at) => cut !== other.cuts[at]);
    if (i < 0 || i === other.cuts.length) return this.cuts.length - other.cuts.length;
    if (this.cuts[i] > other.cuts[i]) return -other.compare(this);
    if (i % 2 === 0) return this.cuts[i] === -Infinity ? 1 : -1;
    // This interval stops sooner, so what follows it is greater, if anything does.
    return i === this.cuts.length - 1 ? -1 : 1;
  }

  /** Ascending, or with no least member in the order 0, -1, 1, -2. */
  *iterate(): Iterable<Value> {
    if (this.cuts[0] > -Infinity) return yield* this.upFrom(-Infinity);
    const up = this.upFrom(0);
    for (const negative of this.negatives()) {
      const next = up.next();
      if (!next.done) yield next.value;
      yield negative;
    }
  }

  terms(): string[] {
    const { cuts } = this;
    if (this.kind === CHARACTERS) {
      if (this.size <= CODE_POINTS / 2) return [braces([...this.iterate()].map(show).join(', '))];
      const missing = Intervals.of(CHARACTERS, [0, CODE_POINTS])!.combine((all, own) => all && !own, this);
      return [missing ? `diff(Char, ${missing.terms()[0]})` : 'Char'];
    }
    const terms: string[] = [];
    for (let i = 0; i < cuts.length; i += 2) terms.push(showRange(cuts[i], cuts[i + 1] - 1));
    return terms;
  }

  protected contents(): Value[] {
    return [this.kind, ...this.cuts];
  }

  protected count(): number {
    let count = 0;
    for (let i = 0; i < this.cuts.length; i += 2) count += this.cuts[i + 1] - this.cuts[i];
    return count;
  }

  private *upFrom(least: number): Generator<Value> {
    for (let i = 0; i < this.cuts.length; i += 2) {
      for (let n = Math.max(least, this.cuts[i]); n < this.cuts[i + 1]; n++)
        yield this.kind === CHARACTERS ? unique(new Char(n)) : checked(n);
    }
  }

  private *negatives(): Iterable<number> {
    for (let i = this.cuts.length - 2; i >= 0; i -= 2)
      for (let n = Math.min(0, this.cuts[i + 1]) - 1; n >= this.cuts[i]; n--) yield checked(n);
  }
}

export function showRange(from: number, to: number): string {
  if (from === -Infinity) return to === Infinity ? 'Int' : `diff(Int, ${showRange(to + 1, Infinity)})`;
  return braces(`${from}..${to === Infinity ? '' : to}`);
}
