/** The kinds of value, for each of which a form has one part. Each constructor is a kind of its own, and only those are positive. */
import type { Value } from '../value.js';

export const INTEGERS = -1;
export const CHARACTERS = -2;
export const OTHERS = -3;

export const tupleKind = (width: number): number => -2 * width;
export const dottedKind = (width: number): number => -2 * width - 1;
export const isDottedKind = (kind: number): boolean => kind < OTHERS && kind % 2 !== 0;

export function kindOf(value: Value): number {
  if (typeof value === 'object') return value.formKind?.() ?? OTHERS;
  return typeof value === 'number' ? INTEGERS : OTHERS;
}
