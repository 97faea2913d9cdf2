/** The `:[...]` properties and options of assertions, which the grammar treats alike. */
import { readExpressions } from './expressions.js';
import type { Phrase } from './match.js';
import type { Reader } from './reader.js';
import { syntaxError } from '../base/diagnostic.js';
import { textOf, type Span } from './source.js';
import { didYouMean } from './suggest.js';
import type { Expression } from './tree.js';

export interface PropertySyntax {
  readonly name: string;
  readonly tag?: string;
  readonly argument?: Expression;
  readonly list: Expression[];
  readonly at: Span;
}

const LARGER_MODELS = ['R', 'RD', 'V', 'VD'];

/** For each property, the tags that it accepts, and an example of its argument if it takes one, or whether it may take a list. */
const PROPERTIES = new Map<string, { tags: string[]; argument?: string; takesList?: boolean }>([
  ['deadlock free', { tags: ['F', 'FD', ...LARGER_MODELS] }],
  ['divergence free', { tags: ['F', 'FD', ...LARGER_MODELS] }],
  ['deterministic', { tags: ['F', 'FD', ...LARGER_MODELS] }],
  ['has trace', { tags: ['T', 'F', 'FD', ...LARGER_MODELS], argument: '<a, b>' }],
  ['sequentially consistent', { tags: [], argument: '(R, W)' }],
  ['consistent', { tags: ['SC', 'TSO', 'PSO', 'coherence'], argument: '(R, W)' }],
  ['linearizable', { tags: [], argument: '((readRequest, readReply), (writeRequest, writeReply))' }],
  ['atomic', { tags: [], argument: 'X' }],
  ['fence', { tags: [], argument: 'F' }],
  ['invariant', { tags: [], argument: 'predicate' }],
  ['commit', { tags: [], argument: 'MW' }],
  ['initial', { tags: [], argument: '0' }],
  ['satisfies', { tags: [], argument: 'predicate' }],
  ['depth', { tags: [], argument: '6' }],
  ['samples', { tags: [], argument: '1000' }],
  ['tau priority', { tags: [], argument: '{tock}' }],
  ['partial order reduce', { tags: ['precise', 'hybrid', 'fast'] }],
  ['symmetry reduce', { tags: [], takesList: true }],
  ['for all', { tags: [], argument: 'N', takesList: true }],
]);
const ALIASES = new Map([
  ['livelock free', 'divergence free'],
  ['tau priority over', 'tau priority'],
]);

function spellingOf(token: Span): { written: string; name: string; tag?: string } {
  const [, words, inner] = /\[([^[\]]*)(?:\[([^\]]*))?/.exec(textOf(token))!;
  const written = words.replace(/[\s-]+/g, ' ').trim();
  return { written, name: ALIASES.get(written) ?? written, tag: inner?.trim() };
}

/** The start of a list of datatypes, as against that of a definition or a signature. */
const DATATYPES = /(?:[\w']+\s*,\s*)*(?:diff\s*\(|[\w']+(?![\w']|\s*(?:[=(,]|::)))/y;

/** Any property may end in `]:`, so the colon alone does not say that an argument follows. */
export function awaitsArgument(token: Span, next: Span & { kind: string }): boolean {
  if (!textOf(token).endsWith(':')) return false;
  const form = PROPERTIES.get(spellingOf(token).name);
  if (form?.argument || !form?.takesList) return form?.argument !== undefined;
  DATATYPES.lastIndex = next.start;
  return next.kind === '<name>' && DATATYPES.test(next.source.text);
}

export function readProperty(reader: Reader, phrase: Phrase): PropertySyntax {
  const at = reader.first(phrase);
  const { written, name, tag } = spellingOf(at);
  const form = PROPERTIES.get(name);
  if (!form) {
    const all = `; the properties are ${[...PROPERTIES.keys()].join(', ')}`;
    throw syntaxError(
      `there is no property '${written}'${didYouMean(written, PROPERTIES.keys()) || all}`,
      at,
    );
  }
  if (tag !== undefined && !form.tags.includes(tag)) {
    const choices = form.tags
      .filter((choice) => !LARGER_MODELS.includes(choice))
      .map((choice) => `[${choice}]`);
    throw syntaxError(`'${name}' takes ${choices.join(' or ') || 'no tag'}, not [${tag}]`, at);
  }
  const list = readExpressions(reader, phrase);
  const [argument, extra] = list;
  if (form.argument && !argument) throw syntaxError(`write it as :[${name}]: ${form.argument}`, at);
  if (form.takesList) return { name, tag, list, at };
  if (!form.argument && argument) throw syntaxError(`:[${name}] takes no argument`, argument.at);
  if (extra) {
    const advice = form.argument!.startsWith('(') ? 'put the pair in parentheses, as in' : 'write it as';
    throw syntaxError(`:[${name}] takes one argument: ${advice} ${form.argument}`, extra.at);
  }
  return { name, tag, argument, list, at };
}
