import { readFileSync, statSync } from 'node:fs';
import { ScriptError } from '../diagnostic.js';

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
};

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
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw refusal(CAUSES[code] ?? message);
  }
}
