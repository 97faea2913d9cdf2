/** Writing that can fail for reasons outside cspmc: a reader that leaves, or a disk that fills. */
import { closeSync, fstatSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { causeOf } from '../../csp/syntax/files.js';
import { BAD_INPUT } from './status.js';

function outputFailed(error: unknown): void {
  const { code } = error as NodeJS.ErrnoException;
  // A reader such as `head` may leave early. The work goes on, so that the exit status is still true.
  if (code === 'EPIPE' || code === 'ECONNRESET') return;
  process.stderr.write(`cspmc: error: cannot write to standard output: ${causeOf(error)}\n`);
  process.exit(BAD_INPUT);
}

export function watchOutput(): void {
  process.stdout.on('error', outputFailed);
  // There is nowhere left to complain, and the results and the exit status do not depend on it.
  process.stderr.on('error', () => undefined);
}

let goesToFile: boolean | undefined;

/** Writes to standard output. */
export function write(text: string): void {
  const { fd } = process.stdout;
  if (!(goesToFile ??= fstatSync(fd).isFile())) return void process.stdout.write(text);
  // Node's stream does not notice when only a part of the text fits on the disk.
  try {
    writeFileSync(fd, text);
  } catch (error) {
    outputFailed(error);
  }
}

/** Never replaces a file, and leaves none half written. */
export function writeNewFile(file: string, text: string): void {
  let fd: number | undefined;
  try {
    fd = openSync(file, 'wx');
    try {
      writeFileSync(fd, text);
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    if (fd !== undefined) rmSync(file, { force: true });
    const isHomeless = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = isHomeless ? 'there is no such folder' : causeOf(error);
    throw new ScriptError('unwritable-file', `cannot save to ${file}: ${cause}`);
  }
}
