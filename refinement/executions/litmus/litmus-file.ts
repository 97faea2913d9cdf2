/** Reads a litmus test in herd's format: a heading, initial values in braces, a table of code, and a condition. */
import { ScriptError, plural } from '../../../csp/base/diagnostic.js';
import { textOf, type Source, type Span } from '../../../csp/syntax/source.js';
import { initialise, readInitial } from './cells.js';
import { withoutComments } from './comments.js';
import { readEnding } from './conditions.js';
import { Names } from './names.js';
import { orderOf } from './operand-order.js';
import type { LitmusTest, Thread } from './test.js';
import { badLitmus } from './words.js';
import { readInstruction, stepsOf, type Dialect, type Instruction } from './x86.js';

const ENDING = /(?<=[;\n])[^\S\n]*(?:locations|filter|(?:(?:~|not)\s*)?exists|forall|final)\b(?!\s*:)/i;

/** One thread's part of one row. */
interface Entry {
  readonly thread: number;
  readonly labels: Span[];
  readonly instruction?: Instruction;
}

/** Reads an entry. `text` is what the span holds, with its comments blanked out. */
function readEntry({ source, start, end }: Span, text: string, thread: number): Entry {
  const labels: Span[] = [];
  let length = 0;
  for (const [whole, label] of text.matchAll(/([\w.]+)\s*:\s*/gy)) {
    labels.push(source.span(start + length, start + length + label.length));
    length += whole.length;
  }
  if (length === text.length) return { thread, labels };
  return {
    thread,
    labels,
    instruction: readInstruction(source.span(start + length, end), text.slice(length)),
  };
}

function assemble(
  entries: readonly Entry[],
  threads: readonly Thread[],
  is64Bit: boolean,
  names: Names,
): void {
  const instructions = entries.flatMap(({ instruction }) => instruction ?? []);
  const dialect: Dialect = {
    isDestinationLast: orderOf(instructions, is64Bit ? 'AT&T' : 'Intel', names) === 'AT&T',
    width: is64Bit ? 64 : 32,
  };
  for (const entry of entries) {
    const { steps, labels } = threads[entry.thread];
    for (const at of entry.labels) {
      const label = names.folded(textOf(at), at, entry.thread);
      if (labels.has(label)) throw badLitmus(`the label ${label} is used twice, in one case or another`, at);
      labels.set(label, steps.length);
    }
    if (entry.instruction) steps.push(...stepsOf(entry.instruction, dialect, entry.thread, names));
  }
  for (const { steps, labels } of threads)
    for (const step of steps)
      if (step.kind === 'jump' && step.label && !labels.has(step.label))
        throw badLitmus(`this thread has no label ${step.label}`, step.at);
}

export function readLitmus(source: Source): LitmusTest {
  const text = withoutComments(source);
  const read = ({ start, end }: Span): string => text.slice(start, end);
  /** The trimmed stretches between separators. */
  const split = (whole: Span, separator: string | RegExp): Span[] => {
    let start = whole.start;
    return read(whole)
      .split(separator)
      .map((piece) => {
        const from = start + piece.length - piece.trimStart().length;
        start += piece.length + 1;
        return source.span(from, from + piece.trim().length);
      });
  };
  const isFilled = ({ start, end }: Span): boolean => start < end;

  const {
    1: architecture = '',
    2: name = '',
    index = 0,
  } = /(\S+)[^\S\n]*([^\s{]*)/.exec(text) ?? ([] as unknown as RegExpExecArray);
  const heading = source.span(index, index + architecture.length);
  if (!/^X86(_64)?$/i.test(architecture)) {
    if (!/^\w+$/.test(architecture))
      throw badLitmus('a litmus test starts with its architecture and its name, as in X86 SB', heading);
    throw new ScriptError(
      'unsupported-architecture',
      `the architecture ${architecture} is not supported: only X86 and X86_64 are`,
      heading,
    );
  }
  const open = text.indexOf('{');
  const close = text.indexOf('}', open);
  if (open < 0) throw badLitmus('the initial state is missing: write { } before the code', heading);
  if (close < open) throw badLitmus('this { has no matching }', source.span(open, open + 1));

  const length = text.slice(close).search(ENDING);
  const end = length < 0 ? text.length : close + length;
  const [titles, ...rows] = split(source.span(close + 1, end), /(?<!\block\s?);/i)
    .filter(isFilled)
    .map((row) => split(row, '|'));
  if (!titles)
    throw badLitmus(
      'the code is missing: it starts with a row such as P0 | P1 ;',
      source.span(close, close + 1),
    );
  const threads = titles.map((at, i): Thread => {
    if (read(at).toUpperCase() !== `P${i}`) throw badLitmus(`expected the heading P${i} and then | or ;`, at);
    return { registers: {}, steps: [], labels: new Map() };
  });
  const entries = rows.flatMap((row) => {
    if (row.length !== threads.length)
      throw badLitmus(
        `this row has ${plural(row.length, 'column')}, not ${threads.length}; each row ends with ;`,
        row[0],
      );
    return row.map((at, thread) => readEntry(at, read(at), thread));
  });

  const names = new Names();
  const initials = split(source.span(open + 1, close), ';')
    .filter(isFilled)
    .map((at) => readInitial(read(at), at, threads.length, names));
  assemble(entries, threads, architecture.endsWith('64'), names);
  const { memory, types } = initialise(initials, threads, names);
  const ending = readEnding(source.span(end, text.length), text, { threads, types }, names);
  return { name, threads, memory, types, ...ending, warnings: names.warnings };
}
