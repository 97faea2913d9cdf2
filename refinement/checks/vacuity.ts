/** Warns of a refinement that holds for a reason which its author is unlikely to have meant. */
import { FIRST_VISIBLE } from '../../csp/semantics/events.js';
import type { Specification } from '../lts/specification.js';
import type { Remarks } from './context.js';

export const isVisible = (event: number): boolean => event >= FIRST_VISIBLE;

/** `performsVisible` is undefined if the search cannot tell. */
export function warnIfVacuous(
  specification: Specification,
  performsVisible: boolean | undefined,
  remarks: Remarks,
): void {
  const { chaotic, next } = specification.demands(0);
  if (chaotic) remarks.vacuous('the specification diverges at once, so it allows anything');
  // A specification with no events asks for just that: it is the usual way to say "never".
  else if ([...next.keys()].some(isVisible) && performsVisible === false)
    remarks.vacuous('the implementation performs no visible event');
}
