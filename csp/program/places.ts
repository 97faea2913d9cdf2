/** Looks things up in a file's symbols. It needs nothing from Node, so the workbench's page uses it too. */
import type { Place } from '../syntax/source.js';
import type { Meaning, Symbols } from './symbols.js';

type TextPosition = Place['from'];

const isAtOrBefore = (a: TextPosition, b: TextPosition): boolean =>
  (a.line - b.line || a.column - b.column) <= 0;

export function mentionAt(
  { mentions }: Symbols,
  point: TextPosition,
): Symbols['mentions'][number] | undefined {
  return mentions.find(({ place }) => isAtOrBefore(place.from, point) && isAtOrBefore(point, place.to));
}

export function completionsAt({ completions }: Symbols, { line }: TextPosition): Meaning[] {
  const visible = completions.filter(
    ({ within }) => !within || (within.from.line <= line && line <= within.to.line),
  );
  return [...new Map(visible.map((meaning) => [meaning.name, meaning])).values()];
}

export function signatureOf({ name, kind, type }: Meaning): string {
  return type ? `${name} :: ${type}` : `${kind} ${name}`;
}
