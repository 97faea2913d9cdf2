/** Quotes the script in messages. */
import { cut } from '../base/diagnostic.js';
import { type Span, textOf } from './source.js';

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
