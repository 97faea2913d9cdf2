/** Operations on sets of states that need no transitions. */
import { spend } from '../../csp/base/interrupts.js';
import { COSTS } from '../scheduler/weights.js';
import { DIFFERENCE, INTERSECTION, MISS, UNION } from './cache.js';
import { EMPTY, type Forest, FULL } from './forest.js';

export function union(forest: Forest, a: number, b: number): number {
  if (a === b || b === EMPTY) return a;
  if (a === EMPTY) return b;
  return a < b ? merge(forest, a, b) : merge(forest, b, a);
}

function merge(forest: Forest, a: number, b: number): number {
  const known = forest.cache.get(UNION, a, b);
  if (known !== MISS) return known;
  const edges = forest.edges.data;
  const from = forest.pending.length;
  let i = forest.starts.data[a];
  let j = forest.starts.data[b];
  const endOfA = i + edges[i - 1];
  const endOfB = j + edges[j - 1];
  spend(COSTS.diagramCall + ((endOfA - i + endOfB - j) >> 2));
  while (i < endOfA || j < endOfB) {
    if (j === endOfB || (i < endOfA && edges[i] < edges[j])) {
      forest.push(edges[i], edges[i + 1]);
      i += 2;
    } else if (i === endOfA || edges[j] < edges[i]) {
      forest.push(edges[j], edges[j + 1]);
      j += 2;
    } else {
      forest.push(edges[i], union(forest, edges[i + 1], edges[j + 1]));
      i += 2;
      j += 2;
    }
  }
  return forest.cache.set(UNION, a, b, forest.make(from));
}

/** The node with the same values as `a`, and other children. `b` is only a part of the key. */
export function mapped(
  forest: Forest,
  operation: number,
  a: number,
  b: number,
  childFor: (value: number, child: number) => number,
): number {
  const known = forest.cache.get(operation, a, b);
  if (known !== MISS) return known;
  const edges = forest.edges.data;
  const from = forest.pending.length;
  const start = forest.starts.data[a];
  const end = forest.endOf(a);
  spend(2 * COSTS.diagramCall + end - start);
  for (let at = start; at < end; at += 2) forest.push(edges[at], childFor(edges[at], edges[at + 1]));
  return forest.cache.set(operation, a, b, forest.make(from));
}

export function intersection(forest: Forest, a: number, b: number): number {
  if (a === b) return a;
  if (a === EMPTY || b === EMPTY) return EMPTY;
  return mapped(forest, INTERSECTION, a, b, (value, child) =>
    intersection(forest, child, forest.childOf(b, value)),
  );
}

export function difference(forest: Forest, a: number, b: number): number {
  if (a === b || a === EMPTY) return EMPTY;
  if (b === EMPTY) return a;
  return mapped(forest, DIFFERENCE, a, b, (value, child) =>
    difference(forest, child, forest.childOf(b, value)),
  );
}

/** The states whose value at one level passes a test. `operation` must be a new one. */
export function select(
  forest: Forest,
  operation: number,
  states: number,
  level: number,
  test: (value: number) => boolean,
): number {
  if (states === EMPTY) return EMPTY;
  return mapped(forest, operation, states, EMPTY, (value, child) => {
    if (level > 0) return select(forest, operation, child, level - 1, test);
    return test(value) ? child : EMPTY;
  });
}

/** Splits some states by a class of their value at one level, in one pass. Those whose value has no class are left out. */
export function partition(
  forest: Forest,
  states: number,
  level: number,
  classOf: (value: number) => number | undefined,
  known = new Map<number, Map<number, number>>(),
): Map<number, number> {
  if (states === EMPTY || known.has(states)) return known.get(states) ?? new Map();
  const edges = forest.edges.data.slice(forest.starts.data[states], forest.endOf(states));
  const byClass = new Map<number, number[]>();
  const add = (key: number | undefined, value: number, child: number): unknown =>
    key === undefined || byClass.get(key)?.push(value, child) || byClass.set(key, [value, child]);
  for (let at = 0; at < edges.length; at += 2) {
    if (level === 0) add(classOf(edges[at]), edges[at], edges[at + 1]);
    else
      for (const [key, child] of partition(forest, edges[at + 1], level - 1, classOf, known))
        add(key, edges[at], child);
  }
  const parts = new Map<number, number>();
  for (const [key, own] of byClass) {
    spend(2 * COSTS.diagramCall + own.length);
    const from = forest.pending.length;
    for (let at = 0; at < own.length; at += 2) forest.push(own[at], own[at + 1]);
    parts.set(key, forest.make(from));
  }
  known.set(states, parts);
  return parts;
}

export function sizeOf(forest: Forest, states: number, sizes = new Map<number, bigint>()): bigint {
  if (states <= FULL) return BigInt(states);
  let size = sizes.get(states);
  if (size !== undefined) return size;
  size = 0n;
  const start = forest.starts.data[states];
  const end = forest.endOf(states);
  spend(2 * COSTS.diagramCall + end - start);
  for (let at = start + 1; at < end; at += 2) size += sizeOf(forest, forest.edges.data[at], sizes);
  sizes.set(states, size);
  return size;
}

/** A value for each level. */
export type StateVector = readonly number[];

export function singleton(forest: Forest, state: StateVector): number {
  return state.reduceRight((below, value) => {
    const from = forest.pending.length;
    forest.push(value, below);
    return forest.make(from);
  }, FULL);
}

/** The least member of a set that is not empty. */
export function firstOf(forest: Forest, states: number): StateVector {
  const state: number[] = [];
  for (let node = states; node !== FULL;) {
    const start = forest.starts.data[node];
    state.push(forest.edges.data[start]);
    node = forest.edges.data[start + 1];
  }
  return state;
}
