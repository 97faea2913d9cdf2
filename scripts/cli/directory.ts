/** Node starts no thread in a working directory that has been deleted. */
import { isAbsolute } from 'node:path';
import type { Command } from 'commander';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { bundled } from '../../csp/syntax/bundled.js';

/** The operands that are not paths. */
const NOT_PATHS = ['process', 'expressions'];

/** If the working directory is gone, moves to one that has no scripts, unless the command relies on where it is. */
export function leaveDeletedDirectory(command: Command): void {
  try {
    return void process.cwd();
  } catch {
    // The only failure that matters here is that it is gone.
  }
  const operands = command.registeredArguments.flatMap((operand, i) =>
    NOT_PATHS.includes(operand.name()) ? [] : (command.processedArgs[i] ?? []),
  ) as string[];
  const against = (command.opts().against as string[] | undefined)?.toSpliced(1, 1) ?? [];
  const relative = [...operands, ...against].find((path) => path !== '-' && !isAbsolute(path));
  // The simulator takes more paths as it goes, and saves to them.
  if (relative !== undefined || command.name() === 'simulate') {
    const loss = relative === undefined ? '' : `, so there is no ${relative}`;
    throw new ScriptError(
      'no-directory',
      `the working directory has been deleted${loss}: change to one that exists`,
    );
  }
  process.chdir(bundled('dist', 'bundle'));
}
