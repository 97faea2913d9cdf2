import { syntaxError } from '../base/diagnostic.js';
import { textOf } from './source.js';
import type { Token } from './tokens.js';
import type { Literal } from './tree.js';

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\\': '\\', '"': '"', "'": "'" };

function unquote(token: Token): string {
  return textOf(token)
    .slice(1, -1)
    .replace(/\\(.)/g, (escape, char: string) => {
      if (!(char in ESCAPES))
        throw syntaxError(`${escape} is not an escape; for a backslash write \\\\`, token);
      return ESCAPES[char];
    });
}

export function literal(at: Token): Literal {
  switch (at.kind) {
    case '<number>': {
      const value = Number(textOf(at));
      if (!Number.isSafeInteger(value))
        throw syntaxError('this number is too large: the limit is 2^53 - 1', at);
      return { kind: 'int', at, value };
    }
    case '<char>': {
      const value = unquote(at);
      if ([...value].length !== 1) throw syntaxError('a string is written between double quotes', at);
      return { kind: 'char', at, value };
    }
    case '<string>':
      return { kind: 'string', at, value: unquote(at) };
    default:
      return { kind: 'bool', at, value: at.kind === 'true' };
  }
}
