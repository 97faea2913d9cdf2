import { Session } from '../../refinement/session/session.js';
import { complainOf } from './diagnostics.js';
import { openScript, type Options } from './options.js';
import { printJson } from './report.js';
import { INCONCLUSIVE, statusOfError, worst } from './status.js';
import { interruption, print, printable } from './terminal.js';

export async function typecheck(files: string[], options: Options): Promise<number> {
  const session = new Session();
  const signal = interruption();
  const statuses: number[] = [];
  for (const file of files) {
    if (signal.aborted) return worst([...statuses, INCONCLUSIVE]);
    const { errors, warnings } = await openScript(file, options, signal, session);
    statuses.push(...errors.map(statusOfError));
    if (options.format === 'json') printJson(file, { errors, warnings });
    else {
      complainOf(errors);
      complainOf(warnings, 'warning');
      if (errors.length === 0) print(`${printable(file)}: no errors`);
    }
  }
  return worst(statuses);
}
