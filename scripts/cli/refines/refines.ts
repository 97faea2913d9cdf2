/** Stands in for FDR's `refines`, for the tools that run it and read what it writes. */
import { checkEach, type Reporter } from '../checking.js';
import { BUG, FAILED, OK, statusOf, statusOfError, worst } from '../status.js';
import { jsonWriter } from './json.js';
import type { FdrOptions } from './options.js';
import { plainWriter } from './plain.js';
import { resultOf } from './results.js';

function reporterFor(file: string, options: FdrOptions): Reporter {
  const isPlain = options.format === 'plain';
  const writer = isPlain ? plainWriter(options) : jsonWriter(file, options.format === 'framed_json');
  const statuses: number[] = [];
  let negated: boolean[] = [];
  return {
    loaded(errors, warnings, script) {
      negated = [...script.loaded.negated];
      errors.forEach(writer.error);
      warnings.forEach(writer.warning);
      statuses.push(...errors.map(statusOfError));
    },
    printed(statement) {
      writer.printed(statement);
      if (statement.error) statuses.push(statusOfError(statement.error));
    },
    checked(result) {
      result.warnings?.forEach(writer.warning);
      writer.result(resultOf(result, negated.shift()!, options), result);
      statuses.push(statusOf(result));
    },
    end() {
      writer.end();
      // A failure is an answer. So is an error in JSON, which wrappers read only if the status is 0.
      const status = worst(statuses.filter((each) => each !== FAILED));
      return isPlain || status === BUG ? status : OK;
    },
  };
}

export function refines(files: string[], options: FdrOptions): Promise<number> {
  const detail = options.divide && !options.brief ? 'components' : 'search';
  return checkEach(files, { ...options, detail }, (file) => reporterFor(file, options));
}
