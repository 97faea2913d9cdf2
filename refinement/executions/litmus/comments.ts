/** Finds the parts of a litmus file that say nothing about the test. */
import type { Source } from '../../../csp/syntax/source.js';
import { badLitmus } from './words.js';

const ANYWHERE = /\(\*|<<[^]*?(?:>>|$)|"[^"\n]*"|\u200b/g;
/** Before the initial state, a line of the form key=value is taken whole, and the description may span lines. */
const IN_HEADING = new RegExp(
  String.raw`\{|(?<=\n)[^\S\n]*[a-z][\w/.-]*[^\S\n]*=.*|"(?<=\bX86(?:_64)?[^\S\n]+[^\s"]+[^\S\n]*(?:\([^\s)]*\))?\s*")[^"]*"|${ANYWHERE.source}`,
  'gi',
);

/** Where the comment that starts at some place ends. Comments nest. */
function endOfComment(source: Source, start: number): number {
  const marks = /\(\*|\*\)/g;
  marks.lastIndex = start;
  for (let mark, depth = 0; (mark = marks.exec(source.text));) {
    depth += mark[0] === '(*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  throw badLitmus('this comment is never closed with *)', source.span(start, start + 2));
}

/** Blanks out comments, descriptions, and the key=value lines and << >> blocks that are meant for other tools. */
export function withoutComments(source: Source): string {
  const { text } = source;
  let marks = IN_HEADING;
  let kept = '';
  for (;;) {
    marks.lastIndex = kept.length;
    const mark = marks.exec(text);
    if (!mark) return kept + text.slice(kept.length);
    kept += text.slice(kept.length, mark.index);
    if (mark[0] === '{') marks = ANYWHERE;
    else {
      const end = mark[0] === '(*' ? endOfComment(source, mark.index) : marks.lastIndex;
      kept += text.slice(mark.index, end).replace(/[^\n]/g, ' ');
    }
  }
}
