/** Colours CSPm a line at a time. It only guesses; the errors come from the real front end. */
import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from '@codemirror/language';
import { tags } from '@lezer/highlight';
import { KEYWORDS } from '../../../csp/syntax/tokens.js';

const PROCESSES = ['STOP', 'SKIP', 'DIV', 'RUN', 'CHAOS'];

function token(line: StringStream, state: { comments: number }): string | null {
  if (state.comments === 0 && line.eatSpace()) return null;
  if (state.comments > 0 || line.match('{-', false)) {
    do {
      if (line.match('{-')) state.comments++;
      else if (line.match('-}')) state.comments--;
      else line.next();
    } while (state.comments > 0 && !line.eol());
    return 'comment';
  }
  const isFirst = line.sol();
  if (line.match(/^--.*/)) return 'comment';
  if (line.match(/^"(?:[^"\\]|\\.)*"?|^'(?:[^'\\]|\\.)'/)) return 'string';
  if (line.match(/^\d+/)) return 'number';
  if (line.match(/^\[[TFDRV]{1,2}=|^:\[[a-z ]+(?:\[\w+\])?\]:?|^\|= *LTL/)) return 'keyword';
  if (line.match(/^[A-Za-z][\w']*/)) {
    const word = line.current();
    if (KEYWORDS.includes(word)) return 'keyword';
    return PROCESSES.includes(word) ? 'number' : isFirst ? 'variableName.definition' : null;
  }
  if (line.match(/^(?:->|\[\]|\|~\||\|\|\|?|\[\||\|\]|\[>|\/\\|\[\[|\]\]|[\\&;?!$@])/)) return 'operator';
  line.next();
  return null;
}

export const cspm = [
  StreamLanguage.define({
    token,
    startState: () => ({ comments: 0 }),
    languageData: { commentTokens: { line: '--', block: { open: '{-', close: '-}' } } },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, color: 'var(--faint)' },
      { tag: tags.keyword, color: 'var(--keyword)' },
      { tag: [tags.string, tags.number], color: 'var(--literal)' },
      { tag: tags.operator, color: 'var(--accent)' },
      { tag: tags.definition(tags.variableName), fontWeight: '600' },
    ]),
  ),
];
