import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { ScriptError } from '../base/diagnostic.js';

export const MAX_SCRIPT_BYTES = 16 * 2 ** 20;

/** What Windows-1252 puts at 0x80 to 0x9f. Some Node releases decode it as plain Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Decodes text as editors save it: UTF-8 or UTF-16, marked or not, and otherwise Windows-1252. */
export function decode(bytes: Uint8Array): string {
  const encoding = utf16Encoding(bytes);
  if (encoding) return new TextDecoder(encoding).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const latin1 = Buffer.from(bytes).toString('latin1');
    return latin1.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
  }
}

/** Encodes text as an earlier version of its file was, line ends included, or else as UTF-8 if that would lose some. */
export function encodeLike(earlier: Uint8Array, text: string): Uint8Array {
  const lines = text.replace(/\r\n?|\n/g, /\r\n?|\n/.exec(decode(earlier))?.[0] ?? '\n');
  const encoding = utf16Encoding(earlier);
  const marked =
    (/^(efbbbf|fffe|feff)/.test(Buffer.from(earlier.subarray(0, 3)).toString('hex')) ? '\ufeff' : '') + lines;
  if (encoding)
    return encoding === 'utf-16le' ? Buffer.from(marked, 'utf16le') : Buffer.from(marked, 'utf16le').swap16();
  const narrow = Buffer.from(
    lines.replace(/[^\0-\xff]/g, (char) => String.fromCharCode(0x80 + WINDOWS_1252.indexOf(char))),
    'latin1',
  );
  return !isUtf8(earlier) && decode(narrow) === lines ? narrow : Buffer.from(marked);
}

function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, ASCII in UTF-16 shows as a zero in every other byte.
  const sample = bytes.subarray(0, 400);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission is denied',
  ERR_INVALID_ARG_VALUE: 'that is not a file name',
  EEXIST: 'it exists already',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file has reached the largest size allowed',
};

/** Why the system refused to read or write, in plain words where there are some. */
export function causeOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

/** Some files, and the scripts below some folders. All are real paths. */
export interface Fence {
  readonly files: readonly string[];
  readonly folders: readonly string[];
}

export function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : resolve(path);
}

export function requireInside(path: string, fence?: Fence): string {
  const real = fence && realPath(path);
  if (!real || fence.files.includes(real)) return path;
  if (/\.(cspm?|inc)$/i.test(real) && fence.folders.some((folder) => real.startsWith(folder + sep)))
    return path;
  throw new ScriptError(
    'unreadable-file',
    `cannot read ${path}: a new include must be a .csp, .cspm or .inc file below the script's folder; to use another, save and start again`,
  );
}

export function readText(path: string, maxBytes = MAX_SCRIPT_BYTES): string {
  const refusal = (cause: string): ScriptError =>
    new ScriptError('unreadable-file', `cannot read ${path}: ${cause}`);
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw refusal('it is a folder');
    if (!stats.isFile() && !stats.isFIFO()) throw refusal('it is not an ordinary file');
    if (stats.size > maxBytes) throw refusal(`it is larger than the limit of ${maxBytes / 2 ** 20} MB`);
    return decode(readFileSync(path));
  } catch (error) {
    if (error instanceof ScriptError) throw error;
    throw refusal(causeOf(error));
  }
}
