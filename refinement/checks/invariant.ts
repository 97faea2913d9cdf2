/** A predicate holds, in every reachable state, of the visible events that are enabled there. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import type { Check } from './context.js';

export const checkInvariant: Check<'invariant'> = () => {
  throw new ScriptError('unsupported', 'invariants cannot be checked yet');
};
