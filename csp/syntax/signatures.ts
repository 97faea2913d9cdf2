/** Reads type annotations. */
import type { Phrase } from './match.js';
import { partOf, type Reader } from './reader.js';
import { syntaxError } from '../base/diagnostic.js';
import type { Name, Signature, TypeExpression } from './tree.js';

const CONSTRAINTS = ['Eq', 'Ord', 'Set', 'Complete', 'Yieldable'];

export function readSignature(reader: Reader, phrase: Phrase): Signature {
  const constraints = (partOf(phrase, 'constraints')?.parts[0].parts ?? []).map(({ parts }): [Name, Name] => {
    const [constraint, variable] = parts.map((part) => reader.name(part));
    if (!CONSTRAINTS.includes(constraint.name)) {
      throw syntaxError(
        `${constraint.name} is not a constraint: they are ${CONSTRAINTS.join(', ')}`,
        constraint.at,
      );
    }
    return [constraint, variable];
  });
  const names = phrase.parts[0].parts.map((part) => reader.name(part));
  return {
    kind: 'signature',
    at: reader.span(phrase),
    names,
    constraints,
    type: readType(reader, phrase.parts.at(-1)!),
  };
}

function readType(reader: Reader, phrase: Phrase): TypeExpression {
  const at = reader.span(phrase);
  const items = phrase.parts.map((part) => readType(reader, part));
  switch (phrase.rule) {
    case 'name':
      return reader.name(phrase);
    case 'setType':
      return { kind: 'set', at, element: items[0] };
    case 'sequenceType':
      return { kind: 'sequence', at, element: items[0] };
    case 'mapType':
      return { kind: 'map', at, from: items[0], to: items[1] };
    case 'functionType':
      return { kind: 'function', at, parameters: items.slice(0, -1), result: items.at(-1)! };
  }
  if (items.length === 1) return items[0];
  if (phrase.rule !== 'type') return { kind: phrase.rule === 'tupleType' ? 'tuple' : 'dot', at, items };
  const arrow = reader.tokens[phrase.parts[0].to].kind;
  return { kind: arrow === '=>' ? 'dotable' : 'extendable', at, from: items[0], to: items[1] };
}
