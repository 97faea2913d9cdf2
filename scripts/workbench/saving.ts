import { randomBytes } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { causeOf, decode, encodeLike } from '../../csp/syntax/files.js';
import { Source } from '../../csp/syntax/source.js';

/** What a saved file takes over from its earlier version. */
export interface FileForm {
  readonly bytes: Uint8Array;
  readonly mode: number;
}

export function formOf(path: string): FileForm | undefined {
  return existsSync(path) ? { bytes: readFileSync(path), mode: statSync(path).mode } : undefined;
}

/** Where a write to a path would land. It follows links even if the file, or its folder, has been deleted. */
export function destinationOf(path: string): string {
  try {
    return realpathSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || dirname(path) === path) return resolve(path);
    const folder = destinationOf(dirname(path));
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
      ? destinationOf(resolve(folder, readlinkSync(path)))
      : join(folder, basename(path));
  }
}

/**
 * Replaces a file in one step, unless it holds something other than the text that the edits started from. Answers
 * whether it now holds `text`. A deleted file is written back in the form that it `lastHad`.
 */
export function saveOver(path: string, base: string, text: string, lastHad?: FileForm): boolean {
  let temporary: string | undefined;
  try {
    const real = destinationOf(path);
    if (existsSync(real)) accessSync(real, constants.W_OK);
    else mkdirSync(dirname(real), { recursive: true });
    const form = formOf(real) ?? lastHad;
    temporary = `${real}.${randomBytes(6).toString('hex')}.tmp`;
    writeFileSync(temporary, form ? encodeLike(form.bytes, text) : text, {
      flag: 'wx',
      mode: form ? 0o600 : 0o666,
      flush: true,
    });
    if (form) chmodSync(temporary, form.mode);
    const present = existsSync(real) ? new Source(path, decode(readFileSync(real))).text : base;
    if (present !== base) return present === text;
    renameSync(temporary, real);
    return true;
  } catch (error) {
    throw new ScriptError('unwritable-file', causeOf(error));
  } finally {
    if (temporary) rmSync(temporary, { force: true });
  }
}
