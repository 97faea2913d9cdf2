/** Steps and choices, as the terminal and the workbench both show them. What is hidden goes in parentheses. */
import { groupBy } from '../../csp/base/grouping.js';
import type { Step } from '../../csp/simulation/explanation.js';
import type { Choice } from '../../csp/simulation/protocol.js';

export function labelOf({ event, hidden }: Pick<Step, 'event' | 'hidden'>): string {
  return hidden ? `(${event})` : event;
}

/** Each choice comes with its index. */
export function byChannel(choices: readonly Choice[]): Map<string, [number, Choice][]> {
  return groupBy(choices.entries(), ([, { channel, hidden }]) => labelOf({ event: channel, hidden }));
}

/** For the choices of one channel: a test of whether one needs its targets shown, since its name does not tell it. */
export function ambiguityAmong(members: readonly [number, Choice][]): (choice: Choice) => boolean {
  const byEvent = groupBy(members, ([, { event }]) => event);
  return ({ event }) => event === 'τ' || byEvent.get(event)!.length > 1;
}
