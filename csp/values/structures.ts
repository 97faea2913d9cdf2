/** Characters, tuples and sequences. The last two are lazy in every part. */
import { grouped } from '../base/diagnostic.js';
import { charge, poll } from '../base/interrupts.js';
import { path, threshold } from '../base/tuning.js';
import type { Cursor } from './cursor.js';
import { CHARACTERS, tupleKind } from './forms/kinds.js';
import { distinct, intern, internAll, unique, uniqueCell } from './intern.js';
import {
  Composite,
  delay,
  expect,
  fault,
  force,
  type Lazy,
  newTag,
  showEach,
  Thunk,
  type Value,
} from './value.js';

const CHAR = newTag();
const TUPLE = newTag();
const SEQUENCE = newTag();

/** The most members that a set or a sequence may have when all of them are needed at once. */
export const MAX_MEMBERS = 10_000_000;

/** A longer sequence is taken to be endless, where it only tells states apart or labels them. */
export const LONGEST_KEY = 200_000;

const DEEPEST_INTERNED = threshold('evaluator: most cells interned by recursion', 16, [0, 2]);
const INTERNED_FROM_END = path('evaluator: a long sequence interned from its far end');
const INTERNED_BY_RECURSION = path('evaluator: a cell interned by recursion');
const SMALL_HEADS = threshold('evaluator: heads by which a cell is found from its tail', 8, [0, 2]);
const FOUND_FROM_TAIL = path('evaluator: a cell found from its tail');
const NO_KEY: readonly Value[] = [];

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' };

function quoted(text: string, mark: string): string {
  return (
    mark + [...text].map((char) => (char === mark ? `\\${char}` : (ESCAPES[char] ?? char))).join('') + mark
  );
}

export class Char extends Composite {
  readonly tag = CHAR;

  constructor(readonly point: number) {
    super();
  }

  static of(text: string): Char {
    return unique(new Char(text.codePointAt(0)!));
  }

  get text(): string {
    return String.fromCodePoint(this.point);
  }

  identity(): Value[] {
    return [this.point];
  }

  override formKind(): number {
    return CHARACTERS;
  }

  show(): string {
    return quoted(this.text, "'");
  }
}

export class Tuple extends Composite {
  override id = 0;
  override twin: Composite | undefined = undefined;
  override key: readonly Value[] | undefined = undefined;
  override holder: Composite | undefined = undefined;
  readonly tag = TUPLE;

  constructor(public items: readonly Lazy[]) {
    super();
  }

  identity(): Value[] {
    return (this.items = internAll(this.items));
  }

  override formKind(): number {
    return tupleKind(this.items.length);
  }

  show(room?: number): string {
    poll();
    return `(${showEach(this.items, ', ', room)})`;
  }
}

/** A cell of a sequence, or `EMPTY`. Interned cells share their tails, so a queue costs little. */
export class Sequence extends Composite {
  override id = 0;
  override twin: Composite | undefined = undefined;
  override holder: Composite | undefined = undefined;
  readonly tag = SEQUENCE;
  /** Known once interned. */
  private size = -1;
  /** The interned cells that put a small number before this one, by that number. */
  private longer: Sequence[] | undefined = undefined;

  constructor(
    public head: Lazy,
    public tail: Lazy,
  ) {
    super();
  }

  static readonly EMPTY: Sequence = distinct(Object.assign(new Sequence(0, 0), { size: 0 }));

  static of(items: readonly Lazy[], tail: Sequence = Sequence.EMPTY): Sequence {
    charge(items.length >> 1);
    let sequence = tail;
    for (let i = items.length - 1; i >= 0; i--) sequence = new Sequence(items[i], sequence);
    return sequence;
  }

  static ofText(text: string): Sequence {
    return Sequence.of([...text].map(Char.of));
  }

  /** The sequence of what `next` answers, asked for only as far as it is read. */
  static stream(next: Cursor<Lazy>): Sequence {
    const cell = (): Sequence => {
      const head = next();
      return head === undefined ? Sequence.EMPTY : new Sequence(head, delay(cell));
    };
    return cell();
  }

  get rest(): Sequence {
    const { tail } = this;
    return tail instanceof Sequence ? tail : (this.tail = asSequence(tail));
  }

  /** This sequence, then `after`, which is forced only when reached. */
  append(after: Lazy): Sequence {
    const ready: Lazy[] = [];
    let cell = this as Sequence;
    for (; cell !== EMPTY && !(cell.tail instanceof Thunk) && ready.length < 32; cell = cell.rest) {
      if (cell.tail === EMPTY) return Sequence.of(ready, new Sequence(cell.head, after));
      ready.push(cell.head);
    }
    if (cell === EMPTY) return asSequence(after);
    const last = cell;
    return Sequence.of(
      ready,
      new Sequence(
        last.head,
        delay(() => last.rest.append(after)),
      ),
    );
  }

  toArray(): Lazy[] {
    const items: Lazy[] = [];
    for (let cell = this as Sequence; cell !== EMPTY; cell = cell.rest) {
      if (items.push(cell.head) > MAX_MEMBERS) throw endless();
      poll();
    }
    return items;
  }

  get length(): number {
    let count = 0;
    let cell = this as Sequence;
    for (; cell.size < 0; cell = cell.rest) {
      if (++count > MAX_MEMBERS) throw endless();
      poll();
    }
    return count + cell.size;
  }

  /** Whether the sequence ends within `limit` cells that are not yet interned. */
  endsWithin(limit: number): boolean {
    let cell = this as Sequence;
    for (let count = 0; cell.id === 0 && !cell.twin; cell = cell.rest) {
      if (++count > limit) return false;
      poll();
    }
    return true;
  }

  /** Interns the sequence, so that no key is needed. */
  identity(): readonly Value[] {
    this.interned(DEEPEST_INTERNED.value);
    return NO_KEY;
  }

  private interned(depth: number): Sequence {
    if (this.id !== 0) return this;
    if (this.twin) return this.twin as Sequence;
    if (depth === 0) {
      // Interning from the far end keeps the stack flat.
      INTERNED_FROM_END.taken++;
      const cells: Sequence[] = [];
      for (let cell = this.rest; cell.id === 0 && !cell.twin; cell = cell.rest) {
        if (cells.push(cell) > MAX_MEMBERS) throw endless();
        poll();
      }
      for (let i = cells.length - 1; i >= 0; i--) cells[i].interned(1);
    } else if (depth > 1) INTERNED_BY_RECURSION.taken++;
    const rest = (this.tail = this.rest.interned(Math.max(depth - 1, 0)));
    this.head = intern(this.head);
    this.size = rest.size + 1;
    // Forcing the head may have interned this very cell.
    if (this.id !== 0) return this;
    const { head } = this;
    if (typeof head !== 'number' || head < 0 || head >= SMALL_HEADS.value) return uniqueCell(this);
    const known = rest.longer?.[head];
    if (!known) return ((rest.longer ??= new Array<Sequence>(SMALL_HEADS.value))[head] = uniqueCell(this));
    FOUND_FROM_TAIL.taken++;
    return (this.twin = known);
  }

  toText(): string {
    return this.toArray()
      .map((item) => expect(item, Char, 'a character').text)
      .join('');
  }

  show(room = Infinity): string {
    if (room < Infinity && !this.endsWithin(LONGEST_KEY)) throw endless();
    if (this !== EMPTY && force(this.head) instanceof Char) return quoted(this.toText(), '"');
    const items = showEach(this.toArray(), ', ', room);
    // <-1> would read as a generator arrow.
    return `<${items[0] === '-' ? ' ' : ''}${items}>`;
  }
}

export const { EMPTY } = Sequence;

function endless(): unknown {
  const limit = grouped(MAX_MEMBERS);
  return fault(
    'infinite',
    `this needs the whole of a sequence that is infinite, or longer than the limit of ${limit}`,
  );
}

export function asSequence(lazy: Lazy): Sequence {
  if (lazy instanceof Sequence) return lazy;
  const value = force(lazy);
  return value instanceof Sequence ? value : expect(value, Sequence, 'a sequence');
}

export function asTuple(lazy: Lazy): Tuple {
  if (lazy instanceof Tuple) return lazy;
  const value = force(lazy);
  return value instanceof Tuple ? value : expect(value, Tuple, 'a tuple');
}
