import { complainOf, diagnosticOf } from './diagnostics.js';
import { openScript, searchOptions, type Options } from './options.js';
import { statusOfError, worst } from './status.js';
import { interruption, print, printable } from './terminal.js';

export async function evaluate(file: string, expressions: string[], options: Options): Promise<number> {
  const signal = interruption();
  const script = await openScript(file, options, signal);
  complainOf(script.errors);
  if (script.errors.length > 0) return worst(script.errors.map(statusOfError));
  const statuses: number[] = [];
  for (const expression of expressions) {
    try {
      print(printable(await script.evaluate(expression, { ...searchOptions(options), signal })));
    } catch (error) {
      complainOf([diagnosticOf(error)]);
      statuses.push(statusOfError(diagnosticOf(error)));
      if (signal.aborted) break;
    }
  }
  return worst(statuses);
}
