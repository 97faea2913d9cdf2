/** Dotted values. A constructor or channel gathers its fields; anything else forms a flat list. */
import { distinct, intern, unique } from './intern.js';
import type { SetValue } from './sets.js';
import { Composite, fault, glimpse, type Lazy, newTag, showEach, type Value } from './value.js';

const DOTTED = newTag();

export class Constructor {
  /** Also orders constructors, as they were declared. */
  readonly tag = newTag();
  private sets?: readonly SetValue[];
  private bareValue?: Data;

  constructor(
    readonly name: string,
    readonly isChannel: boolean,
    private readonly evaluateFields: () => readonly SetValue[],
  ) {}

  /** Evaluated on first use, since types may mention each other. */
  get fields(): readonly SetValue[] {
    return (this.sets ??= this.evaluateFields());
  }

  get bare(): Data {
    return (this.bareValue ??= distinct(new Data(this, [])));
  }
}

/** A constructor with some or all of its fields. Only the last field may itself be unfinished. Always interned. */
export class Data extends Composite {
  override id = 0;
  override twin: Composite | undefined = undefined;
  override key: readonly Value[] | undefined = undefined;
  override holder: Composite | undefined = undefined;
  readonly tag: number;
  /** The number of an event, given when a process first offers it. */
  event = -1;
  /** What dotting each value on has given. */
  extensions: Map<Value, Data> | undefined = undefined;
  private finished: boolean | undefined = undefined;

  constructor(
    readonly head: Constructor,
    readonly fields: readonly Value[],
  ) {
    super();
    this.tag = head.tag;
  }

  get complete(): boolean {
    return (this.finished ??= this.fields.length === this.head.fields.length && !this.openField);
  }

  /** The last field, if it still lacks fields of its own. */
  get openField(): Data | undefined {
    const last = this.fields.at(-1);
    return last instanceof Data && !last.complete ? last : undefined;
  }

  /** Whether this is `prefix`, or `prefix` with more dotted on. */
  startsWith(prefix: Data): boolean {
    if (prefix.head !== this.head || prefix.fields.length > this.fields.length) return false;
    const open = prefix.openField;
    return prefix.fields.every((field, i) => {
      const own = this.fields[i];
      return own === field || (field === open && own instanceof Data && own.startsWith(open));
    });
  }

  /** The values that, dotted on to `prefix` in turn, give this. */
  after(prefix: Data): Value[] {
    const open = prefix.openField;
    const rest = this.fields.slice(prefix.fields.length);
    return open ? [...(this.fields[prefix.fields.length - 1] as Data).after(open), ...rest] : rest;
  }

  identity(): readonly Value[] {
    return this.fields;
  }

  show(room = Infinity): string {
    const { head, fields } = this;
    return fields.length === 0 ? head.name : `${head.name}.${showEach(fields, '.', room - head.name.length)}`;
  }
}

/** Two or more values joined by dots, with no constructor to gather them. Always interned. */
export class Dotted extends Composite {
  readonly tag = DOTTED;

  constructor(readonly items: readonly Value[]) {
    super();
  }

  identity(): readonly Value[] {
    return this.items;
  }

  show(room?: number): string {
    return showEach(this.items, '.', room);
  }
}

export function itemsOf(value: Value): readonly Value[] {
  return value instanceof Dotted ? value.items : [value];
}

/** Joins whole items. */
export function joinItems(items: readonly Value[]): Value {
  return items.length === 1 ? items[0] : unique(new Dotted(items));
}

export function dot(left: Lazy, right: Lazy): Value {
  const whole = intern(left);
  const next = intern(right);
  if (whole instanceof Data) {
    const known = whole.extensions?.get(next);
    if (known) return known;
  }
  if (next instanceof Dotted) return next.items.reduce(dot, whole);
  const items = itemsOf(whole);
  const last = items.at(-1);
  if (!(last instanceof Data) || last.complete) return joinItems([...items, next]);
  return joinItems([...items.slice(0, -1), extend(last, next) ?? outsideField(last, next)]);
}

/** Dots one item on to an unfinished value, unless that puts a field outside its set. */
export function extend(data: Data, item: Value): Data | undefined {
  const known = data.extensions?.get(item);
  if (known) return known;
  const open = data.openField;
  const field = open ? extend(open, item) : item;
  if (field === undefined) return undefined;
  const fields = [...(open ? data.fields.slice(0, -1) : data.fields), field];
  const finished = !(field instanceof Data) || field.complete;
  if (finished && !data.head.fields[fields.length - 1].has(field)) return undefined;
  const result = unique(new Data(data.head, fields));
  (data.extensions ??= new Map()).set(item, result);
  return result;
}

function outsideField(data: Data, item: Value): never {
  const open = data.openField;
  const field = open ? (extend(open, item) ?? outsideField(open, item)) : item;
  const position = data.fields.length + (open ? 0 : 1);
  const { name, isChannel, fields } = data.head;
  const place = `field ${position} of ${isChannel ? 'channel ' : ''}${name}`;
  const message = `${glimpse(data)}.${glimpse(item)} does not exist: ${place} is ${glimpse(field)}, which is not in ${fields[position - 1].describe()}`;
  throw fault('outside-type', message);
}
