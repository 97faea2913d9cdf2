/** Steps and choices, as the terminal and the workbench both show them. What is hidden goes in parentheses. */
import { groupBy } from '../csp/grouping.js';
import type { Step } from '../csp/simulation/explanation.js';
import type { Choice } from '../csp/simulation/protocol.js';

export function labelOf({ event, hidden }: Pick<Step, 'event' | 'hidden'>): string {
  return hidden ? `(${event})` : event;
}

/** Each choice comes with its index. */
export function byChannel(choices: readonly Choice[]): Map<string, [number, Choice][]> {
  return groupBy(choices.entries(), ([, { channel, hidden }]) => labelOf({ event: channel, hidden }));
}
