import { ScriptError } from '../../csp/base/diagnostic.js';
import type { Halt } from '../budget/halt.js';

/** The error of a script whose loading was cut short. An interruption is no fault of the script. */
export function unread({ reason, limit }: Pick<Halt, 'reason' | 'limit'>): ScriptError {
  return limit === 'interrupt'
    ? new ScriptError('inconclusive', 'interrupted while loading the script')
    : new ScriptError('limit', `the script could not be read: ${reason}`);
}
