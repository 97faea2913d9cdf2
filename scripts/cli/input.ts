/** Reading the files that a command names, where `-` is standard input. */
import { randomUUID } from 'node:crypto';
import { closeSync, createReadStream, openSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { MAX_SCRIPT_BYTES, causeOf, decode, readText } from '../../csp/syntax/files.js';
import { releaseMemory } from '../../refinement/budget/memory.js';
import type { Input } from '../../refinement/lts/lines.js';

/** The most of an input for `openInput` that is held in memory. */
const MOST_HELD = 2 ** 20;

const nameOf = (file: string): string => (file === '-' ? 'standard input' : file);

function statsOf(file: string): ReturnType<typeof statSync> {
  try {
    return statSync(file);
  } catch {
    return undefined;
  }
}

/** A pipe can be read only once, and may keep its reader waiting. */
export function isPipe(file: string): boolean {
  return file === '-' || Boolean(statsOf(file)?.isFIFO());
}

async function drain(
  file: string,
  maxBytes: number,
  take: (chunk: Buffer) => void,
  signal?: AbortSignal,
): Promise<void> {
  // A read from a named pipe cannot be given up, so meanwhile Ctrl-C is left to end the process.
  const listeners = file === '-' ? [] : (process.rawListeners('SIGINT') as (() => void)[]);
  for (const listener of listeners) process.off('SIGINT', listener);
  try {
    const stream = file === '-' ? process.stdin : createReadStream(file);
    let size = 0;
    for await (const chunk of (signal ? addAbortSignal(signal, stream) : stream) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > maxBytes) {
        throw new ScriptError(
          'unreadable-file',
          `${nameOf(file)} is larger than the limit of ${maxBytes / 2 ** 20} MB`,
        );
      }
      take(chunk);
    }
  } catch (error) {
    if (error instanceof ScriptError) throw error;
    if (signal?.aborted) throw new ScriptError('inconclusive', `interrupted while reading ${nameOf(file)}`);
    throw new ScriptError('unreadable-file', `cannot read ${nameOf(file)}: ${causeOf(error)}`);
  } finally {
    for (const listener of listeners) process.on('SIGINT', listener);
  }
}

const piped = new Map<string, string>();

/** The text of a file. */
export async function readInput(
  file: string,
  maxBytes = MAX_SCRIPT_BYTES,
  signal?: AbortSignal,
): Promise<string> {
  if (!isPipe(file)) return readText(file, maxBytes);
  if (!piped.has(file)) {
    const chunks: Buffer[] = [];
    await drain(file, maxBytes, (chunk) => chunks.push(chunk), signal);
    piped.set(file, decode(Buffer.concat(chunks)));
  }
  return piped.get(file)!;
}

/** A file that may be too large to hold. It stays open until the process ends. */
export async function openInput(file: string, maxBytes: number, signal: AbortSignal): Promise<Input> {
  if (isPipe(file)) return spool(file, maxBytes, signal);
  const stats = statsOf(file);
  // Whatever is amiss, `readText` has the words for it.
  if (!stats?.isFile() || stats.size <= MOST_HELD || stats.size > maxBytes)
    return { file, text: readText(file, maxBytes) };
  try {
    return { file, fd: openSync(file, 'r') };
  } catch (error) {
    throw new ScriptError('unreadable-file', `cannot read ${file}: ${causeOf(error)}`);
  }
}

/** Copies a long pipe to a temporary file, whose name is removed at once so that nothing is left behind. */
async function spool(file: string, maxBytes: number, signal: AbortSignal): Promise<Input> {
  const chunks: Buffer[] = [];
  let size = 0;
  let fd: number | undefined;
  const take = (chunk: Buffer): void => {
    chunks.push(chunk);
    if ((size += chunk.length) <= MOST_HELD) return;
    try {
      if (fd === undefined) {
        const path = join(tmpdir(), `cspmc-${randomUUID()}`);
        fd = openSync(path, 'wx+', 0o600);
        unlinkSync(path);
      }
      for (const each of chunks.splice(0)) writeFileSync(fd, each);
    } catch (error) {
      if (fd !== undefined) closeSync(fd);
      throw new ScriptError(
        'unwritable-file',
        `cannot copy ${nameOf(file)} to ${tmpdir()}: ${causeOf(error)}`,
      );
    }
  };
  await drain(file, maxBytes, take, signal);
  if (fd === undefined) return { file, text: decode(Buffer.concat(chunks)) };
  releaseMemory();
  return { file, fd };
}
