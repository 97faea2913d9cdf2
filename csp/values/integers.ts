/** Integers are exact or an error. */
import { fault } from './value.js';

export function checked(result: number): number {
  if (!Number.isSafeInteger(result))
    throw fault('overflow', 'this integer is beyond the limit of ±(2^53 - 1)');
  return result + 0;
}

function truncatedRemainder(a: number, b: number): number {
  if (b === 0) throw fault('division-by-zero', 'division by zero');
  return a % b;
}

/** Rounds down. It first rounds towards zero, which cannot leave the safe range. */
export function quotient(a: number, b: number): number {
  const rest = truncatedRemainder(a, b);
  const truncated = (a - rest) / b;
  return rest !== 0 && rest < 0 !== b < 0 ? truncated - 1 : truncated + 0;
}

/** Takes the sign of the divisor. */
export function remainder(a: number, b: number): number {
  const rest = truncatedRemainder(a, b);
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest + 0;
}
