/** CSPm's `==` and `<=`. They force no more than they need, so they work on many infinite values. */
import { intern } from './intern.js';
import { MapValue, asMap } from './maps.js';
import { beat } from './pulse.js';
import { isSubset } from './set-algebra.js';
import { SetValue, SymbolicSet, asSet } from './sets.js';
import { Char, EMPTY, MAX_MEMBERS, Sequence, Tuple, asSequence, asTuple } from './structures.js';
import { asInt, expect, fault, force, glimpse, type Lazy } from './value.js';

export function equal(left: Lazy, right: Lazy): boolean {
  const [a, b] = [force(left), force(right)];
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object') return false;
  if (a instanceof SymbolicSet || b instanceof SymbolicSet)
    return isSubset(asSet(a), asSet(b)) && isSubset(asSet(b), asSet(a));
  if (a.id !== 0 && b.id !== 0) return false;
  if (a instanceof Tuple) return a.items.every((item, i) => equal(item, asTuple(b).items[i]));
  if (!(a instanceof Sequence)) return intern(a) === intern(b);
  const [restA, restB] = afterCommonPrefix(a, asSequence(b));
  return restA === restB;
}

function afterCommonPrefix(a: Sequence, b: Sequence): [Sequence, Sequence] {
  for (let count = 0; a !== b && a !== EMPTY && b !== EMPTY && equal(a.head, b.head); count++) {
    if (count > MAX_MEMBERS) throw fault('infinite', 'this compares two sequences that seem to be infinite');
    beat();
    [a, b] = [a.rest, b.rest];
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
  if (a instanceof Tuple) {
    const { items } = asTuple(right);
    const first = a.items.findIndex((item, i) => !equal(item, items[i]));
    return first < 0 || atMost(a.items[first], items[first]);
  }
  if (a instanceof MapValue) {
    return a.entries().every(([key, value]) => {
      const other = asMap(right).get(key);
      return other !== undefined && atMostOrEqual(value, other);
    });
  }
  throw fault('type-mismatch', `${glimpse(a)} has no order: it can only be compared with == and !=`);
}

/** Under one key, values that have an order are compared by it, and others must be equal. */
function atMostOrEqual(a: Lazy, b: Lazy): boolean {
  const value = force(a);
  const ordered =
    typeof value === 'number' ||
    [Char, SetValue, Sequence, Tuple, MapValue].some((type) => value instanceof (type as typeof Tuple));
  return ordered ? atMost(a, b) : equal(a, b);
}
