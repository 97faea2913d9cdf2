import type { Span } from '../syntax/source.js';

/** An error or a warning, as data. `scripts/cli/diagnostics.ts` renders it. */
export interface Diagnostic {
  /** A stable name for the kind of problem, such as `unknown-name`. */
  readonly code: string;
  readonly message: string;
  readonly file?: string;
  /** Lines and columns count from 1. */
  readonly line?: number;
  readonly column?: number;
  /** The text of that line, cut down if it is long, and the stretch of it that is at fault. */
  readonly excerpt?: { readonly text: string; readonly start: number; readonly length: number };
  /** For a fault met during a search, the visible events that led to it. */
  readonly trace?: string[];
}

/** A fault in the user's input. Not an `Error`: evaluation may raise millions, and none needs a stack. */
export class ScriptError {
  trace?: string[];

  constructor(
    readonly code: string,
    readonly message: string,
    public at?: Span,
  ) {}
}

export function syntaxError(message: string, at: Span): ScriptError {
  return new ScriptError('syntax', message, at);
}

/** The input is wrong, or a budget ran out, in which case the code is `inconclusive`. */
export class CspError extends Error {
  override readonly name = 'CspError';

  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

const EXCERPT_REACH = 80;

export function diagnose({ code, message, at, trace }: ScriptError): Diagnostic {
  if (!at) return { code, message, ...(trace && { trace }) };
  const { line, column } = at.source.position(at.start);
  const whole = at.source.lineText(line);
  const from = whole.length > 2 * EXCERPT_REACH ? Math.max(0, column - 1 - EXCERPT_REACH) : 0;
  const text = whole.slice(from, from + 2 * EXCERPT_REACH);
  const start = column - 1 - from;
  const length = Math.max(1, Math.min(at.end - at.start, text.length - start));
  return {
    code,
    message,
    file: at.source.name,
    line,
    column,
    excerpt: { text, start, length },
    ...(trace && { trace }),
  };
}

/** Runs one step of a phase, and files a fault in the input so that the phase can go on. */
export function collecting<T>(errors: ScriptError[], step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    errors.push(error);
    return undefined;
  }
}

/** Gives a place to a fault that was raised where none was known. */
export function located<T>(error: T, at: Span): T {
  if (error instanceof ScriptError) error.at ??= at;
  return error;
}

/** The default suits the text of a state. */
export function cut(text: string, limit = 400): string {
  return text.length > limit ? `${text.slice(0, limit - 3)}...` : text;
}

/** With commas between the thousands. `toLocaleString` would add a tenth to the time of a small check. */
export function grouped(count: number): string {
  return Number.isSafeInteger(count)
    ? String(count).replace(/\B(?=(\d{3})+$)/g, ',')
    : count.toLocaleString('en-US');
}

export function plural(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Words a list, as in "a, b and c". */
export function conjoined(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

export function showBytes(bytes: number): string {
  return bytes >= 2 ** 30 ? `${(bytes / 2 ** 30).toFixed(1)} GB` : `${Math.round(bytes / 2 ** 20)} MB`;
}

/** A count, in full while it is exact, and then to three figures. Digits may give a count that no number can hold. */
export function showCount(n: number, digits?: string): string {
  if (n <= Number.MAX_SAFE_INTEGER) return grouped(Math.round(n));
  if (!digits && n >= Number.MAX_VALUE) return 'over 10^308';
  const [mantissa, exponent] = (digits ? Number(`0.${digits}`) : n).toExponential(2).split('e');
  return `${mantissa} × 10^${Number(exponent) + (digits?.length ?? 0)}`;
}

export function countOf(n: number, noun: string, digits?: string): string {
  return `${showCount(n, digits)} ${noun}${n === 1 ? '' : 's'}`;
}
