import type { ScriptError } from '../base/diagnostic.js';
import type { Phrase } from './match.js';
import { cover, textOf, type Span } from './source.js';
import type { Token } from './tokens.js';
import type { Declaration, Expression, Name, Stray } from './tree.js';

/** The tokens of one declaration, for reading the phrases that matched them. */
export class Reader {
  /** Pattern-only and prefix-only pieces that nothing has claimed yet. */
  readonly strays = new Set<Stray>();

  constructor(
    readonly tokens: readonly Token[],
    /** Reads the declarations of a `let`. */
    readonly local: (reader: Reader, phrase: Phrase) => Declaration[],
    /** Reads an expression that stands inside a formula. */
    readonly embedded: (at: Span) => Expression,
    readonly warnings: ScriptError[],
  ) {}

  first(phrase: Phrase): Token {
    return this.tokens[phrase.from];
  }

  span(phrase: Phrase): Span {
    return cover(this.tokens[phrase.from], this.tokens[phrase.to - 1]);
  }

  name(phrase: Phrase): Name {
    const at = this.first(phrase);
    return { kind: 'name', at, name: textOf(at) };
  }

  stray<T extends Stray>(piece: T): T {
    this.strays.add(piece);
    return piece;
  }
}

export function partsOf(phrase: Phrase, rule: string): Phrase[] {
  return phrase.parts.filter((part) => part.rule === rule);
}

export function partOf(phrase: Phrase, rule: string): Phrase | undefined {
  return phrase.parts.find((part) => part.rule === rule);
}
