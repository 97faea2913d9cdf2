/** Reads a litmus test in herd's format: a heading, initial values in braces, a table of code, and a condition. */
import { ScriptError, plural } from '../../../csp/diagnostic.js';
import type { Source, Span } from '../../../csp/syntax/source.js';
import { cellOf, readEnding } from './conditions.js';
import type { LitmusTest, Thread } from './test.js';
import { badLitmus, stepsOf, wordOf } from './x86.js';

const ENDING = /(?<=[;\n])[^\S\n]*(?:locations|filter|(?:~|not)?\s*exists|forall|final)\b/i;

/** Blanks out comments, which nest, quoted descriptions, and the << >> blocks that are meant for other tools. */
function withoutComments(source: Source): string {
  const { text } = source;
  const marks = /\(\*|\*\)|<<[^]*?(?:>>|$)|"[^"\n]*"|\u200b/g;
  let [kept, from, depth, opened] = ['', 0, 0, 0];
  for (let mark; (mark = marks.exec(text));) {
    if (depth === 0) opened = mark.index;
    if (mark[0] === '(*') depth++;
    else if (mark[0] === '*)' && depth > 0) depth--;
    else if (depth > 0) marks.lastIndex = mark.index + 1;
    if (depth > 0) continue;
    kept += text.slice(from, opened) + text.slice(opened, marks.lastIndex).replace(/[^\n]/g, ' ');
    from = marks.lastIndex;
  }
  if (depth > 0) throw badLitmus('this comment is never closed with *)', source.span(opened, opened + 2));
  return kept + text.slice(from);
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
  const [open, close] = [text.indexOf('{'), text.indexOf('}')];
  if (open < 0) throw badLitmus('the initial state is missing: write { } before the code', heading);
  if (close < open) throw badLitmus('this { has no matching }', source.span(open, open + 1));

  const length = text.slice(close).search(ENDING);
  const end = length < 0 ? text.length : close + length;
  const [names, ...rows] = split(source.span(close + 1, end), /(?<!\block\s?);/i)
    .filter(isFilled)
    .map((row) => split(row, '|'));
  if (!names)
    throw badLitmus(
      'the code is missing: it starts with a row such as P0 | P1 ;',
      source.span(close, close + 1),
    );
  const threads = names.map((at, i): Thread => {
    if (read(at).toUpperCase() !== `P${i}`) throw badLitmus(`expected the heading P${i} and then | or ;`, at);
    return { registers: {}, steps: [], labels: new Map() };
  });
  for (const row of rows) {
    if (row.length !== threads.length)
      throw badLitmus(
        `this row has ${plural(row.length, 'column')}, not ${threads.length}; each row ends with ;`,
        row[0],
      );
    row.forEach((at, i) => {
      const { steps, labels } = threads[i];
      const [prefix, label] = /^(?:([\w.]+)\s*:\s*)?/.exec(read(at).toLowerCase())!;
      if (labels.has(label)) throw badLitmus(`the label ${label} is used twice`, at);
      if (label) labels.set(label, steps.length);
      const instruction = source.span(at.start + prefix.length, at.end);
      if (isFilled(instruction)) steps.push(...stepsOf(instruction, read(instruction)));
    });
  }
  for (const { steps, labels } of threads)
    for (const step of steps)
      if (step.kind === 'jump' && step.label && !labels.has(step.label))
        throw badLitmus(`this thread has no label ${step.label}`, step.at);

  const memory: LitmusTest['memory'] = new Map();
  for (const at of split(source.span(open + 1, close), ';').filter(isFilled)) {
    const [left, value = '0', ...more] = read(at).split('=');
    if (more.length > 0) throw badLitmus('initial values are separated by ;', at);
    // A type, if there is one, comes first.
    const cell = cellOf(
      left
        .replace(/\s*([:[\]])\s*/g, '$1')
        .trim()
        .split(/[\s*]+/)
        .at(-1)!,
      threads.length,
      at,
    );
    if (cell.thread === undefined) memory.set(cell.name, wordOf(value.trim(), at));
    else threads[cell.thread].registers[cell.name] = wordOf(value.trim(), at);
  }
  return { name, threads, memory, ...readEnding(source.span(end, text.length), text, threads.length) };
}
