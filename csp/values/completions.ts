/** The sets of complete values that constructors make: `{| c.1 |}`, datatypes and subtypes. */
import { LRUCache } from 'lru-cache';
import { Data, extend, type Constructor } from './dots.js';
import { Atom } from './intern.js';
import { combinations, productBound } from './products.js';
import { Union } from './set-algebra.js';
import { ExplicitSet, SymbolicSet, type SetValue } from './sets.js';
import { glimpse, type Value } from './value.js';

/** The constructors whose sizes are being worked out. Meeting one again means that its type is recursive. */
const measuring = new Set<Constructor>();

/** Every complete value that starts with a prefix. */
class Completions extends SymbolicSet {
  private knownBound?: number;

  constructor(readonly prefix: Data) {
    super();
  }

  has(value: Value): boolean {
    return value instanceof Data && value.startsWith(this.prefix) && value.complete;
  }

  get bound(): number {
    const { head } = this.prefix;
    if (this.knownBound !== undefined) return this.knownBound;
    const bare = this.prefix.fields.length === 0;
    if (bare && measuring.has(head)) return Infinity;
    if (bare) measuring.add(head);
    try {
      return (this.knownBound = productBound(this.remaining()));
    } finally {
      if (bare) measuring.delete(head);
    }
  }

  override get size(): number {
    if (this.bound === Infinity) throw this.unlistable();
    return this.bound === 0 ? 0 : this.remaining().reduce((product, set) => product * set.size, 1);
  }

  *iterate(): Iterable<Value> {
    if (this.bound === 0) return;
    if (this.bound === Infinity) throw this.unlistable();
    const open = this.prefix.openField;
    for (const fields of combinations(this.remaining().map((set) => set.members))) {
      const items = open ? [...(fields[0] as Data).after(open), ...fields.slice(1)] : fields;
      yield items.reduce<Data>((data, item) => extend(data, item)!, this.prefix);
    }
  }

  override get undotted(): boolean {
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
}

/** The values of one alternative of a subtype: a constructor with narrower field sets. */
export class Narrowed extends SymbolicSet {
  constructor(
    private readonly head: Constructor,
    private readonly fields: readonly SetValue[],
    private readonly build: (fields: Value[]) => Value,
  ) {
    super();
  }

  has(value: Value): boolean {
    const fits = value instanceof Data && value.head === this.head && value.complete;
    return fits && this.fields.every((set, i) => set.has(value.fields[i]));
  }

  get bound(): number {
    return productBound(this.fields);
  }

  *iterate(): Iterable<Value> {
    if (this.bound === 0) return;
    for (const fields of combinations(this.fields.map((set) => set.members))) yield this.build(fields);
  }

  override get undotted(): boolean {
    return true;
  }

  recipe(): Value[] {
    return [Atom.of('subtype'), this.head.bare, ...this.fields.map((set) => set.handle)];
  }

  describe(): string {
    return [this.head.name, ...this.fields.map((set) => set.describe())].join('.');
  }
}

/** All that some constructors can make: a datatype, or `Events`. */
export class Constructed extends Union {
  private readonly heads: Set<Constructor>;

  constructor(name: string, heads: readonly Constructor[]) {
    super(
      heads.map((head) => new Completions(head.bare)),
      name,
    );
    this.heads = new Set(heads);
  }

  override has(value: Value): boolean {
    return value instanceof Data && this.heads.has(value.head) && value.complete;
  }
}

/** The members of a field's set that finish an unfinished field. */
function finishing(open: Data, set: SetValue): SetValue {
  const all = new Completions(open);
  if (set instanceof Constructed) return all;
  const [listed, other] = set.bound <= all.bound ? [set, all] : [all, set];
  return new ExplicitSet(listed.members.filter((member) => other.has(member)));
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
    return value instanceof Data && (this.byHead.get(value.head)?.some((part) => part.has(value)) ?? false);
  }

  override describe(): string {
    return `{| ${(this.parts as Completions[]).map(({ prefix }) => glimpse(prefix)).join(', ')} |}`;
  }
}
