import { cut, ScriptError } from '../base/diagnostic.js';

export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** The text of one file, or of one expression from the command line. */
export class Source {
  readonly text: string;
  private starts?: number[];

  constructor(
    readonly name: string,
    text: string,
  ) {
    this.text = text.replace(/\r\n?/g, '\n');
  }

  span(start: number, end: number): Span {
    return { source: this, start, end };
  }

  get whole(): Span {
    return this.span(0, this.text.length);
  }

  position(offset: number): { line: number; column: number } {
    const starts = this.lineStarts();
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  }

  lineText(line: number): string {
    const starts = this.lineStarts();
    return this.text.slice(starts[line - 1], line < starts.length ? starts[line] - 1 : undefined);
  }

  private lineStarts(): number[] {
    return (this.starts ??= [0, ...Array.from(this.text.matchAll(/\n/g), (match) => match.index + 1)]);
  }
}

export function cover(first: Span, last: Span): Span {
  return first.source.span(first.start, last.end);
}

export function textOf(at: Span): string {
  return at.source.text.slice(at.start, at.end);
}

/** A word, a literal or a single character, unless it is space or a line's comment, which are captured. */
const PIECE = /(\s+|--[^\n]*)|\{-|\w+'*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.\w*)'|[^]/y;
const COMMENT_EDGE = /\{-|-\}/g;

/** Where the block comment that starts at an offset ends, if it does. Such comments nest. */
export function endOfComment(text: string, start: number): number | undefined {
  COMMENT_EDGE.lastIndex = start;
  let depth = 0;
  do {
    const edge = COMMENT_EDGE.exec(text);
    if (!edge) return undefined;
    depth += edge[0] === '{-' ? 1 : -1;
  } while (depth > 0);
  return COMMENT_EDGE.lastIndex;
}

/** The text on one line, without its comments, and of a length that fits in a message. */
export function quote(at: Span, limit = 48): string {
  const text = textOf(at);
  let shown = '';
  for (let offset = 0; offset < text.length && shown.length <= limit;) {
    PIECE.lastIndex = offset;
    const [piece, blank] = PIECE.exec(text)!;
    const commentEnd = piece === '{-' ? endOfComment(text, offset) : undefined;
    if (!blank && !commentEnd) shown += piece;
    else if (!shown.endsWith(' ')) shown += ' ';
    offset = commentEnd ?? offset + piece.length;
  }
  return cut(shown, limit);
}

/** A span as plain data. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly from: { readonly line: number; readonly column: number };
  readonly to: { readonly line: number; readonly column: number };
}

export function placeOf({ source, start, end }: Span): Place {
  return { file: source.name, from: source.position(start), to: source.position(end) };
}

export function lineOf(at: Span): number {
  return at.source.position(at.start).line;
}

export function syntaxError(message: string, at: Span): ScriptError {
  return new ScriptError('syntax', message, at);
}
