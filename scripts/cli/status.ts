import type { Diagnostic } from '../../csp/base/diagnostic.js';
import type { Result } from '../../refinement/checks/result.js';

export const OK = 0;
export const FAILED = 1;
export const BAD_INPUT = 2;
export const INCONCLUSIVE = 3;
export const BUG = 70;

const BY_PRIORITY = [BUG, BAD_INPUT, FAILED, INCONCLUSIVE];

export function worst(statuses: readonly number[]): number {
  return BY_PRIORITY.find((status) => statuses.includes(status)) ?? OK;
}

export function statusOfError({ code }: Diagnostic): number {
  if (code === 'lost-worker' || code === 'internal-error') return BUG;
  return code === 'inconclusive' ? INCONCLUSIVE : BAD_INPUT;
}

export function statusOf({ verdict, error }: Pick<Result, 'verdict' | 'error'>): number {
  return error
    ? statusOfError(error)
    : { pass: OK, fail: FAILED, inconclusive: INCONCLUSIVE, error: BAD_INPUT }[verdict];
}
