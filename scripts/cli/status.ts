import type { Diagnostic } from '../../csp/diagnostic.js';
import type { Result } from '../../refinement/checks/result.js';

export const [OK, FAILED, BAD_INPUT, INCONCLUSIVE, BUG] = [0, 1, 2, 3, 70];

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
