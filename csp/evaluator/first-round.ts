import { COMPRESSIONS } from '../names/builtins.js';
import { PLAIN_ROUND } from '../semantics/rounds.js';
import type { Assertion } from '../syntax/tree.js';
import { builtinsUsedBy } from './observation.js';

/** What these pick may depend on the form of their operand. Priority is given only compressions that it cannot see. */
const PICKERS = ['chase', 'chase_nocache', 'deter'];

/** It goes by the text, since a compression may come under a chase long after it was made. */
export function firstRoundOf(assertion: Assertion): number {
  const builtins = builtinsUsedBy(assertion);
  const uses = (name: string): boolean => builtins.has(name);
  return COMPRESSIONS.some(uses) && !PICKERS.some(uses) ? 0 : PLAIN_ROUND;
}
