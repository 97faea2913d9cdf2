/** Results as text, and as JSON. */
import { plural, type Diagnostic } from '../../csp/diagnostic.js';
import type { Counterexample, Result, Verdict } from '../../refinement/checks/result.js';
import { showTrace } from './diagnostics.js';
import { paint, print, printable, type Style } from './terminal.js';

export type Format = 'text' | 'json';

export const STYLES: Record<Verdict, Style> = {
  pass: 'green',
  fail: 'red',
  inconclusive: 'yellow',
  error: 'red',
};
const INDENT = '      ';
const LONGEST_SET = 24;

function showSet(events: readonly string[]): string {
  const more = events.length > LONGEST_SET ? [`... ${events.length - LONGEST_SET} more`] : [];
  return `{${[...events.slice(0, LONGEST_SET), ...more].join(', ')}}`;
}

function after(trace: readonly string[]): string[] {
  return trace.length === 0 ? ['At the start,'] : ['After the trace', showTrace(trace, '  ')];
}

function offering(offered: readonly string[]): string {
  return offered.length === 0 ? 'nothing' : `only ${showSet(offered)}`;
}

function explain({
  kind,
  trace,
  allowed = [],
  offered = [],
  required = [],
  event,
  loop = [],
}: Counterexample): string[] {
  switch (kind) {
    case 'trace':
      return [
        ...after(trace.slice(0, -1)),
        `the implementation can do ${trace.at(-1)}, but the specification allows ${offering(allowed)}.`,
      ];
    case 'deadlock':
      return [
        ...after(trace),
        trace.at(-1) === '✓' ? 'the process has terminated.' : 'the process can do nothing more.',
      ];
    case 'refusal': {
      const sets =
        required.slice(0, 8).map(showSet).join(' or ') +
        (required.length > 8 ? ` or one of ${required.length - 8} more sets` : '');
      const demand =
        required.length === 0 ? 'the specification is never stable there' : `it must offer all of ${sets}`;
      return [...after(trace), `the implementation may offer ${offering(offered)}, but ${demand}.`];
    }
    case 'divergence':
      return [...after(trace), 'the process can repeat these hidden steps for ever:', showTrace(loop, '  ')];
    case 'nondeterminism':
      return [
        ...after(trace),
        `the process can do ${event}, but may also refuse it and offer ${offering(offered)}.`,
      ];
    case 'missing-trace':
      return [...after(trace), `the process cannot do ${event}: it can do ${offering(offered)}.`];
  }
}

export function renderResult(result: Result, withLine = true): string {
  const { verdict, reason, counterexample, notes = [], states, transitions, seconds } = result;
  const figures = `${plural(states, 'state')}, ${plural(transitions, 'transition')}, ${seconds.toFixed(2)} s`;
  const details = [
    ...(reason && !result.error ? [`${reason[0].toUpperCase()}${reason.slice(1)}.`] : []),
    ...(counterexample ? explain(counterexample) : []),
    ...notes,
  ];
  return [
    ...(result.label ? ['', paint('bold', printable(result.label))] : []),
    `${paint(STYLES[verdict], verdict.padEnd(5))} ${printable(result.assertion)}  ${paint('dim', `(${withLine ? `line ${result.line}: ` : ''}${figures})`)}`,
    ...details.map((line) => printable(line).replace(/^/gm, INDENT)),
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
}
