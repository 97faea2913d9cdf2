/** Writing to the terminal, and hearing Ctrl-C. */
import { write } from './output.js';

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Style = keyof typeof CODES;

export function paint(style: Style, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  const colours = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return colours ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}

/** A script must not be able to drive the terminal through its own text. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function print(text = ''): void {
  write(`${text}\n`);
}

export function complain(text: string): void {
  process.stderr.write(`${text}\n`);
}

/** Joins items into lines that fit, each after an indent. */
export function wrap(
  items: readonly string[],
  indent: string,
  separator = ', ',
  width = Math.min(process.stdout.columns || 110, 160),
): string {
  const lines = [indent];
  items.forEach((item, i) => {
    const piece = item + (i < items.length - 1 ? separator : '');
    if (lines.at(-1) !== indent && lines.at(-1)!.length + piece.trimEnd().length > width) lines.push(indent);
    lines[lines.length - 1] += piece;
  });
  return lines.map((line) => line.trimEnd()).join('\n');
}

/** Lines up rows in columns. */
export function table(rows: readonly (readonly string[])[], gap = '  '): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  return rows.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widths[i]))
      .join(gap)
      .trimEnd(),
  );
}

/** The first Ctrl-C aborts the signal, so that what is known can be printed. The second ends the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  process.once('SIGINT', () => controller.abort());
  return controller.signal;
}
