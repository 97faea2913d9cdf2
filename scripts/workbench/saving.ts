import { randomBytes } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  constants,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { causeOf, decode, encodeLike } from '../../csp/syntax/files.js';
import { Source } from '../../csp/syntax/source.js';

/** Replaces a file in one step, if it still holds the text that the edits started from. */
export function saveOver(path: string, base: string, text: string): void {
  const refusal = (cause: string): ScriptError =>
    new ScriptError('unwritable-file', `${path} was not saved: ${cause}`);
  let temporary: string | undefined;
  try {
    const real = realpathSync(path);
    accessSync(real, constants.W_OK);
    const before = readFileSync(real);
    temporary = `${real}.${randomBytes(6).toString('hex')}.tmp`;
    writeFileSync(temporary, encodeLike(before, text), { flag: 'wx', mode: 0o600, flush: true });
    chmodSync(temporary, statSync(real).mode);
    if (new Source(path, decode(readFileSync(real))).text !== base)
      throw refusal('it has changed on disk. Download your version, or revert to the one on disk');
    renameSync(temporary, real);
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    throw error instanceof ScriptError ? error : refusal(causeOf(error));
  }
}
