/** Reads a text a line at a time, so that a file need never be in memory whole. */
import { isUtf8 } from 'node:buffer';
import { fstatSync, readSync } from 'node:fs';
import { ScriptError } from '../../csp/base/diagnostic.js';
import { poll } from '../../csp/base/interrupts.js';
import { threshold } from '../../csp/base/tuning.js';
import { causeOf, decode } from '../../csp/syntax/files.js';
import { Source, type Span } from '../../csp/syntax/source.js';
import { claim } from '../budget/memory.js';

const BLOCK_BYTES = threshold('files: bytes read at a time', 2 ** 15, [2, 7]);
const LF = 10;
const CR = 13;

/** A text, or an ordinary file that is open. `file` names it in messages. */
export type Input = { readonly file: string } & ({ readonly text: string } | { readonly fd: number });

/** An upper bound on the number of characters in an input. */
export function lengthOf(input: Input): number {
  return 'text' in input ? input.text.length : fstatSync(input.fd).size;
}

function* blocksOf(file: string, fd: number): Generator<Buffer> {
  const block = Buffer.alloc(BLOCK_BYTES.value);
  try {
    for (let at = 0, size; (size = readSync(fd, block, 0, block.length, at)) > 0; at += size)
      yield block.subarray(0, size);
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new ScriptError('unreadable-file', `cannot read ${file}: ${causeOf(error)}`);
  }
}

/** Turns UTF-16 into UTF-8. A file without a mark must start with an ASCII character. */
function* narrowed(blocks: Iterable<Buffer>): Generator<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | false | undefined;
  for (const block of blocks) {
    if (decoder === undefined) {
      const [first, second] = block;
      const isBig = first === 0 || (first === 0xfe && second === 0xff);
      const isLittle = second === 0 || (first === 0xff && second === 0xfe);
      decoder = isBig !== isLittle && new TextDecoder(isBig ? 'utf-16be' : 'utf-16le');
    }
    yield decoder ? Buffer.from(decoder.decode(block, { stream: true })) : block;
  }
}

/** Decodes some lines, each by itself, so that where a block happens to end makes no difference. */
function textOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(/[^\r\n]+/g, (line) => decode(Buffer.from(line, 'latin1')));
}

/** The text in pieces that each end with a line. */
function* piecesOf(blocks: Iterable<Buffer>): Generator<string> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  for (const block of blocks) {
    // A return at the very end may have its line feed in the next block.
    const end = 1 + Math.max(block.lastIndexOf(LF), block.subarray(0, -1).lastIndexOf(CR));
    if (end > 0) {
      yield textOf(Buffer.concat([...held, block.subarray(0, end)]));
      held = [];
      heldBytes = 0;
    }
    held.push(Buffer.from(block.subarray(end)));
    // A line is copied several times on its way to becoming a label.
    claim(4 * (heldBytes += block.length - end));
  }
  yield textOf(Buffer.concat(held));
}

/** Visits each line that is not blank. Lines count from 1. */
export function forEachLine(input: Input, visit: (text: string, line: number) => void): void {
  let line = 1;
  for (const piece of 'text' in input ? [input.text] : piecesOf(narrowed(blocksOf(input.file, input.fd)))) {
    for (const [index, text] of piece.split(/\r\n?|\n/).entries()) {
      poll();
      if (index > 0) line++;
      if (/\S/.test(text)) visit(line === 1 ? text.replace(/^\ufeff/, '') : text, line);
    }
  }
}

/** One line of a file, which is all that a message needs of it. */
class SourceLine extends Source {
  constructor(
    name: string,
    text: string,
    private readonly line: number,
  ) {
    super(name, text);
  }

  override position(offset: number): { line: number; column: number } {
    return { line: this.line, column: offset + 1 };
  }

  override lineText(): string {
    return this.text;
  }
}

/** The span of a line, without the spaces around it. */
export function spanOfLine(file: string, text: string, line: number): Span {
  return new SourceLine(file, text, line).span(text.length - text.trimStart().length, text.trimEnd().length);
}
