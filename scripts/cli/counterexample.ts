/** Counterexamples as text. */
import { cut } from '../../csp/base/diagnostic.js';
import type { Counterexample } from '../../refinement/checks/result.js';
import { breachOf, conclusionOf, offerRows, stemOf } from '../report/conclusions.js';
import { columnsOf, showRefutation } from '../report/executions.js';
import { labelOf, showMoves, showWait } from '../report/steps.js';
import { showTrace } from './diagnostics.js';
import { table, wrap } from './terminal.js';

const MOST_ROWS = 60;
const WIDEST = 160;

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

const LONGEST_STATE = 70;

/** A row for each step, or several if its components and their changes will not fit in one. */
function stepTable({ names = [], steps, loopStart }: Counterexample): string[] {
  const skipped = Math.max(0, steps.length - MOST_ROWS);
  const shown = steps.slice(skipped);
  const heads = shown.map((step, i) => [
    `${i + skipped === loopStart ? 'loop ' : ''}${i + skipped + 1}`,
    labelOf(step),
  ]);
  const room =
    Math.min(process.stdout.columns || WIDEST, WIDEST) -
    20 -
    Math.max(...heads.map(([, label]) => label.length));
  const rows = shown.flatMap((step, i) => {
    const parts = wrap(showMoves(step, names), '', ', ', room).split('\n');
    return parts.map((part, line) => [...(line === 0 ? heads[i] : ['', '']), part]);
  });
  const lines = table([['step', 'event', 'components, and what changes'], ...rows]);
  const caption = `Step by step${skipped > 0 ? `, the last ${MOST_ROWS} of ${steps.length}` : ''}${shown.some(({ hidden }) => hidden) ? ', with hidden events in parentheses' : ''}:`;
  return [caption, ...indented(lines)];
}

function stateTable({ kind, names = [], finalStates = [], trace }: Counterexample): string[] {
  const isStuck = kind === 'deadlock' && trace.at(-1) !== '✓';
  if (finalStates.length === 0 || !(isStuck || kind === 'invariant')) return [];
  const rows = finalStates.map((each) => [
    names[each.component],
    cut(each.state, LONGEST_STATE),
    showWait(each),
  ]);
  return ['At the end:', ...indented(table([['component', 'state', isStuck ? 'waits for' : ''], ...rows]))];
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
  const addsSomething = steps.some(
    ({ hidden, moves }) => components.length > 1 || hidden || moves.some(({ changes }) => changes?.length),
  );
  return [
    ...openingOf(counterexample),
    wrap(conclusionOf(counterexample).split(' '), '', ' '),
    ...(inFull && addsSomething ? stepTable(counterexample) : []),
    ...(inFull ? stateTable(counterexample) : []),
  ];
}
