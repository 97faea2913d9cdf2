/** A simulation as text. */
import type { Snapshot } from '../../csp/simulation/simulation.js';
import { ambiguityAmong, byChannel, labelOf, showChanges, showMoves, showWait } from '../report/steps.js';
import { renderDiagnostic } from './diagnostics.js';
import { paint, printable, table, wrap } from './terminal.js';

const MOST_IN_A_GROUP = 40;

/** The steps from one on, each with the components that took part. */
export function showSteps(
  { steps, position, names, loopStart, skipsHidden }: Snapshot,
  from: number,
): string[] {
  const rows = steps.slice(from, position).flatMap((step, i) => {
    const movers = names.length > 1 ? showMoves(step, names) : step.moves.map(showChanges);
    const row = [
      `${from + i === loopStart ? 'loop ' : ''}${from + i + 1}.`,
      labelOf(step),
      movers.join(', '),
    ];
    return step.hidden && skipsHidden ? [] : [row];
  });
  return table(rows).map(printable);
}

function showChoices({ choices }: Snapshot): string[] {
  const groups = [...byChannel(choices)];
  const width = Math.max(...groups.map(([channel]) => channel.length));
  return groups.map(([channel, members]) => {
    const isAmbiguous = ambiguityAmong(members);
    const items = members.slice(0, MOST_IN_A_GROUP).map(([i, choice]) => {
      const target = isAmbiguous(choice) ? ` -> ${choice.moves.map(({ state }) => state).join(', ')}` : '';
      return `[${i + 1}] ${choice.event}${target}`;
    });
    if (members.length > MOST_IN_A_GROUP) items.push(`... up to [${members.at(-1)![0] + 1}]`);
    const lines = printable(wrap(items, ' '.repeat(width + 4), '   '));
    return `  ${paint('cyan', printable(channel.padEnd(width)))}${lines.slice(width + 2)}`;
  });
}

export function showScene(snapshot: Snapshot): string[] {
  const { names, states, steps, position, choices, truncated, status, error } = snapshot;
  const moved = new Set(steps[position - 1]?.moves.map(({ component }) => component));
  const rows = states.map((each) => [
    moved.has(each.component) ? '*' : ' ',
    names[each.component],
    each.state,
    each.waitsFor ? `waits for ${showWait(each)}` : '',
  ]);
  const offers = choices.some(({ hidden }) => hidden)
    ? 'Offered, with hidden steps in parentheses:'
    : 'Offered:';
  const endings = {
    running:
      choices.length > 0
        ? [paint('bold', offers), ...showChoices(snapshot)]
        : ['Only hidden steps are possible.'],
    deadlocked: [paint('red', 'Deadlock: nothing is offered.')],
    terminated: ['The process has terminated.'],
    error: error ? [renderDiagnostic(error, 'error', process.stdout)] : [],
  };
  return [
    paint('bold', position === 0 ? 'At the start:' : `After step ${position}:`),
    ...table(rows, ' ').map(printable),
    ...endings[status],
    ...(truncated ? ['There may be more than can be listed. Type an event to try it.'] : []),
  ];
}
