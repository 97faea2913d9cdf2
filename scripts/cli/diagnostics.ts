/** The one place where diagnostics become text. */
import { CspError, diagnose, type Diagnostic, grouped, ScriptError } from '../../csp/base/diagnostic.js';
import { complain, paint, printable, wrap } from './terminal.js';

const LONGEST_TRACE = 200;

export function showTrace(trace: readonly string[], indent: string): string {
  const skipped = trace.length - LONGEST_TRACE;
  const middle = `... ${grouped(skipped)} more; --format json lists all ...`;
  const shown =
    skipped > 20 ? [...trace.slice(0, LONGEST_TRACE / 2), middle, ...trace.slice(-LONGEST_TRACE / 2)] : trace;
  return printable(wrap(shown, indent));
}

export function bugAdvice(): string {
  return `This is a bug in cspmc.${process.env.CSPMC_DEBUG ? '' : ' Set CSPMC_DEBUG=1 to see where it happened.'}`;
}

export function renderDiagnostic(
  diagnostic: Diagnostic,
  severity: 'error' | 'warning' = 'error',
  stream = process.stderr as NodeJS.WriteStream,
): string {
  const { code, message, file, line, column, excerpt, trace } = diagnostic;
  const colour = severity === 'error' && code !== 'inconclusive' ? 'red' : 'yellow';
  const place = line === undefined ? 'cspmc' : printable(`${file}:${line}:${column}`);
  const heading = paint(colour, code === 'inconclusive' ? code : severity, stream);
  const lines = [`${paint('bold', place, stream)}: ${heading}: ${printable(message)}`];
  if (excerpt) {
    const margin = ' '.repeat(String(line).length);
    const lead = [...excerpt.text.slice(0, excerpt.start)]
      .map((char) => (char === '\t' ? char : ' '))
      .join('');
    lines.push(
      `  ${line} | ${printable(excerpt.text)}`,
      `  ${margin} | ${lead}${paint(colour, '^'.repeat(excerpt.length), stream)}`,
    );
  }
  if (trace?.length) lines.push('  This happens after the trace', showTrace(trace, '    '));
  if (code === 'internal-error') lines.push(bugAdvice());
  return lines.join('\n');
}

export function complainOf(errors: readonly Diagnostic[], severity?: 'warning'): void {
  for (const error of errors) complain(renderDiagnostic(error, severity));
}

/** The diagnostic behind a fault in the input. Anything else is a bug, and is thrown on. */
export function diagnosticOf(error: unknown): Diagnostic {
  if (error instanceof CspError) return error.diagnostic;
  if (error instanceof ScriptError) return diagnose(error);
  throw error;
}

/** Why a budget cut some work short. Anything else is thrown on. */
export function reasonOf(error: unknown): string {
  const { code, message } = diagnosticOf(error);
  if (code !== 'inconclusive') throw error;
  return message;
}
