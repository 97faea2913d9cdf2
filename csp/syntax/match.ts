import { LRUCache } from 'lru-cache';
import type { Node } from 'ohm-js';
import { Fault } from './fault.js';
import { grammar } from './grammar.generated.js';
import { explainMismatch } from './mismatch.js';
import { codeOf, type Token } from './tokens.js';

/** What one rule of the grammar matched: tokens `from` up to `to`, and the rules inside it in order. */
export interface Phrase {
  readonly rule: string;
  readonly from: number;
  readonly to: number;
  readonly parts: readonly Phrase[];
}

function phraseOf(node: Node): Phrase {
  const parts: Phrase[] = [];
  const gather = (child: Node): void => {
    if (child.isIteration()) child.children.forEach(gather);
    else if (!child.isTerminal()) parts.push(phraseOf(child));
  };
  node.children.forEach(gather);
  // Ohm groups the parts of a repeated sequence by position in the sequence, not in the text.
  parts.sort((a, b) => a.from - b.from);
  return { rule: node.ctorName, from: node.source.startIdx, to: node.source.endIdx, parts };
}

const semantics = grammar.createSemantics();

/** Declarations that differ only in names and numbers have one shape, and generated scripts repeat shapes. */
const shapes = new LRUCache<string, Phrase>({ maxSize: 200_000, sizeCalculation: (_, key) => key.length });

function reach(kinds: readonly string[], rule: string): number {
  const result = grammar.match(kinds.map(codeOf).join(''), rule);
  return result.failed() ? result.getRightmostFailurePosition() : kinds.length + 1;
}

export function match(tokens: readonly Token[], rule: string): Phrase {
  const input = tokens.map((token) => codeOf(token.kind)).join('');
  let phrase = shapes.get(rule + input);
  if (!phrase) {
    const result = grammar.match(input, rule);
    if (result.failed())
      throw explainMismatch(
        new Fault(tokens, result.getRightmostFailurePosition(), (kinds) => reach(kinds, rule)),
      );
    phrase = phraseOf(semantics(result) as unknown as Node);
    shapes.set(rule + input, phrase);
  }
  return phrase;
}
