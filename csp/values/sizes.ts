/** Counting members, and the sizes at which sets change their method. */
import { threshold } from '../base/tuning.js';

/** Sets up to this size are listed freely. Larger ones stay symbolic where they can. */
export const SMALL = threshold('sets: largest listed freely', 4096, [1, 2, 3, 8]);

/** Up to this size, going through a symbolic set is as good as working out its normal form. */
export const SCANNED = threshold('sets: largest scanned', 100_000, [1, 4, 16]);

/** Counts are exact while they are safe integers. They stop here, so that only an infinite set has Infinity. */
const HUGE = 1e300;

export function times(a: number, b: number): number {
  if (a === 0 || b === 0) return 0;
  return a === Infinity || b === Infinity ? Infinity : Math.min(a * b, HUGE);
}

/** Multiplies, since `**` may round a result that is a safe integer. */
export function power(base: number, exponent: number): number {
  if (base === 1 || exponent === 0) return 1;
  if (base === Infinity || exponent === Infinity) return Infinity;
  let result = 1;
  for (let i = 0; i < exponent && result < HUGE; i++) result = times(result, base);
  return result;
}
