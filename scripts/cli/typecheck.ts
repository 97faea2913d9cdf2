import { Session } from '../../refinement/session/session.js';
import { complainOf } from './diagnostics.js';
import { openScript, type Options } from './options.js';
import { printJson } from './report.js';
import { BAD_INPUT, OK } from './status.js';
import { print, printable } from './terminal.js';

export async function typecheck(files: string[], options: Options): Promise<number> {
  const session = new Session();
  let status = OK;
  for (const file of files) {
    const { errors, warnings } = await openScript(file, options, undefined, session);
    if (errors.length > 0) status = BAD_INPUT;
    if (options.format === 'json') printJson(file, { errors, warnings });
    else {
      complainOf(errors);
      complainOf(warnings, 'warning');
      if (errors.length === 0) print(`${printable(file)}: no errors`);
    }
  }
  return status;
}
