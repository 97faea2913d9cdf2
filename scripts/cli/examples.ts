import { constants, copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ScriptError, plural } from '../../csp/base/diagnostic.js';
import { bundled } from '../../csp/syntax/bundled.js';
import { bundledModels } from '../examples/models.js';
import { OK } from './status.js';
import { print, table } from './terminal.js';

export function examples(folder: string | undefined): number {
  const models = bundledModels();
  if (folder === undefined) {
    print(
      table(
        models.filter(({ name }) => name.endsWith('.csp')).map(({ name, summary }) => [name, summary]),
      ).join('\n'),
    );
    print('\nCopy them to a folder with: cspmc examples DIR');
    return OK;
  }
  try {
    copyAll(
      models.map(({ name }) => name),
      folder,
    );
  } catch (error) {
    const { syscall, message } = error as NodeJS.ErrnoException;
    throw syscall
      ? new ScriptError('unwritable-file', `cannot copy the models to ${folder}: ${message}`)
      : error;
  }
  print(
    `${folder} now holds ${plural(models.length, 'file')}. Try: cspmc check ${join(folder, 'lazy-caching', 'sc.csp')}`,
  );
  return OK;
}

/** Copies nothing unless all can be copied without replacing something different. */
function copyAll(names: string[], folder: string): void {
  const present = names.filter((name) => existsSync(join(folder, name)));
  const changed = present.find(
    (name) => !readFileSync(join(folder, name)).equals(readFileSync(bundled('models', name))),
  );
  if (changed)
    throw new ScriptError(
      'would-overwrite',
      `${join(folder, changed)} exists and differs, so nothing was copied: choose another folder`,
    );
  for (const name of names.filter((name) => !present.includes(name))) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    copyFileSync(bundled('models', name), join(folder, name), constants.COPYFILE_EXCL);
  }
}
