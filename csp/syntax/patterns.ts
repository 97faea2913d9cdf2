/** Rereads an expression as a pattern. The two look alike until the `=`, `<-` or `@` that follows. */
import type { Reader } from './reader.js';
import { quote } from './quote.js';
import { syntaxError } from '../base/diagnostic.js';
import type { Expression, Pattern } from './tree.js';

export function toPattern(reader: Reader, e: Expression): Pattern {
  const { at } = e;
  const convert = (inner: Expression): Pattern => toPattern(reader, inner);
  switch (e.kind) {
    case 'name':
    case 'int':
    case 'bool':
    case 'char':
    case 'string':
      return e;
    case 'wildcard':
      reader.strays.delete(e);
      return e;
    case 'both':
      reader.strays.delete(e);
      return { kind: 'both', at, left: convert(e.left), right: convert(e.right) };
    case 'tuple':
      return { kind: 'tuple', at, items: e.items.map(convert) };
    case 'dot':
      return {
        kind: 'dot',
        at,
        parts: e.parts.map(convert).flatMap((p) => (p.kind === 'dot' ? p.parts : [p])),
      };
    case 'unary':
      if (e.operator === '-' && e.operand.kind === 'int')
        return { kind: 'int', at, value: 0 - e.operand.value };
      break;
    case 'binary':
      if (e.operator === '^') return concatenate(convert(e.left), convert(e.right), e);
      break;
    case 'listing':
      if (e.statements.length > 0) break;
      if (e.of === 'sequence') return { kind: 'sequence', at, front: e.items.map(convert), back: [] };
      if (e.items.length > 1) throw syntaxError('the only set patterns are {} and {x}', at);
      return { kind: 'set', at, only: e.items.map(convert)[0] };
  }
  throw syntaxError(
    `${quote(at)} is not a pattern: only names, literals, tuples, sequences and dots, as in K.x, can be matched`,
    at,
  );
}

function concatenate(left: Pattern, right: Pattern, { at }: Expression): Pattern {
  const [a, b] = [left, right].map(asSequence);
  if (!a.middle) return { ...b, at, front: [...a.front, ...b.front] };
  if (!b.middle) return { ...a, at, back: [...a.back, ...b.front] };
  throw syntaxError('a sequence pattern may have only one part of unknown length', at);
}

function asSequence(pattern: Pattern): Pattern & { kind: 'sequence' } {
  const { at } = pattern;
  if (pattern.kind === 'sequence') return pattern;
  if (pattern.kind !== 'string') return { kind: 'sequence', at, front: [], middle: pattern, back: [] };
  return {
    kind: 'sequence',
    at,
    front: [...pattern.value].map((value) => ({ kind: 'char', at, value })),
    back: [],
  };
}

function subpatterns(pattern: Pattern): Pattern[] {
  switch (pattern.kind) {
    case 'tuple':
      return pattern.items;
    case 'dot':
      return pattern.parts;
    case 'both':
      return [pattern.left, pattern.right];
    case 'set':
      return pattern.only ? [pattern.only] : [];
    case 'sequence':
      return [...pattern.front, ...(pattern.middle ? [pattern.middle] : []), ...pattern.back];
    default:
      return [];
  }
}

/** The pattern and everything in it, left to right. */
export function withinPattern(pattern: Pattern): Pattern[] {
  return [pattern, ...subpatterns(pattern).flatMap(withinPattern)];
}
