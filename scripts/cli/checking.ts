/** Takes each file through its print statements and assertions, for any command that reports on them. */
import { lastValueFrom, tap } from 'rxjs';
import type { Diagnostic } from '../../csp/base/diagnostic.js';
import type { Detailed, DetailLevel } from '../../refinement/checks/detail.js';
import type { AssertionInfo } from '../../refinement/checks/result.js';
import type { Loaded } from '../../refinement/session/checker.js';
import { valueOf, type CheckEvent, type LoadedScript } from '../../refinement/session/script.js';
import { Session } from '../../refinement/session/session.js';
import { diagnosticOf } from './diagnostics.js';
import { openScript, searchOptions, type Options } from './options.js';
import { clearProgress, printProgress } from './progress.js';
import { INCONCLUSIVE, worst } from './status.js';
import { interruption } from './terminal.js';

export type Printed = Loaded['prints'][number] & { readonly value?: string; readonly error?: Diagnostic };

/** Hears what happens to one file. If it has errors, nothing comes between `loaded` and `end`. */
export interface Reporter {
  loaded(errors: readonly Diagnostic[], warnings: readonly Diagnostic[], script: LoadedScript): void;
  printed(statement: Printed): void;
  checked(result: Detailed): void;
  /** Gives the file's exit status. */
  end(): number;
}

export interface CheckingOptions extends Omit<Options, 'format'> {
  /** Stop once the script is loaded. */
  readonly typecheck?: boolean;
  /** Show no progress. */
  readonly quiet?: boolean;
  readonly detail?: DetailLevel;
}

export async function checkEach(
  files: readonly string[],
  options: CheckingOptions,
  reporterFor: (file: string, index: number) => Reporter,
  session = new Session(),
): Promise<number> {
  const signal = interruption();
  const statuses: number[] = [];
  for (const [index, file] of files.entries()) {
    if (signal.aborted) return worst([...statuses, INCONCLUSIVE]);
    const reporter = reporterFor(file, index);
    const script = await openScript(file, options, signal, session);
    const errors = script.errors.length > 0 ? script.errors : unmatched(script, options.only);
    reporter.loaded(errors, script.warnings, script);
    if (errors.length === 0 && !options.typecheck) await checkScript(script, options, reporter, signal);
    statuses.push(reporter.end());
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

export function isWhole(options: CheckingOptions): boolean {
  return !options.only && !options.assert;
}

async function checkScript(
  script: LoadedScript,
  options: CheckingOptions,
  reporter: Reporter,
  signal: AbortSignal,
): Promise<void> {
  const limits = { ...searchOptions(options), signal };
  for (const [index, statement] of isWhole(options) ? script.loaded.prints.entries() : []) {
    const outcome = await valueOf(script.session.call('print', [index], limits)).then(
      (value) => ({ value }),
      (error: unknown) => ({ error: diagnosticOf(error) }),
    );
    reporter.printed({ ...statement, ...outcome });
  }
  const only = script.assertions.filter(
    (assertion) => options.only?.some((selector) => isPicked(assertion, selector)) ?? true,
  );
  const hear = (event: CheckEvent): void => {
    if (event.type === 'progress' && !options.quiet) printProgress(event.assertion.assertion, event.progress);
    if (event.type !== 'result') return;
    if (!options.quiet) clearProgress();
    reporter.checked(event.result);
  };
  await lastValueFrom(
    script.check({ ...limits, only, coverage: options.coverage }, options.detail).pipe(tap(hear)),
    {
      defaultValue: undefined,
    },
  );
}
