import { lastValueFrom, tap } from 'rxjs';
import type { Diagnostic } from '../../csp/base/diagnostic.js';
import type { AssertionInfo, Result } from '../../refinement/checks/result.js';
import { valueOf, type CheckEvent, type LoadedScript } from '../../refinement/session/script.js';
import { Session } from '../../refinement/session/session.js';
import { complainOf, diagnosticOf } from './diagnostics.js';
import { openScript, searchOptions, type Options } from './options.js';
import { clearProgress, printProgress } from './progress.js';
import { printJson, renderResult, renderSummary } from './report.js';
import { INCONCLUSIVE, statusOf, statusOfError, worst } from './status.js';
import { interruption, paint, print, printable } from './terminal.js';

export async function checkFiles(
  files: string[],
  options: Options,
  session = new Session(),
): Promise<number> {
  const signal = interruption();
  const statuses: number[] = [];
  for (const file of files) {
    if (signal.aborted) return worst([...statuses, INCONCLUSIVE]);
    if (files.length > 1 && options.format === 'text')
      print(paint('bold', `${statuses.length > 0 ? '\n' : ''}${printable(file)}`));
    const script = await openScript(file, options, signal, session);
    statuses.push(await checkScript(script, options, signal));
    if (files.length > 1) await script.close();
  }
  return worst(statuses);
}

function isPicked({ line, assertion, label = '' }: AssertionInfo, selector: string): boolean {
  return /^\d+$/.test(selector)
    ? line === Number(selector)
    : assertion.includes(selector.replace(/\s+/g, ' ')) || label.includes(selector);
}

function unmatched({ assertions, file }: LoadedScript, selectors: string[] = []): Diagnostic[] {
  return selectors
    .filter((selector) => !assertions.some((assertion) => isPicked(assertion, selector)))
    .map((selector) => (/^\d+$/.test(selector) ? `starts on line ${selector}` : `contains '${selector}'`))
    .map((test) => ({ code: 'no-such-assertion', message: `--only: no assertion of ${file} ${test}` }));
}

async function checkScript(script: LoadedScript, options: Options, signal: AbortSignal): Promise<number> {
  const asText = options.format === 'text';
  const isWhole = !options.only && !options.assert;
  const limits = { ...searchOptions(options), signal };
  const errors: Diagnostic[] = [];
  const warnings: Diagnostic[] = [];
  const results: Result[] = [];
  const prints: unknown[] = [];
  const raise = (...more: Diagnostic[]): void => {
    errors.push(...more);
    if (asText) complainOf(more);
  };
  const warn = (...more: Diagnostic[]): void => {
    warnings.push(...more);
    if (asText) complainOf(more, 'warning');
  };
  const hear = (event: CheckEvent): void => {
    if (event.type === 'progress') printProgress(event.assertion.assertion, event.progress);
    if (event.type !== 'result') return;
    const { result } = event;
    clearProgress();
    results.push(result);
    if (asText) print(renderResult(result, { brief: isWhole }));
    warn(...(result.warnings ?? []));
    if (result.error) raise(result.error);
  };

  raise(...(script.errors.length > 0 ? script.errors : unmatched(script, options.only)));
  warn(...script.warnings);
  if (errors.length === 0) {
    for (const [index, statement] of isWhole ? script.loaded.prints.entries() : []) {
      try {
        const value = await valueOf(script.session.call('print', [index], limits));
        prints.push({ ...statement, value });
        if (asText) print(printable(`print ${statement.expression} = ${value}`));
      } catch (error) {
        raise(diagnosticOf(error));
      }
    }
    const only = script.assertions.filter(
      (assertion) => options.only?.some((selector) => isPicked(assertion, selector)) ?? true,
    );
    await lastValueFrom(script.check({ ...limits, only }).pipe(tap(hear)), { defaultValue: undefined });
    if (asText) print(`${results.length > 0 ? '\n' : ''}${renderSummary(results)}`);
  }
  if (!asText) printJson(script.file, { errors, warnings, results, ...(prints.length > 0 && { prints }) });
  return worst([...errors.map(statusOfError), ...results.map(statusOf)]);
}
