/** CSPm's `==` and `<=`. They force no more than they need, so they work on many infinite values. */
import { intern } from './intern.js';
import { MapValue, asMap } from './maps.js';
import { order } from './order.js';
import { poll } from '../base/interrupts.js';
import { isSameSet, isSubset } from './set-algebra.js';
import { SMALL, SetValue, asSet } from './sets.js';
import { Char, EMPTY, MAX_MEMBERS, Sequence, Tuple, asSequence, asTuple } from './structures.js';
import { asBool, asInt, expect, fault, force, glimpse, type Lazy } from './value.js';

export function equal(left: Lazy, right: Lazy): boolean {
  const a = force(left);
  const b = force(right);
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object') return false;
  if (a.id !== 0 && b.id !== 0) return false;
  if (a instanceof SetValue) return isSameSet(a, asSet(b));
  if (a instanceof Tuple) return a.items.every((item, i) => equal(item, asTuple(b).items[i]));
  if (!(a instanceof Sequence)) return intern(a) === intern(b);
  const [restA, restB] = afterCommonPrefix(a, asSequence(b));
  return restA === restB;
}

function afterCommonPrefix(a: Sequence, b: Sequence): [Sequence, Sequence] {
  for (let count = 0; a !== b && a !== EMPTY && b !== EMPTY && equal(a.head, b.head); count++) {
    if (count > MAX_MEMBERS) throw fault('infinite', 'this compares two sequences that seem to be infinite');
    poll();
    a = a.rest;
    b = b.rest;
  }
  return [a, b];
}

/** Subset on sets, prefix on sequences, submap on maps, and lexicographic on tuples. */
export function atMost(left: Lazy, right: Lazy): boolean {
  const a = force(left);
  if (typeof a === 'number') return a <= asInt(right);
  if (a instanceof Char) return a.point <= expect(right, Char, 'a character').point;
  if (a instanceof SetValue) return isSubset(a, asSet(right));
  if (a instanceof Sequence) {
    const [restA, restB] = afterCommonPrefix(a, asSequence(right));
    return restA === EMPTY || restA === restB;
  }
  if (a instanceof Tuple) return rank(a, right) <= 0;
  if (a instanceof MapValue) {
    return a.entries().every(([key, value]) => {
      const other = asMap(right).get(key);
      return other !== undefined && atMostOrEqual(value, other);
    });
  }
  throw fault('type-mismatch', `${glimpse(a)} has no order: it can only be compared with == and !=`);
}

/** The total order by which the parts of tuples compare. Sets, sequences and maps go by their lists of items. */
function rank(left: Lazy, right: Lazy): number {
  const a = force(left);
  const b = force(right);
  if (a === b) return 0;
  if (a instanceof Tuple) return rankLists(a.items, asTuple(b).items);
  if (a instanceof MapValue) return rankLists(a.entries().flat(), asMap(b).entries().flat());
  if (a instanceof SetValue) return rankSets(a, asSet(b));
  if (!(a instanceof Sequence)) return order(intern(a), intern(b));
  const [restA, restB] = afterCommonPrefix(a, asSequence(b));
  if (restA === restB) return 0;
  return restA === EMPTY ? -1 : restB === EMPTY ? 1 : rank(restA.head, restB.head);
}

function rankLists(a: readonly Lazy[], b: readonly Lazy[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const side = rank(a[i], b[i]);
    if (side !== 0) return side;
  }
  return a.length - b.length;
}

function rankSets(a: SetValue, b: SetValue): number {
  if (isSameSet(a, b)) return 0;
  if (a.bound === 0 || b.bound === 0) return a.bound === 0 ? -1 : 1;
  const isLarge = Math.max(a.bound, b.bound) > SMALL.value;
  return isLarge && a.intervals && b.intervals
    ? a.intervals.compare(b.intervals)
    : rankLists(a.members, b.members);
}

/** Under one key, values that have an order are compared by it, and others must be equal. */
function atMostOrEqual(a: Lazy, b: Lazy): boolean {
  const value = force(a);
  if (typeof value === 'boolean') return !value || asBool(b);
  const ordered =
    typeof value === 'number' ||
    [Char, SetValue, Sequence, Tuple, MapValue].some((type) => value instanceof (type as typeof Tuple));
  return ordered ? atMost(a, b) : equal(a, b);
}
