/** Dotted values. A constructor or channel gathers its fields; anything else forms a flat list. */
import type { ScriptError } from '../base/diagnostic.js';
import { dottedKind, OTHERS } from './forms/kinds.js';
import { distinct, intern, unique } from './intern.js';
import type { SetValue } from './set-value.js';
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
  /**
   * How many of its fields are outside their sets. A value with any is a stray: a script may name one and put it in a
   * set, but it is no member of its type, and no process can do it.
   */
  strays = 0;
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

  /** Whether it is a member of its type. */
  get exists(): boolean {
    return this.strays === 0 && this.complete;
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

  override formKind(): number {
    return this.exists ? this.tag : OTHERS;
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

  override formKind(): number {
    return dottedKind(this.items.length);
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

/** Answers the value that an item gives when it cannot extend an unfinished one, or throws. */
type Overflow = (data: Data, item: Value) => Data;

function join(left: Lazy, right: Lazy, overflow: Overflow): Value {
  const whole = intern(left);
  const next = intern(right);
  if (whole instanceof Data) {
    const known = whole.extensions?.get(next);
    if (known) return known;
  }
  if (next instanceof Dotted) return next.items.reduce((sofar, item) => join(sofar, item, overflow), whole);
  const items = itemsOf(whole);
  const last = items.at(-1);
  if (!(last instanceof Data) || last.complete) return joinItems([...items, next]);
  return joinItems([...items.slice(0, -1), extend(last, next) ?? overflow(last, next)]);
}

function refuse(data: Data, item: Value): never {
  throw absence(stretch(data, item));
}

export function dot(left: Lazy, right: Lazy): Value {
  return join(left, right, refuse);
}

/** A `dot` that lets an event be a stray, and tells of each that it makes. */
export function tolerantDot(onStray: (event: Data) => void): (left: Lazy, right: Lazy) => Value {
  const overflow: Overflow = (data, item) => {
    if (!data.head.isChannel) refuse(data, item);
    const event = stretch(data, item);
    if (data.strays === 0) onStray(event);
    return event;
  };
  return (left, right) => join(left, right, overflow);
}

/** Dots one item on to an unfinished value, unless the result would be a stray. */
export function extend(data: Data, item: Value): Data | undefined {
  const known = data.extensions?.get(item);
  if (known) return known;
  const open = data.openField;
  const field = open ? extend(open, item) : item;
  if (field === undefined || data.strays > 0) return undefined;
  const fields = [...(open ? data.fields.slice(0, -1) : data.fields), field];
  if (straysIn(field, data.head.fields[fields.length - 1]) > 0) return undefined;
  const result = unique(new Data(data.head, fields));
  (data.extensions ??= new Map()).set(item, result);
  return result;
}

/** Dots one item on to an unfinished value, even if the result is a stray. */
export function stretch(data: Data, item: Value): Data {
  const extended = extend(data, item);
  if (extended) return extended;
  const { head, openField } = data;
  const fields = openField ? data.fields.with(-1, stretch(openField, item)) : [...data.fields, item];
  const result = unique(new Data(head, fields));
  result.strays = fields.reduce<number>((sum, field, i) => sum + straysIn(field, head.fields[i]), 0);
  return result;
}

function straysIn(field: Value, set: SetValue): number {
  if (!(field instanceof Data)) return set.has(field) ? 0 : 1;
  if (!field.complete) return field.strays;
  return set.has(field) ? 0 : Math.max(1, field.strays);
}

/** The fault of using a stray. It names the innermost field that is outside its set. */
export function absence(stray: Data, whole = stray): ScriptError {
  const { head, fields } = stray;
  const position = fields.findIndex((field, i) => straysIn(field, head.fields[i]) > 0);
  const field = fields[position];
  if (field instanceof Data && field.strays > 0) return absence(field, whole);
  const place = `field ${position + 1} of ${head.isChannel ? 'channel ' : ''}${head.name}`;
  const cause = `${place} is ${glimpse(field)}, which is not in ${head.fields[position].describe()}`;
  return fault('outside-type', `${glimpse(whole)} does not exist: ${cause}`);
}

/** Passes on any value but a stray. */
export function unlessStray<T extends Lazy>(value: T): T {
  if (value instanceof Data && value.strays > 0) throw absence(value);
  return value;
}
