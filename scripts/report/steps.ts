/** Steps and choices, as the terminal and the workbench both show them. What is hidden goes in parentheses. */
import { groupBy } from '../../csp/base/grouping.js';
import type { Change } from '../../csp/simulation/changes.js';
import type { ComponentState, Step } from '../../csp/simulation/explanation.js';
import type { Choice } from '../../csp/simulation/protocol.js';
import { some } from './conclusions.js';

export function labelOf({ event, hidden }: Pick<Step, 'event' | 'hidden'>): string {
  return hidden ? `(${event})` : event;
}

export function showChange({ name, from, to }: Change): string {
  if (name === undefined) return `${from ?? ''} → ${to}`.trim();
  return from === undefined ? `${name} = ${to}` : `${name}: ${from} → ${to}`;
}

export function showChanges({ changes = [] }: Step['moves'][number]): string {
  return changes.map(showChange).join(', ');
}

/** The components that took part in a step, each with what changed in it. */
export function showMoves({ moves }: Step, names: readonly string[]): string[] {
  return moves.map(
    (move) => `${names[move.component]}${move.changes?.length ? ` [${showChanges(move)}]` : ''}`,
  );
}

/** Several events of one channel are given by the fields that they share. */
export function showWait({ waitsFor }: ComponentState): string {
  if (!waitsFor) return '';
  const channels = groupBy(waitsFor, (event) => event.split('.')[0]);
  const items = [...channels.values()].flatMap((events) => {
    if (events.length <= 2) return events;
    const fields = events[0].split('.');
    const sharing = (count: number): string => fields.slice(0, count).join('.');
    let count = 1;
    while (events.every((event) => event.startsWith(`${sharing(count + 1)}.`))) count++;
    return `${events.length} events of ${sharing(count)}`;
  });
  return some(items, 6) || 'nothing';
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
