import type { Diagnostic } from '../../csp/base/diagnostic.js';
import type { Result } from '../../refinement/checks/result.js';
import { mergeCoverage } from '../../refinement/coverage/report.js';
import type { Session } from '../../refinement/session/session.js';
import { checkEach, isWhole, type Printed, type Reporter } from './checking.js';
import { coverageJson, coverageWarnings, renderCoverage } from './coverage.js';
import { complainOf } from './diagnostics.js';
import type { Options } from './options.js';
import { printJson, renderResult, renderSummary } from './report.js';
import { statusOf, statusOfError, worst } from './status.js';
import { paint, print, printable } from './terminal.js';

export function checkFiles(files: string[], options: Options, session?: Session): Promise<number> {
  const start = (file: string, index: number): Reporter => {
    if (files.length > 1 && options.format === 'text')
      print(paint('bold', `${index > 0 ? '\n' : ''}${printable(file)}`));
    return reporterFor(file, options);
  };
  return checkEach(files, options, start, session);
}

function reporterFor(file: string, options: Options): Reporter {
  const asText = options.format === 'text';
  const errors: Diagnostic[] = [];
  const warnings: Diagnostic[] = [];
  const results: Result[] = [];
  const prints: Printed[] = [];
  let isSound = false;
  const raise = (...more: Diagnostic[]): void => {
    errors.push(...more);
    if (asText) complainOf(more);
  };
  const warn = (...more: Diagnostic[]): void => {
    warnings.push(...more);
    if (asText) complainOf(more, 'warning');
  };
  return {
    loaded(faults, doubts) {
      isSound = faults.length === 0;
      raise(...faults);
      warn(...doubts);
    },
    printed(statement) {
      if (statement.error) return raise(statement.error);
      prints.push(statement);
      if (asText) print(printable(`print ${statement.expression} = ${statement.value}`));
    },
    checked(result) {
      results.push(result);
      if (asText) print(renderResult(result, { brief: isWhole(options) }));
      warn(...(result.warnings ?? []));
      if (result.error) raise(result.error);
    },
    end() {
      const coverage = options.coverage ? mergeCoverage(results) : undefined;
      if (!asText) {
        printJson(file, {
          errors,
          warnings: warnings.concat(coverage ? coverageWarnings(coverage) : []),
          results: results.map((result) => ({ ...result, coverage: undefined })),
          ...(prints.length > 0 && { prints }),
          ...(coverage && { coverage: coverageJson(coverage) }),
        });
      } else if (isSound) {
        if (coverage && results.length > 0) print(`\n${renderCoverage(coverage)}`);
        print(`${results.length > 0 ? '\n' : ''}${renderSummary(results)}`);
      }
      return worst([...errors.map(statusOfError), ...results.map(statusOf)]);
    },
  };
}
