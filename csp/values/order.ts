/** A total order on interned values. It fixes how sets are listed, and is not CSPm's `<`. */
import { Char, EMPTY, Sequence } from './structures.js';
import type { Value } from './value.js';

const NO_KEY: readonly Value[] = [];

export function order(a: Value, b: Value): number {
  if (a === b) return 0;
  if (typeof a !== 'object' || typeof b !== 'object') {
    return typeof a === 'object' ? 1 : typeof b === 'object' ? -1 : +a - +b;
  }
  if (a.tag !== b.tag) return a.tag - b.tag;
  if (a instanceof Sequence) return orderSequences(a, b as Sequence);
  if (a instanceof Char) return a.point - (b as Char).point;
  if (a.compare) return a.compare(b);
  return orderLists(a.key ?? NO_KEY, b.key ?? NO_KEY) || a.id - b.id;
}

export function orderLists(a: readonly Value[], b: readonly Value[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return order(a[i], b[i]);
  return a.length - b.length;
}

function orderSequences(a: Sequence, b: Sequence): number {
  while (a !== EMPTY && b !== EMPTY && a.head === b.head) {
    a = a.rest;
    b = b.rest;
  }
  return a === EMPTY ? -1 : b === EMPTY ? 1 : order(a.head as Value, b.head as Value);
}

/** The work of sorting so many values. */
export function sortingCost(count: number): number {
  return (count * (31 - Math.clz32(count))) / 2;
}

/** Where a value is in a sorted list, or the complement of where it would go. */
export function search(sorted: readonly Value[], value: Value): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    const side = order(sorted[middle], value);
    if (side === 0) return middle;
    if (side < 0) low = middle + 1;
    else high = middle;
  }
  return ~low;
}
