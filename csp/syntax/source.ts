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
