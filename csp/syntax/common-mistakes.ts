/** How to write in CSPm what the user has written in the manner of some other language. */
import { textOf } from './source.js';
import type { Token } from './tokens.js';

const COMMENT = 'a comment starts with --, or lies between {- and -}';
const ASSERTION = 'an assertion reads like Spec [T= Impl, P :[deadlock free] or P |= LTL: "G F [a]"';

/** Some patterns take quadratic time, and people do not write declarations of more tokens than this. */
const LONGEST = 2000;

/** Each pattern is tried on the kinds of a declaration's tokens, with ^^ before the one at fault. */
const MISTAKES: [RegExp, string][] = [
  [/^(\^\^ \/ [/*]|# )|\/ \^\^ [/*]/, COMMENT],
  [/& \^\^ &/, 'for booleans write and, or and not'],
  [/\^\^ ! (\(|<name>)/, 'to negate a boolean, write not'],
  [/\^\^ : =/, 'a definition is written with ='],
  [
    /^channel (<name> , )*<name> \^\^ \(|^channel .*: .*\^\^ ,/,
    'fields are joined by dots, as in channel c : A.B',
  ],
  [/^datatype .*\^\^ ,/, 'alternatives are separated by |'],
  [/^(?!.*(\{|<open>)).*\^\^ \.\./, 'a range is written in braces, as in {0..3}'],
  [/^assert .*(\[ \^\^ =|\[ <name> \^\^ <name>|\|= \^\^ <string>)/, ASSERTION],
  [/^(?!assert)[^=]*\^\^ (<property>|<refines>|\|=)/, 'an assertion starts with assert'],
];

/** `position` is that of the token at fault. */
export function commonMistakeIn(tokens: readonly Token[], position: number): string | undefined {
  const shown = tokens.slice(0, position + 2).map(({ kind }, i) => (i === position ? `^^ ${kind}` : kind));
  const text = shown.join(' ');
  if (textOf(tokens[position]) === 'in')
    return shown.includes('let') ? 'write let ... within ...' : 'to draw from a set, write x : S or x <- S';
  if (position === 1 && /^(const|var|def|int|process)$/.test(textOf(tokens[0])))
    return 'a definition needs no keyword, as in N = 2';
  return position < LONGEST ? MISTAKES.find(([pattern]) => pattern.test(text))?.[1] : undefined;
}
