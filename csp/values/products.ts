/** Sets built from other sets: products, `Set`, `Seq` and `Map`. */
import { poll } from '../base/interrupts.js';
import { dot, itemsOf, joinItems } from './dots.js';
import { Diagram } from './forms/diagrams.js';
import { SetFamily, Others, type FamilyRule } from './forms/families.js';
import { Form, Undecided } from './forms/form.js';
import { dottedKind, isDottedKind, tupleKind } from './forms/kinds.js';
import { records } from './forms/records.js';
import { Atom, intern, unique } from './intern.js';
import { MapValue } from './maps.js';
import { isSubset } from './set-algebra.js';
import { ExplicitSet, NormalSet, SetValue, SymbolicSet } from './sets.js';
import { power, times } from './sizes.js';
import { Sequence, Tuple } from './structures.js';
import { fault, type Value } from './value.js';

/** Every way to pick one member of each list, the last varying fastest. */
export function* combinations<T>(lists: readonly (readonly T[])[]): Iterable<T[]> {
  if (lists.some((list) => list.length === 0)) return;
  const picks = lists.map(() => 0);
  for (;;) {
    poll();
    yield picks.map((pick, i) => lists[i][pick]);
    let i = lists.length - 1;
    for (; i >= 0 && ++picks[i] === lists[i].length; i--) picks[i] = 0;
    if (i < 0) return;
  }
}

export function productBound(factors: readonly SetValue[]): number {
  return factors.reduce((product, factor) => times(product, factor.bound), 1);
}

export class ProductSet extends SymbolicSet {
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

  protected normalise(): Form {
    const fields = this.factors.map((factor) => factor.requireForm());
    const diagram = Diagram.product(fields);
    if (this.joint === 'tuple') return Form.of([records(tupleKind(fields.length), 'tuple', diagram)]);
    const flattens = fields.some(({ parts }) => parts.some(({ kind }) => isDottedKind(kind)));
    if (flattens) throw new Undecided(this.describe());
    return Form.of([records(dottedKind(fields.length), 'dot', diagram)]);
  }
}

/** Splits a set of dotted values into one set for each field. */
export function factorsOf(set: SetValue): readonly SetValue[] {
  if (set instanceof ProductSet && set.joint === 'dot') return set.factors;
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

const POWERSET: FamilyRule = {
  name: 'Set',
  apply: ([base]) => new Powerset(new NormalSet(base)),
  size: ([base]) => power(2, base),
  gap: ([base]) => power(2, base - 1),
};

const SEQUENCES: FamilyRule = {
  name: 'Seq',
  apply: ([base]) => new Sequences(new NormalSet(base)),
  size: ([base]) => (base === 0 ? 1 : Infinity),
  gap: () => Infinity,
};

const MAPS: FamilyRule = {
  name: 'Map',
  apply: ([keys, values]) => new Maps(new NormalSet(keys), new NormalSet(values)),
  size: ([keys, values]) => power(values + 1, keys),
  gap: ([keys, values]) => power(values + 1, keys - 1),
};

export abstract class Former extends SymbolicSet {
  constructor(
    private readonly rule: FamilyRule,
    readonly bases: readonly SetValue[],
  ) {
    super();
  }

  get bound(): number {
    return this.rule.size(this.bases.map((base) => base.bound));
  }

  override get undotted(): boolean {
    return true;
  }

  recipe(): Value[] {
    return [Atom.of(this.rule.name), ...this.bases.map((base) => base.handle)];
  }

  describe(): string {
    return `${this.rule.name}(${this.bases.map((base) => base.describe()).join(', ')})`;
  }

  protected normalise(): Form {
    const bases = this.bases.map((base) => base.requireForm());
    return Form.of([Others.of(unique(new SetFamily(this.rule, bases)), [])]);
  }
}

export class Powerset extends Former {
  constructor(base: SetValue) {
    super(POWERSET, [base]);
  }

  has(value: Value): boolean {
    return value instanceof SetValue && isSubset(value, this.bases[0]);
  }

  *iterate(): Iterable<Value> {
    const { members } = this.bases[0];
    for (const kept of combinations(members.map(() => [false, true]))) {
      yield intern(new ExplicitSet(members.filter((_, i) => kept[i])));
    }
  }
}

/** Only `Seq` of a single value gets this far, and going through that takes quadratic time. */
const LONGEST_LISTED = 2000;

export class Sequences extends Former {
  constructor(base: SetValue) {
    super(SEQUENCES, [base]);
  }

  has(value: Value): boolean {
    return value instanceof Sequence && value.toArray().every((item) => this.bases[0].has(item as Value));
  }

  *iterate(): Iterable<Value> {
    const { members } = this.bases[0];
    for (let length = 0; length === 0 || members.length > 0; length++) {
      if (length > LONGEST_LISTED) throw this.unlistable();
      for (const items of combinations(Array.from({ length }, () => members)))
        yield intern(Sequence.of(items));
    }
  }
}

export class Maps extends Former {
  constructor(keys: SetValue, values: SetValue) {
    super(MAPS, [keys, values]);
  }

  has(value: Value): boolean {
    const [keys, values] = this.bases;
    return (
      value instanceof MapValue && value.entries().every(([k, v]) => keys.has(k) && values.has(intern(v)))
    );
  }

  *iterate(): Iterable<Value> {
    const [keys, values] = this.bases.map((base) => (this.bound === 1 ? [] : base.members));
    const choices = keys.map((key) => [[], ...values.map((value): [Value, Value][] => [[key, value]])]);
    for (const entries of combinations(choices)) yield intern(MapValue.of(entries.flat()));
  }
}
