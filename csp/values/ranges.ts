/** The sets that are given by a rule over plain values: ranges, whole types, and comprehensions without end. */
import { SetFamily, Others, type FamilyRule } from './forms/families.js';
import { Form, Undecided } from './forms/form.js';
import { CHARACTERS, INTEGERS } from './forms/kinds.js';
import { CODE_POINTS, Intervals, showRange } from './forms/intervals.js';
import { checked } from './integers.js';
import { Atom, distinct, intern, unique } from './intern.js';
import { grouped } from '../base/diagnostic.js';
import { poll } from '../base/interrupts.js';
import { BEYOND_LIMIT, NormalSet, SymbolicSet, type SetValue } from './sets.js';
import { EMPTY, Sequence } from './structures.js';
import { fault, glimpse, type Value } from './value.js';

export class Range extends SymbolicSet {
  constructor(
    readonly from: number,
    readonly to: number,
  ) {
    super();
  }

  has(value: Value): boolean {
    return typeof value === 'number' && value >= this.from && value <= this.to;
  }

  get bound(): number {
    return Math.max(0, this.to - this.from + 1);
  }

  override get size(): number {
    if (this.bound === Infinity) throw this.unlistable();
    return checked(this.bound);
  }

  *iterate(): Iterable<Value> {
    if (this.from === -Infinity || this.to === Infinity) yield* this.normalise().iterate();
    else for (let n = this.from; n <= this.to; n++) yield n;
  }

  recipe(): Value[] {
    return [Atom.of('..'), this.from, this.to];
  }

  describe(): string {
    return showRange(this.from, this.to);
  }

  protected normalise(): Form {
    return Form.of([Intervals.of(INTEGERS, this.bound === 0 ? [] : [this.from, this.to + 1])]);
  }
}

export function characters(): SetValue {
  return new NormalSet(Form.of([Intervals.of(CHARACTERS, [0, CODE_POINTS])]));
}

/** Every value of a type that cannot be gone through. */
export class WholeType extends SymbolicSet {
  constructor(
    private readonly name: string,
    readonly has: (value: Value) => boolean,
  ) {
    super();
  }

  get bound(): number {
    return Infinity;
  }

  iterate(): Iterable<Value> {
    throw this.unlistable();
  }

  recipe(): Value[] {
    return [Atom.of(this.name)];
  }

  describe(): string {
    return this.name;
  }

  protected normalise(): Form {
    const rule: FamilyRule = {
      name: this.name,
      apply: () => this,
      size: () => Infinity,
      gap: () => Infinity,
    };
    return Form.of([Others.of(unique(new SetFamily(rule, [])), [])]);
  }
}

const MAX_SCAN = 1_000_000;

/** The set of a longer sequence is taken to be infinite. */
export const LONGEST_MADE_A_SET = 2_500_000;

/** The items of a sequence that is infinite, or too long to list. A member can be found in it, but absence cannot be shown. */
export class GeneratedSet extends SymbolicSet {
  /** Interning this takes the place of comparing two rules, which cannot be done. */
  private readonly mark = distinct(Sequence.of([0]));

  constructor(
    private readonly source: Sequence,
    /** For a comprehension, the set that it draws from and that cannot be listed. */
    private readonly over?: SetValue,
  ) {
    super();
    if (over instanceof GeneratedSet) this.over = over.over;
  }

  has(value: Value): boolean {
    let scanned = 0;
    for (const member of this.iterate()) {
      if (member === value) return true;
      if (++scanned > MAX_SCAN) {
        throw fault('infinite', `cannot tell whether ${glimpse(value)} is in ${this.describe()}`);
      }
    }
    return false;
  }

  get bound(): number {
    return Infinity;
  }

  *iterate(): Iterable<Value> {
    const seen = new Set<Value>();
    for (let cell = this.source; cell !== EMPTY; cell = cell.rest) {
      const member = intern(cell.head);
      poll();
      if (!seen.has(member)) yield member;
      seen.add(member);
    }
  }

  recipe(): Value[] {
    return [this.mark];
  }

  describe(): string {
    if (!this.over) return 'the set of a sequence';
    return `a comprehension over ${this.over.bound === Infinity ? 'an infinite set' : this.over.describe()}`;
  }

  protected override get excess(): string {
    if (!this.over)
      return `that sequence is endless, or longer than the limit of ${grouped(LONGEST_MADE_A_SET)}`;
    return this.over.bound === Infinity ? super.excess : `that set is ${BEYOND_LIMIT}`;
  }

  protected normalise(): Form {
    throw new Undecided(this.describe());
  }
}
