/** Builds single declarations from matched phrases. */
import { readAssertion } from './assertions.js';
import { readExpression, readExpressions } from './expressions.js';
import type { Phrase } from './match.js';
import { toPattern } from './patterns.js';
import { partOf, partsOf, type Reader } from './reader.js';
import { readSignature } from './signatures.js';
import { syntaxError } from '../base/diagnostic.js';
import type { Span } from './source.js';
import type { Declaration, Expression, Pattern, Variant } from './tree.js';

/** Reads any declaration that stands by itself: not an include, a timed section or a part of a module. */
export function readDeclaration(reader: Reader, phrase: Phrase): Declaration {
  const at = reader.span(phrase);
  const names = partsOf(partOf(phrase, 'names') ?? phrase, 'name').map((part) => reader.name(part));
  const [name] = names;
  const keyword = reader.first(phrase).kind;
  switch (phrase.rule) {
    case 'assertion':
      return readAssertion(reader, phrase);
    case 'signature':
      return readSignature(reader, phrase);
    case 'builtins':
      return { kind: 'builtins', at, keyword, names };
    case 'channel':
      return { kind: 'channel', at, names, fields: readExpressions(reader, phrase).flatMap(dottedParts) };
    case 'datatype':
      return {
        kind: keyword as 'datatype' | 'subtype',
        at,
        name,
        variants: readExpressions(reader, phrase).map(toVariant),
      };
    case 'nametype':
      return { kind: 'nametype', at, name, body: readExpression(reader, phrase.parts[1]) };
    case 'print':
      return { kind: 'print', at, value: readExpression(reader, phrase.parts[0]) };
    case 'instance':
      return {
        kind: 'instance',
        at,
        name,
        module: names[1],
        args: readExpressions(reader, partOf(phrase, 'expressions')),
      };
    default:
      return readDefinition(reader, phrase, at);
  }
}

function dottedParts(e: Expression): Expression[] {
  return e.kind === 'dot' ? e.parts : [e];
}

function toVariant(e: Expression): Variant {
  const [name, ...fields] = dottedParts(e);
  if (name.kind !== 'name') {
    throw syntaxError('each alternative starts with a constructor, as in Leaf | Node.{0..3}', name.at);
  }
  return { name, fields };
}

function readDefinition(reader: Reader, phrase: Phrase, at: Span): Declaration {
  const [left, body] = readExpressions(reader, phrase);
  const parameters: Pattern[][] = [];
  let head = left;
  for (; head.kind === 'apply'; head = head.callee)
    parameters.unshift(head.args.map((e) => toPattern(reader, e)));
  if (parameters.length === 0) return { kind: 'value', at, pattern: toPattern(reader, left), body };
  if (head.kind !== 'name')
    throw syntaxError('a function definition starts with the name of the function', head.at);
  return { kind: 'function', at, name: head, clauses: [{ at, parameters, body }] };
}

/** Adds a declaration to a list, where adjacent clauses of one function become one definition. */
export function appendDeclaration(list: Declaration[], next: Declaration): void {
  const last = list.at(-1);
  if (last?.kind === 'function' && next.kind === 'function') {
    if (last.name.name === next.name.name && last.at.source === next.at.source) {
      last.clauses.push(...next.clauses);
      return;
    }
  }
  list.push(next);
}

export function rejectStrays({ strays }: Reader): void {
  for (const { kind, at } of strays) {
    if (kind === 'communication')
      throw syntaxError('? ! and $ belong in a prefix, so -> must follow; elsewhere use a dot', at);
    throw syntaxError(`${kind === 'both' ? '@@' : '_'} can only be used in a pattern`, at);
  }
}
