/** Hash-consing: one object for each distinct value, so that equality is identity and states are cheap keys. */
import { charge, poll } from '../base/interrupts.js';
import { path, threshold } from '../base/tuning.js';
import { Composite, force, type Lazy, newTag, type Value } from './value.js';

const LONGEST_HELD = threshold('evaluator: longest identity found from its part', 1, [0]);
const FOUND_FROM_PART = path('evaluator: an interned value found from its part');

/** Open addressing. Each entry is a hash and then an id, so that a probe reads one cache line. */
let table = new Int32Array(1 << 13);
/** By id. Id 0 means "not interned". */
const interned: (Composite | undefined)[] = [undefined];

function mix(hash: number, part: Value): number {
  const code = typeof part === 'object' ? ~part.id : +part;
  return (Math.imul(((hash << 13) | (hash >>> 19)) ^ code, 0x85ebca6b) + 1) | 0;
}

const seed = (tag: number): number => Math.imul(tag, 0x9e3779b1);
const finish = (hash: number): number => hash ^ (hash >>> 15);

function hashOf(tag: number, key: readonly Value[]): number {
  let hash = seed(tag);
  const last = key.length - 1;
  for (let i = 0; i < last; i++) hash = mix(hash, key[i]);
  if (last < 0) return finish(hash);
  // A counter's states come one after another, so four of them share a cache line.
  const part = key[last];
  return typeof part === 'number'
    ? finish(mix(hash, part >> 2)) ^ ((part & 3) << 1)
    : finish(mix(hash, part));
}

function sameKey(a: readonly Value[], b: readonly Value[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function grow(): void {
  const old = table;
  // A page that is read before it is written faults twice.
  table = new Int32Array(old.length * 2).fill(0);
  const mask = table.length - 2;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    let to = old[from] & mask;
    while (table[to + 1] !== 0) to = (to + 2) & mask;
    table[to] = old[from];
    table[to + 1] = old[from + 1];
  }
}

function insert(value: Composite, hash: number, slot: number): void {
  table[slot] = hash;
  table[slot + 1] = distinct(value).id;
  if (interned.length * 4 > table.length) grow();
  poll();
}

/** The one object that stands for this value. */
export function unique<T extends Composite>(value: T): T {
  if (value.id !== 0) return value;
  if (value.twin) return value.twin as T;
  const key = value.identity();
  // Working out an identity may settle it: a symbolic set finds its explicit twin.
  if (value.id !== 0) return value;
  if (value.twin) return value.twin as T;
  const { tag } = value;
  const part = key.length === 1 && LONGEST_HELD.value > 0 ? key[0] : 0;
  if (typeof part !== 'object') return lookUp(value, tag, key);
  const { holder } = part;
  if (holder?.tag !== tag) return (part.holder = lookUp(value, tag, key));
  FOUND_FROM_PART.taken++;
  return (value.twin = holder) as T;
}

function lookUp<T extends Composite>(value: T, tag: number, key: readonly Value[]): T {
  charge(key.length >> 1);
  const hash = hashOf(tag, key);
  const mask = table.length - 2;
  let slot = hash & mask;
  for (; table[slot + 1] !== 0; slot = (slot + 2) & mask) {
    if (table[slot] !== hash) continue;
    const other = interned[table[slot + 1]]!;
    if (other.tag === tag && sameKey(other.key!, key)) return (value.twin = other) as T;
  }
  value.key = key;
  insert(value, hash, slot);
  return value;
}

interface ConsCell extends Composite {
  readonly head: Lazy;
  readonly tail: Lazy;
}

/** Interns a cell whose head and tail are interned. It is its own key, which saves an array for each cell. */
export function uniqueCell<T extends ConsCell>(cell: T): T {
  const { tag, head, tail } = cell;
  const hash = finish(mix(mix(seed(tag), head as Value), tail as Value));
  const mask = table.length - 2;
  let slot = hash & mask;
  for (; table[slot + 1] !== 0; slot = (slot + 2) & mask) {
    if (table[slot] !== hash) continue;
    const other = interned[table[slot + 1]] as T;
    if (other.tag === tag && other.head === head && other.tail === tail) return (cell.twin = other);
  }
  insert(cell, hash, slot);
  return cell;
}

/** Declares a value equal to nothing but itself. */
export function distinct<T extends Composite>(value: T): T {
  value.id = interned.push(value) - 1;
  return value;
}

export function intern(lazy: Lazy): Value {
  const value = force(lazy);
  return typeof value === 'object' && value.id === 0 ? unique(value) : value;
}

export function internAll(items: readonly Lazy[]): Value[] {
  const values = new Array<Value>(items.length);
  for (let i = 0; i < items.length; i++) values[i] = intern(items[i]);
  return values;
}

const ATOM = newTag();

/** A value that is nothing but a name, for use in identities. */
export class Atom extends Composite {
  readonly tag = ATOM;

  private constructor(readonly name: string) {
    super();
  }

  private static readonly all = new Map<string, Atom>();

  static of(name: string): Atom {
    let atom = Atom.all.get(name);
    if (!atom) Atom.all.set(name, (atom = distinct(new Atom(name))));
    return atom;
  }

  identity(): Value[] {
    return [];
  }

  show(): string {
    return this.name;
  }
}
