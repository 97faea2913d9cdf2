import type { Diagnostic } from '../../csp/base/diagnostic.js';
import type { Result } from '../../refinement/checks/result.js';
import { mergeCoverage } from '../../refinement/coverage/report.js';
import type { Session } from '../../refinement/session/session.js';
import { checkEach, isWhole, type Printed, type Reporter } from './checking.js';
import { coverageJson, coverageWarnings, renderCoverage } from './coverage.js';
import { complainOf } from './diagnostics.js';
import { JsonReport } from './json-report.js';
import type { Options } from './options.js';
import { renderResult, renderSummary } from './report.js';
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
  /** Without their counterexamples, which would count against later budgets. */
  const results: Result[] = [];
  const json = new JsonReport(file);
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
      results.push({ ...result, counterexample: undefined });
      if (asText) print(renderResult(result, { brief: isWhole(options) }));
      else json.add({ ...result, coverage: undefined });
      warn(...(result.warnings ?? []));
      if (result.error) raise(result.error);
    },
    end() {
      const coverage = options.coverage ? mergeCoverage(results) : undefined;
      if (!asText) {
        json.end({
          errors,
          warnings: warnings.concat(coverage ? coverageWarnings(coverage) : []),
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
