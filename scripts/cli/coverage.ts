/** The coverage of one file as text, and as JSON. */
import { type Diagnostic, grouped } from '../../csp/base/diagnostic.js';
import type { Coverage, CoveredPrefix } from '../../refinement/coverage/report.js';
import { paint, printable } from './terminal.js';

const doubtOf = (reason: string): string =>
  `coverage is partial, since ${reason === 'interrupted' ? 'it was interrupted' : reason}`;

export function renderCoverage({ prefixes, partial }: Coverage): string {
  const untaken = prefixes.filter(({ taken }) => !taken);
  const section = (heading: string, listed: readonly CoveredPrefix[]): string[] =>
    listed.length === 0
      ? []
      : [
          heading,
          ...listed.map(({ file, line, column, text }) => printable(`${file}:${line}:${column}: ${text}`)),
        ];
  const all = `${grouped(prefixes.length)} ${prefixes.length === 1 ? 'prefix' : 'prefixes'}`;
  return [
    paint('bold', `Coverage: ${grouped(prefixes.length - untaken.length)} of ${all} taken.`),
    ...(partial ? [paint('yellow', printable(`This ${doubtOf(partial)}.`))] : []),
    ...section(
      partial ? 'Not taken so far:' : 'Never taken:',
      untaken.filter(({ used }) => used),
    ),
    ...section(
      'Never taken, since no checked assertion uses them:',
      untaken.filter(({ used }) => !used),
    ),
  ].join('\n');
}

export function coverageJson({ prefixes }: Coverage): object[] {
  return prefixes.map(({ file, line, column, text, taken }) => ({ file, line, column, text, taken }));
}

export function coverageWarnings({ partial }: Coverage): Diagnostic[] {
  return partial ? [{ code: 'partial-coverage', message: `the ${doubtOf(partial)}` }] : [];
}
