/** Results as text, and as JSON. */
import { plural, type Diagnostic } from '../../csp/base/diagnostic.js';
import type { Result, Verdict } from '../../refinement/checks/result.js';
import { capitalised } from '../report/conclusions.js';
import { showFigures } from '../report/figures.js';
import { showCounterexample } from './counterexample.js';
import { bugAdvice } from './diagnostics.js';
import { complain, paint, print, printable, type Style } from './terminal.js';

export type Format = 'text' | 'json';

const STYLES: Record<Verdict, Style> = {
  pass: 'green',
  fail: 'red',
  inconclusive: 'yellow',
  error: 'red',
};
const INDENT = '      ';

/** If `brief`, a claim that passes under `not` takes one line, which says how to see its counterexample. */
export function renderResult(result: Result, { withLine = true, brief = false } = {}): string {
  const { verdict, reason, counterexample, notes = [] } = result;
  const isFolded = brief && verdict === 'pass' && counterexample !== undefined;
  const aside = `${withLine ? `line ${result.line}: ` : ''}${showFigures(result)}${isFolded ? `; --only ${result.line} shows why` : ''}`;
  const details = [
    ...(reason && !result.error ? [`${capitalised(reason)}.`] : []),
    ...(counterexample ? showCounterexample(counterexample, verdict === 'fail') : []),
    ...notes,
  ];
  return [
    ...(result.label ? ['', paint('bold', printable(result.label))] : []),
    `${paint(STYLES[verdict], verdict.padEnd(5))} ${printable(result.assertion)}  ${paint('dim', `(${aside})`)}`,
    ...(isFolded ? [] : details).map((line) => printable(line).replace(/^/gm, INDENT)),
  ].join('\n');
}

export function renderSummary(results: readonly Result[]): string {
  const words = { pass: 'passed', fail: 'failed', inconclusive: 'inconclusive', error: 'ended in an error' };
  const counts = Object.entries(words).map(([verdict, word]) => [
    results.filter((result) => result.verdict === verdict).length,
    word,
  ]);
  const parts = counts.filter(([count]) => count !== 0).map((part) => part.join(' '));
  return results.length === 0
    ? 'There are no assertions.'
    : `${plural(results.length, 'assertion')}: ${parts.join(', ')}.`;
}

export interface Report {
  readonly errors?: readonly Diagnostic[];
  readonly warnings?: readonly Diagnostic[];
  readonly results?: readonly unknown[];
  readonly [more: string]: unknown;
}

export function printJson(file: string, { errors = [], warnings = [], results = [], ...more }: Report): void {
  print(
    JSON.stringify({ version: 1, file, errors, warnings, results, ...more }, (key, value: unknown) =>
      key === 'excerpt' ? undefined : value,
    ),
  );
  if (errors.some(({ code }) => code === 'internal-error')) complain(bugAdvice());
}
