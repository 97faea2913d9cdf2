/** The sets that are given by a rule over plain values: ranges, whole types, and comprehensions without end. */
import { Atom, distinct, intern } from './intern.js';
import { beat } from './pulse.js';
import { SymbolicSet, braces } from './sets.js';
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
    return this.bound;
  }

  *iterate(): Iterable<Value> {
    if (this.from === -Infinity) for (let n = 0; ; n = n > 0 ? -n : 1 - n) yield n;
    for (let n = this.from; n <= this.to; n++) yield n;
  }

  recipe(): Value[] {
    return [Atom.of('..'), this.from, this.to];
  }

  describe(): string {
    return this.from === -Infinity ? 'Int' : braces(`${this.from}..${this.to === Infinity ? '' : this.to}`);
  }
}

/** Every value of one type. */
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
}

const MAX_SCAN = 1_000_000;

/** A comprehension over an infinite set. A member can be found in it, but absence cannot be shown. */
export class GeneratedSet extends SymbolicSet {
  /** Interning this takes the place of comparing two rules, which cannot be done. */
  private readonly mark = distinct(Sequence.of([0]));

  constructor(private readonly source: Sequence) {
    super();
  }

  has(value: Value): boolean {
    let scanned = 0;
    for (const member of this.iterate()) {
      if (member === value) return true;
      if (++scanned > MAX_SCAN) {
        throw fault(
          'infinite',
          `cannot tell whether ${glimpse(value)} is in a comprehension over an infinite set`,
        );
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
      beat();
      if (!seen.has(member)) yield member;
      seen.add(member);
    }
  }

  recipe(): Value[] {
    return [this.mark];
  }

  describe(): string {
    return 'a comprehension over an infinite set';
  }
}
