/** Counterexamples as text. */
import type { Counterexample } from '../../refinement/checks/result.js';
import { breachOf, conclusionOf, offerRows, stemOf } from '../report/conclusions.js';
import { columnsOf, showRefutation } from '../report/executions.js';
import { labelOf } from '../report/steps.js';
import { showTrace } from './diagnostics.js';
import { table, wrap } from './terminal.js';

const MOST_ROWS = 60;
const WIDEST = 160;

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

/** One column for each component that moves. If those will not fit, each row names its components. */
function stepTable({ components, steps, loopStart }: Counterexample): string[] {
  const skipped = Math.max(0, steps.length - MOST_ROWS);
  const shown = steps.slice(skipped);
  const columns = [...new Set(shown.flatMap(({ moves }) => moves.map(({ component }) => component)))].sort(
    (a, b) => a - b,
  );
  const heads = shown.map(({ event, hidden }, i) => [
    `${i + skipped === loopStart ? 'loop ' : ''}${i + skipped + 1}`,
    labelOf({ event, hidden }),
  ]);
  const cells = shown.map(({ moves }) =>
    columns.map((column) => moves.find(({ component }) => component === column)?.event ?? '.'),
  );
  let lines = table([
    ['step', 'event', ...columns.map((column) => components[column])],
    ...heads.map((head, i) => [...head, ...cells[i]]),
  ]);
  if (lines.some(({ length }) => length > Math.min(process.stdout.columns || WIDEST, WIDEST) - 8)) {
    lines = table([
      ['step', 'event', 'components'],
      ...heads.map((head, i) => [
        ...head,
        shown[i].moves.map(({ component }) => components[component]).join(', '),
      ]),
    ]);
  }
  const caption = `Step by step${skipped > 0 ? `, the last ${MOST_ROWS} of ${steps.length}` : ''}${shown.some(({ hidden }) => hidden) ? ', with hidden events in parentheses' : ''}:`;
  return [caption, ...indented(lines)];
}

function stateTable({ components, finalStates }: Counterexample): string[] {
  if (!finalStates) return [];
  const rows = finalStates.map(({ component, state }) => [components[component], state]);
  return ['At the end:', ...indented(table([['component', 'state'], ...rows]))];
}

function openingOf(counterexample: Counterexample): string[] {
  const { kind, trace, processors, refutation } = counterexample;
  if (kind === 'execution')
    return [
      `${breachOf(counterexample)}:`,
      ...indented(table(columnsOf(trace, processors!), '   ')),
      ...showRefutation(refutation!, trace),
    ];
  const offers = offerRows(counterexample);
  if (offers) return ['After these offers and events', ...indented(table(offers))];
  const stem = stemOf(counterexample);
  return stem.length > 0 ? ['After the trace', showTrace(stem, '  ')] : ['At the start,'];
}

export function showCounterexample(counterexample: Counterexample, inFull: boolean): string[] {
  const { steps, components } = counterexample;
  const addsSomething = steps.length > 0 && (components.length > 1 || steps.some(({ hidden }) => hidden));
  return [
    ...openingOf(counterexample),
    wrap(conclusionOf(counterexample).split(' '), '', ' '),
    ...(inFull && addsSomething ? stepTable(counterexample) : []),
    ...(inFull ? stateTable(counterexample) : []),
  ];
}
