/** Builds expression trees from matched phrases. */
import { literal } from './literals.js';
import type { Phrase } from './match.js';
import { toPattern, withinPattern } from './patterns.js';
import { climb, type Item } from './precedence.js';
import { partOf, partsOf, type Reader } from './reader.js';
import { syntaxError } from '../base/diagnostic.js';
import { cover, type Span } from './source.js';
import type {
  BinaryOperator,
  Expression,
  PrefixField,
  ProcessOperator,
  Pair,
  RelationSyntax,
  Statement,
} from './tree.js';

export function readExpression(reader: Reader, phrase: Phrase): Expression {
  const items: Item[] = [];
  addItems(reader, phrase, items);
  return climb(items);
}

export function readExpressions(reader: Reader, phrase: Phrase | undefined): Expression[] {
  return phrase ? partsOf(phrase, 'expression').map((part) => readExpression(reader, part)) : [];
}

function addItems(reader: Reader, phrase: Phrase, items: Item[]): void {
  for (const part of phrase.parts) {
    const at = reader.span(part);
    const symbol = reader.first(part).kind;
    switch (part.rule) {
      case 'value':
        addItems(reader, part, items);
        break;
      case 'atom':
        items.push({ role: 'operand', at, expression: readAtom(reader, part) });
        break;
      case 'suffix': {
        const operand = items.pop() as Item & { role: 'operand' };
        const whole = cover(operand.at, at);
        items.push({
          role: 'operand',
          at: whole,
          expression: readSuffix(reader, part.parts.at(-1)!, operand.expression, whole),
        });
        break;
      }
      case 'opener':
        items.push({
          role: 'opener',
          symbol,
          at,
          build: (operand, whole) => readOpener(reader, part, operand, whole),
        });
        break;
      case 'field':
        items.push({
          role: 'field',
          at,
          build: (event, whole) => addField(reader, event, part.parts[0], whole),
        });
        break;
      default:
        items.push({
          role: 'infix',
          symbol,
          at,
          build: (left, right, whole) => readInfix(reader, part, left, right, whole),
        });
    }
  }
}

function readAtom(reader: Reader, atom: Phrase): Expression {
  const [phrase] = atom.parts;
  const at = reader.span(atom);
  if (!phrase) {
    const token = reader.first(atom);
    if (token.kind === '<name>') return reader.name(atom);
    return token.kind === '_' ? reader.stray({ kind: 'wildcard', at }) : literal(token);
  }
  if (phrase.rule === 'map') return { kind: 'map', at, entries: readRelation(reader, phrase).pairs };
  const items = readExpressions(reader, partOf(phrase, 'expressions'));
  if (phrase.rule === 'parenthesised') return items.length === 1 ? items[0] : { kind: 'tuple', at, items };
  const statements = readStatements(reader, phrase);
  if (phrase.rule === 'productions') return { kind: 'productions', at, items, statements };
  const of = phrase.rule === 'set' ? 'set' : 'sequence';
  const [from, to] = readExpressions(reader, partOf(phrase, 'range'));
  return from
    ? { kind: 'range', at, of, from, to, statements }
    : { kind: 'listing', at, of, items, statements };
}

function readSuffix(reader: Reader, phrase: Phrase, operand: Expression, at: Span): Expression {
  return phrase.rule === 'arguments'
    ? { kind: 'apply', at, callee: operand, args: readExpressions(reader, phrase.parts[0]) }
    : { kind: 'rename', at, process: operand, relation: readRelation(reader, phrase) };
}

function readOpener(reader: Reader, opener: Phrase, body: Expression, at: Span): Expression {
  const [phrase] = opener.parts;
  switch (phrase?.rule) {
    case undefined:
      return { kind: 'unary', at, operator: reader.first(opener).kind as '-' | '#' | 'not', operand: body };
    case 'conditional': {
      const [condition, then] = readExpressions(reader, phrase);
      return { kind: 'if', at, condition, then, otherwise: body };
    }
    case 'let':
      return { kind: 'let', at, declarations: reader.local(reader, phrase.parts[0]), body };
    case 'lambda': {
      const parameters = readExpressions(reader, phrase.parts[0]).map((e) => toPattern(reader, e));
      return { kind: 'lambda', at, clause: { at, parameters: [parameters], body } };
    }
    default: {
      const operator: ProcessOperator =
        phrase.rule === 'replicated'
          ? readOperator(reader, phrase)
          : { kind: 'alphabetised', alphabets: readExpressions(reader, phrase) };
      return { kind: 'replicated', at, operator, statements: readStatements(reader, phrase), body };
    }
  }
}

function addField(reader: Reader, event: Expression, phrase: Phrase, at: Span): Expression {
  const [first, from] = phrase.parts.map((part) => readExpression(reader, part));
  const symbol = reader.first(phrase).kind;
  const field: PrefixField =
    symbol === '!'
      ? { kind: 'output', at: reader.span(phrase), value: first }
      : {
          kind: 'input',
          at: reader.span(phrase),
          pattern: toPattern(reader, first),
          from,
          internal: symbol === '$',
        };
  if (field.kind === 'input' && withinPattern(field.pattern).some(({ kind }) => kind === 'both')) {
    throw syntaxError('@@ cannot be used in an input', field.at);
  }
  if (event.kind !== 'communication')
    return reader.stray({ kind: 'communication', at, event, fields: [field] });
  if (symbol === '$' && event.fields.some((other) => other.kind === 'output' || !other.internal)) {
    throw syntaxError('$ fields must come before every ? and !', field.at);
  }
  reader.strays.delete(event);
  return reader.stray({ ...event, at, fields: [...event.fields, field] });
}

function readInfix(
  reader: Reader,
  phrase: Phrase,
  left: Expression,
  right: Expression,
  at: Span,
): Expression {
  const symbol = reader.first(phrase).kind;
  switch (symbol) {
    case '.': {
      const parts = left.kind === 'dot' ? left.parts : [left];
      parts.push(right);
      return { kind: 'dot', at, parts };
    }
    case '@@':
      return reader.stray({ kind: 'both', at, left, right });
    case '&':
      return { kind: 'guard', at, condition: left, then: right };
    case '->':
      if (left.kind !== 'communication') return { kind: 'prefix', at, event: left, fields: [], then: right };
      reader.strays.delete(left);
      return { kind: 'prefix', at, event: left.event, fields: left.fields, then: right };
    case '\\':
    case '|\\':
      return { kind: 'hide', at, process: left, events: right, keep: symbol === '|\\' };
  }
  return phrase.rule === 'valueOperator'
    ? { kind: 'binary', at, operator: symbol as BinaryOperator, left, right }
    : { kind: 'compose', at, operator: readOperator(reader, phrase), left, right };
}

const PLAIN_OPERATORS: Record<string, ProcessOperator> = {
  '[]': { kind: 'external' },
  '|~|': { kind: 'internal' },
  ';': { kind: 'sequence' },
  '|||': { kind: 'interleave' },
  '[>': { kind: 'sliding' },
  '/\\': { kind: 'interrupt' },
};

/** Reads the operator with which a phrase starts. */
function readOperator(reader: Reader, phrase: Phrase): ProcessOperator {
  const plain = PLAIN_OPERATORS[reader.first(phrase).kind];
  if (plain) return plain;
  const [inner] = phrase.parts;
  if (inner.rule === 'linked') return { kind: 'linked', relation: readRelation(reader, inner) };
  const sets = readExpressions(reader, inner);
  if (inner.rule === 'alphabetised') return { kind: 'alphabetised', alphabets: sets };
  return { kind: inner.rule as 'parallel' | 'exception' | 'syncChoice' | 'syncInterrupt', events: sets[0] };
}

function readRelation(reader: Reader, phrase: Phrase): RelationSyntax {
  const pairs = phrase.parts.filter((part) => part.rule !== 'statements');
  return {
    at: reader.span(phrase),
    pairs: pairs.map((pair) => readExpressions(reader, pair) as Pair),
    statements: readStatements(reader, phrase),
  };
}

function readStatements(reader: Reader, parent: Phrase): Statement[] {
  return (partOf(parent, 'statements')?.parts ?? []).map((phrase) => {
    const at = reader.span(phrase);
    const [first, from] = readExpressions(reader, phrase);
    return from
      ? { kind: 'generator', at, pattern: toPattern(reader, first), from }
      : { kind: 'filter', at, condition: first };
  });
}
