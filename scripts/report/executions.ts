/** Executions laid out for reading. */
import type { Refutation } from '../../refinement/executions/verdicts.js';
import { capitalised } from './conclusions.js';

export function processorsIn(processors: readonly string[]): string[] {
  return [...new Set(processors)].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
}

/** A heading row, then one row for each event, in the column of its processor. */
export function columnsOf(
  events: readonly string[],
  processors: readonly string[],
  numbers = [...events.keys()],
): string[][] {
  const columns = processorsIn(numbers.map((i) => processors[i]));
  const rows = numbers.map((i) => [
    `${i + 1}`,
    ...columns.map((column) => (column === processors[i] ? events[i] : '')),
  ]);
  return [['', ...columns.map((column) => `processor ${column}`)], ...rows];
}

export function showRefutation({ reason, cycle = [] }: Refutation, events: readonly string[]): string[] {
  const name = (i: number): string => `${events[i]} (${i + 1})`;
  const lines = cycle.map(
    ({ from, to, rule, view }) => `  ${name(from)} before ${name(to)}${view ? ` for ${view}` : ''}: ${rule}`,
  );
  return [`${capitalised(reason)}${cycle.length > 0 ? ':' : '.'}`, ...lines];
}
