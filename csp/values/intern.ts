/** Hash-consing: one object for each distinct value, so that equality is identity and states are cheap keys. */
import { poll } from '../base/interrupts.js';
import { Composite, force, newTag, type Lazy, type Value } from './value.js';

let hashes = new Int32Array(1 << 12);
let slots = new Int32Array(1 << 12);
/** By id. Id 0 means "not interned". */
const interned: (Composite | undefined)[] = [undefined];

function hashOf(tag: number, key: readonly Value[]): number {
  let hash = Math.imul(tag, 0x9e3779b1);
  for (const part of key) {
    const code = typeof part === 'object' ? ~part.id : +part;
    hash = Math.imul(((hash << 13) | (hash >>> 19)) ^ code, 0x85ebca6b) + 1;
  }
  return hash ^ (hash >>> 15);
}

function sameKey(a: readonly Value[], b: readonly Value[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function grow(): void {
  const oldHashes = hashes;
  const oldSlots = slots;
  hashes = new Int32Array(oldSlots.length * 2);
  slots = new Int32Array(oldSlots.length * 2);
  const mask = slots.length - 1;
  for (let from = 0; from < oldSlots.length; from++) {
    if (oldSlots[from] === 0) continue;
    let to = oldHashes[from] & mask;
    while (slots[to] !== 0) to = (to + 1) & mask;
    hashes[to] = oldHashes[from];
    slots[to] = oldSlots[from];
  }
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
  const hash = hashOf(tag, key);
  const mask = slots.length - 1;
  let slot = hash & mask;
  for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
    if (hashes[slot] !== hash) continue;
    const other = interned[slots[slot]]!;
    if (other.tag === tag && sameKey(other.key!, key)) return (value.twin = other) as T;
  }
  value.key = key;
  hashes[slot] = hash;
  slots[slot] = distinct(value).id;
  if (interned.length * 2 > slots.length) grow();
  poll();
  return value;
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
