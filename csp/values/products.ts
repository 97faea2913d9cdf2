/** Sets built from other sets: products, `Set`, `Seq` and `Map`. */
import { dot, itemsOf, joinItems } from './dots.js';
import { Atom, intern } from './intern.js';
import { MapValue } from './maps.js';
import { isSubset } from './set-algebra.js';
import { ExplicitSet, SetValue, SymbolicSet } from './sets.js';
import { Sequence, Tuple } from './structures.js';
import { fault, type Value } from './value.js';

/** Every way to pick one member of each list, the last varying fastest. */
export function* combinations<T>(lists: readonly (readonly T[])[]): Iterable<T[]> {
  if (lists.some((list) => list.length === 0)) return;
  const picks = lists.map(() => 0);
  for (;;) {
    yield picks.map((pick, i) => lists[i][pick]);
    let i = lists.length - 1;
    for (; i >= 0 && ++picks[i] === lists[i].length; i--) picks[i] = 0;
    if (i < 0) return;
  }
}

export function productBound(factors: readonly SetValue[]): number {
  const bounds = factors.map((factor) => factor.bound);
  return bounds.includes(0) ? 0 : bounds.reduce((a, b) => a * b, 1);
}

export class Product extends SymbolicSet {
  constructor(
    readonly joint: 'dot' | 'tuple',
    readonly factors: readonly SetValue[],
  ) {
    super();
  }

  has(value: Value): boolean {
    const items =
      this.joint === 'dot' ? itemsOf(value) : value instanceof Tuple ? (value.items as Value[]) : [];
    return items.length === this.factors.length && this.factors.every((factor, i) => factor.has(items[i]));
  }

  get bound(): number {
    return productBound(this.factors);
  }

  override get size(): number {
    return this.bound === 0 ? 0 : this.factors.reduce((product, factor) => product * factor.size, 1);
  }

  *iterate(): Iterable<Value> {
    if (this.bound === 0) return;
    for (const items of combinations(this.factors.map((factor) => factor.members))) {
      yield this.joint === 'dot' ? items.reduce(dot) : intern(new Tuple(items));
    }
  }

  override get undotted(): boolean {
    return this.joint === 'tuple';
  }

  recipe(): Value[] {
    return [Atom.of(this.joint), ...this.factors.map((factor) => factor.handle)];
  }

  describe(): string {
    const factors = this.factors.map((factor) => factor.describe());
    return this.joint === 'dot' ? factors.join('.') : `(${factors.join(', ')})`;
  }
}

/** Splits a set of dotted values into one set for each field. */
export function factorsOf(set: SetValue): readonly SetValue[] {
  if (set instanceof Product && set.joint === 'dot') return set.factors;
  // A recursive datatype is not yet fit to be measured while its own fields are being split.
  if (set.undotted || set.bound === Infinity) return [set];
  const [first] = set.iterate();
  const width = first === undefined ? 1 : itemsOf(first).length;
  if (width === 1) return [set];
  const columns = Array.from({ length: width }, (_, i) =>
    ExplicitSet.of(set.members.map((member) => itemsOf(member)[i])),
  );
  if (productBound(columns) === set.size) return columns;
  let missing: Value = 0;
  for (const items of combinations(columns.map((column) => column.members)))
    if (!set.has((missing = joinItems(items)))) break;
  const example = ExplicitSet.of([missing]).describe().slice(1, -1).trim();
  throw fault(
    'not-rectangular',
    `a set of dotted fields must hold every combination, but ${set.describe()} lacks ${example}`,
  );
}

abstract class Former extends SymbolicSet {
  constructor(
    private readonly name: string,
    protected readonly bases: readonly SetValue[],
  ) {
    super();
  }

  override get undotted(): boolean {
    return true;
  }

  recipe(): Value[] {
    return [Atom.of(this.name), ...this.bases.map((base) => base.handle)];
  }

  describe(): string {
    return `${this.name}(${this.bases.map((base) => base.describe()).join(', ')})`;
  }
}

export class Powerset extends Former {
  constructor(base: SetValue) {
    super('Set', [base]);
  }

  has(value: Value): boolean {
    return value instanceof SetValue && isSubset(value, this.bases[0]);
  }

  get bound(): number {
    return 2 ** this.bases[0].bound;
  }

  override get size(): number {
    return this.bound <= Number.MAX_SAFE_INTEGER ? 2 ** this.bases[0].size : super.size;
  }

  *iterate(): Iterable<Value> {
    const { members } = this.bases[0];
    for (const kept of combinations(members.map(() => [false, true]))) {
      yield intern(new ExplicitSet(members.filter((_, i) => kept[i])));
    }
  }
}

export class Sequences extends Former {
  constructor(base: SetValue) {
    super('Seq', [base]);
  }

  has(value: Value): boolean {
    return value instanceof Sequence && value.toArray().every((item) => this.bases[0].has(item as Value));
  }

  get bound(): number {
    return this.bases[0].bound === 0 ? 1 : Infinity;
  }

  *iterate(): Iterable<Value> {
    const { members } = this.bases[0];
    for (let length = 0; length === 0 || members.length > 0; length++) {
      for (const items of combinations(Array.from({ length }, () => members)))
        yield intern(Sequence.of(items));
    }
  }
}

export class Maps extends Former {
  constructor(keys: SetValue, values: SetValue) {
    super('Map', [keys, values]);
  }

  has(value: Value): boolean {
    const [keys, values] = this.bases;
    return (
      value instanceof MapValue && value.entries().every(([k, v]) => keys.has(k) && values.has(intern(v)))
    );
  }

  get bound(): number {
    const [keys, values] = this.bases;
    return values.bound === 0 ? 1 : (values.bound + 1) ** keys.bound;
  }

  *iterate(): Iterable<Value> {
    const [keys, values] = this.bases.map((base) => base.members);
    const choices = keys.map((key) => [[], ...values.map((value): [Value, Value][] => [[key, value]])]);
    for (const entries of combinations(choices)) yield intern(MapValue.of(entries.flat()));
  }
}
