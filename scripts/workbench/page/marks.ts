/** Places that the editor marks: the prefixes of the chosen step, and those that were never taken. */
import { StateEffect, StateField, type Text } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view';
import type { Place } from '../../../csp/syntax/source.js';

export type EditorMarks = Readonly<Record<'chosen' | 'untaken', readonly Place[]>>;

const LOOKS = {
  chosen: Decoration.mark({ class: 'cm-chosen' }),
  untaken: Decoration.mark({ class: 'cm-untaken', attributes: { title: 'Never taken' } }),
};

export function offsetOf(doc: Text, { line = 1, column = 1 }: Partial<Place['from']>): number {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  return Math.min(from + column - 1, to);
}

const replacement = StateEffect.define<DecorationSet>();

/** An edit clears them, since they are about the text as it was. */
export const marking = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { docChanged, effects }) =>
    effects.find((effect) => effect.is(replacement))?.value ?? (docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

export function setMarks(doc: Text, file: string, marks: EditorMarks): StateEffect<DecorationSet> {
  const ranges = (['chosen', 'untaken'] as const).flatMap((kind) =>
    marks[kind].flatMap((place) => {
      const from = offsetOf(doc, place.from);
      const to = offsetOf(doc, place.to);
      return place.file === file && from < to ? LOOKS[kind].range(from, to) : [];
    }),
  );
  return replacement.of(Decoration.set(ranges, true));
}
