/** The sets of complete values that constructors make: `{| c.1 |}`, datatypes and subtypes. */
import { LRUCache } from 'lru-cache';
import { charge } from '../base/interrupts.js';
import { Data, dot, stretch, type Constructor } from './dots.js';
import { Diagram } from './forms/diagrams.js';
import { Form, Undecided } from './forms/form.js';
import { formOf } from './forms/listed.js';
import { allOf, records } from './forms/records.js';
import { Atom } from './intern.js';
import { combinations, productBound } from './products.js';
import { Union, intersection } from './set-algebra.js';
import { ExplicitSet, SymbolicSet, type SetValue } from './sets.js';
import { fault, glimpse, newTag, type Value } from './value.js';

/** The constructors whose sizes are being worked out. Meeting one again means that its type is recursive. */
const measuring = new Set<Constructor>();

/** Whether a constructor makes any value. It makes none if each would have to contain another. */
function isInhabited(head: Constructor): boolean {
  const waiting = new Set([head]);
  for (const { fields } of waiting)
    for (const set of fields)
      if (set instanceof Constructed) set.heads.forEach((inner) => waiting.add(inner));
  const hasMember = (set: SetValue): boolean =>
    set instanceof Constructed ? [...set.heads].some((inner) => !waiting.has(inner)) : set.bound > 0;
  for (let before = Infinity; waiting.size < before;) {
    before = waiting.size;
    for (const candidate of waiting) if (candidate.fields.every(hasMember)) waiting.delete(candidate);
  }
  return !waiting.has(head);
}

/** The values of a constructor whose fields are in some sets, which are within the declared ones. */
function formWith(head: Constructor, fields: readonly Form[]): Form {
  return Form.of([records(head.tag, head, Diagram.product(fields))]);
}

/** Every complete value that starts with a prefix. Those of a stray are strays, by its own fields alone. */
export class Completions extends SymbolicSet {
  private knownBound?: number;

  constructor(readonly prefix: Data) {
    super();
  }

  has(value: Value): boolean {
    const { prefix } = this;
    return (
      value instanceof Data && value.startsWith(prefix) && value.complete && value.strays === prefix.strays
    );
  }

  get bound(): number {
    const { head } = this.prefix;
    if (this.knownBound !== undefined) return this.knownBound;
    const bare = this.prefix.fields.length === 0;
    if (bare && measuring.has(head)) return Infinity;
    if (bare) measuring.add(head);
    try {
      const bound = productBound(this.remaining());
      return (this.knownBound = bound === Infinity && !isInhabited(head) ? 0 : bound);
    } finally {
      if (bare) measuring.delete(head);
    }
  }

  *iterate(): Iterable<Value> {
    if (this.bound === 0) return;
    if (this.bound === Infinity) throw this.unlistable();
    const open = this.prefix.openField;
    for (const fields of combinations(this.remaining().map((set) => set.members))) {
      const items = open ? [...(fields[0] as Data).after(open), ...fields.slice(1)] : fields;
      yield items.reduce<Data>(stretch, this.prefix);
    }
  }

  override get undotted(): boolean {
    return true;
  }

  override get plain(): boolean {
    return true;
  }

  /** The sets of the fields that are still to be given, the unfinished one first. */
  private remaining(): SetValue[] {
    const { head, fields, openField } = this.prefix;
    const later = head.fields.slice(fields.length);
    return openField ? [finishing(openField, head.fields[fields.length - 1]), ...later] : later;
  }

  recipe(): Value[] {
    return [Atom.of('{|'), this.prefix];
  }

  describe(): string {
    return `{| ${glimpse(this.prefix)} |}`;
  }

  protected normalise(): Form {
    const { head, fields, openField } = this.prefix;
    if (this.bound === 0) return Form.EMPTY;
    if (fields.length === 0) return allOf(head);
    if (this.prefix.strays > 0) throw new Undecided(this.describe());
    const given = (openField ? fields.slice(0, -1) : fields).map((field) => formOf([field]));
    return formWith(head, [...given, ...this.remaining().map((set) => set.requireForm())]);
  }
}

/** The values of one alternative of a subtype: a constructor with narrower field sets. */
class Narrowed extends SymbolicSet {
  private known?: readonly SetValue[];
  private isBusy = false;
  private readonly mark = newTag();

  /** The sets are evaluated on first use, since subtypes may mention each other. */
  constructor(
    private readonly head: Constructor,
    private readonly evaluate: () => readonly SetValue[],
  ) {
    super();
  }

  private get given(): readonly SetValue[] {
    return (this.known ??= this.evaluate());
  }

  /** Looks into the fields, unless that has led back to this set. */
  private unlessRecursive<T>(look: () => T, otherwise: () => T): T {
    if (this.isBusy) return otherwise();
    this.isBusy = true;
    try {
      return look();
    } finally {
      this.isBusy = false;
    }
  }

  /** Fields that are not given keep their declared sets. Those may need this set, so they are read late. */
  private get fields(): SetValue[] {
    const declared = this.head.fields;
    if (this.given.length > declared.length)
      throw fault('too-many-fields', `${this.describe()} gives ${this.head.name} too many fields`);
    return [...this.given, ...declared.slice(this.given.length)];
  }

  has(value: Value): boolean {
    const fits = value instanceof Data && value.head === this.head && value.exists;
    return fits && this.fields.every((set, i) => set.has(value.fields[i]));
  }

  get bound(): number {
    return this.unlessRecursive(
      () => productBound(this.fields),
      () => Infinity,
    );
  }

  *iterate(): Iterable<Value> {
    if (this.bound === 0) return;
    for (const fields of combinations(this.fields.map((set) => set.members)))
      yield fields.reduce(dot, this.head.bare);
  }

  override get undotted(): boolean {
    return true;
  }

  recipe(): Value[] {
    return [Atom.of('subtype'), this.mark];
  }

  describe(): string {
    return this.unlessRecursive(
      () => [this.head.name, ...this.given.map((set) => set.describe())].join('.'),
      () => `${this.head.name}...`,
    );
  }

  protected normalise(): Form {
    const { head } = this;
    const undecided = (): never => {
      throw new Undecided(this.describe());
    };
    const fields = this.unlessRecursive(() => this.fields.map((set) => set.requireForm()), undecided);
    // A field that is wider than its declaration is a fault, which listing the set will raise.
    return fields.every((form, i) => form.within(head.fields[i].requireForm()))
      ? formWith(head, fields)
      : undecided();
  }
}

/** One alternative of a subtype: every completion of the constructor with members of the sets dotted on. */
export function alternative(head: Constructor, fields?: () => readonly SetValue[]): SetValue {
  return fields ? new Narrowed(head, fields) : completionsOf(head.bare);
}

/** The alternatives of a subtype together. Messages call it by its name. */
export class Subtype extends Union {
  constructor(
    private readonly title: string,
    alternatives: readonly SetValue[],
  ) {
    super(alternatives);
  }

  override describe(): string {
    return this.title;
  }
}

/** All that some constructors can make: a datatype, or `Events`. */
export class Constructed extends Union {
  readonly heads: Set<Constructor>;

  constructor(name: string, heads: readonly Constructor[]) {
    super(
      heads.map((head) => new Completions(head.bare)),
      name,
    );
    this.heads = new Set(heads);
  }

  override has(value: Value): boolean {
    return value instanceof Data && this.heads.has(value.head) && value.exists;
  }
}

/** The members of a field's set that finish an unfinished field. */
function finishing(open: Data, set: SetValue): SetValue {
  const all = new Completions(open);
  return set instanceof Constructed || open.strays > 0 ? all : intersection(set, all);
}

const nextFields = new LRUCache<Data, readonly Value[]>({ max: 10_000 });

/** The values that can be dotted on next, one whole field of the innermost unfinished constructor. */
export function nextField(data: Data): readonly Value[] {
  const open = data.openField;
  if (!open) return data.head.fields[data.fields.length].members;
  const set = data.head.fields[data.fields.length - 1];
  if (set instanceof Constructed) return nextField(open);
  let values = nextFields.get(data);
  if (!values) {
    values = ExplicitSet.of(
      finishing(open, set).members.map((member) => (member as Data).after(open)[0]),
    ).members;
    nextFields.set(data, values);
  }
  return values;
}

const known = new LRUCache<Data, Completions>({ max: 10_000 });

export function completionsOf(prefix: Data): Completions {
  let set = known.get(prefix);
  if (!set) known.set(prefix, (set = new Completions(prefix)));
  return set;
}

/** `{| a, b.1 |}`. Membership looks only at the prefixes with the right constructor. */
export class Productions extends Union {
  private readonly byHead = new Map<Constructor, Completions[]>();

  constructor(prefixes: readonly Data[]) {
    super(prefixes.map(completionsOf));
    for (const part of this.parts as Completions[]) {
      const { head } = part.prefix;
      if (!this.byHead.get(head)?.push(part)) this.byHead.set(head, [part]);
    }
  }

  override has(value: Value): boolean {
    const parts = value instanceof Data ? this.byHead.get(value.head) : undefined;
    if (!parts) return false;
    charge(parts.length >> 1);
    return parts.some((part) => part.has(value));
  }

  override describe(): string {
    return `{| ${(this.parts as Completions[]).map(({ prefix }) => glimpse(prefix)).join(', ')} |}`;
  }
}
