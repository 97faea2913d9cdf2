/** The editor, with a tab for each file and the list of errors and warnings. */
import { autocompletion, type CompletionSource } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, isolateHistory } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { EditorSelection, EditorState, type Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, hoverTooltip, keymap, lineNumbers } from '@codemirror/view';
import type { Diagnostic } from '../../../csp/base/diagnostic.js';
import { completionsAt, mentionAt, signatureOf } from '../../../csp/program/places.js';
import type { Symbols } from '../../../csp/program/symbols.js';
import type { Place } from '../../../csp/syntax/source.js';
import type { Buffer } from './buffer.js';
import { button, download, html, refill } from './dom.js';
import { cspm } from './highlighting.js';
import { marking, type EditorMarks, offsetOf, setMarks } from './marks.js';
import type { Project } from './project.js';

type EditorProblem = Diagnostic & { readonly severity: 'error' | 'warning' };

function pointAt(doc: Text, offset: number): Place['from'] {
  const { number, from } = doc.lineAt(offset);
  return { line: number, column: offset - from + 1 };
}

function standingOf({ isBundled, isDeleted, isInConflict, isUnsaved, isRestored }: Buffer): string {
  if (!isUnsaved) return isBundled ? 'A bundled model' : isDeleted ? 'Deleted on disk' : 'Saved';
  if (isDeleted) return 'Not saved: deleted on disk';
  if (isInConflict) return 'Not saved: changed on disk too';
  if (isRestored) return 'Not saved: restored from a draft';
  return isBundled ? 'Not saved: a draft of a bundled model' : 'Not saved';
}

export class Editor {
  private readonly view = new EditorView();
  /** Each file keeps its own cursor and undo history. */
  private readonly states = new Map<string, EditorState>();
  private path?: string;
  private marks: EditorMarks = { chosen: [], untaken: [] };
  private readonly tabs = html('nav', { class: 'files', 'aria-label': 'Files' });
  private readonly footer = html('footer');
  private readonly problems = html('div', { class: 'problems', role: 'status' });
  readonly element = html(
    'section',
    { class: 'editor', 'aria-label': 'Script' },
    this.tabs,
    this.view.dom,
    this.problems,
    this.footer,
  );

  constructor(private readonly project: Project) {
    project.analysis.subscribe((analysis) => analysis && this.update());
    project.standing.subscribe(() => this.showFiles());
    project.changes.subscribe(() => this.showText());
  }

  /** Puts the cursor at a place in a file. */
  reveal(file: string | undefined, point?: Partial<Place['from']>): void {
    if (file === undefined || !this.project.buffers.has(file)) return;
    this.open(file);
    if (point) {
      const anchor = offsetOf(this.view.state.doc, point);
      this.view.dispatch({
        selection: { anchor },
        effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
      });
    }
    this.focus();
  }

  /** Marks a step's prefixes and brings them into view, but leaves the cursor and the focus where they are. */
  markStep(chosen: readonly Place[]): void {
    if (chosen.length + this.marks.chosen.length === 0) return;
    this.marks = { ...this.marks, chosen };
    if (chosen.length > 0 && !chosen.some(({ file }) => file === this.path)) this.open(chosen[0].file);
    else this.showMarks();
    const offsets = chosen
      .filter(({ file }) => file === this.path)
      .map(({ from }) => offsetOf(this.view.state.doc, from));
    if (offsets.length === 0) return;
    const range = EditorSelection.range(Math.max(...offsets), Math.min(...offsets));
    this.view.dispatch({ effects: EditorView.scrollIntoView(range, { yMargin: 40 }) });
  }

  dim(untaken: readonly Place[]): void {
    if (untaken.length + this.marks.untaken.length === 0) return;
    this.marks = { ...this.marks, untaken };
    this.showMarks();
  }

  focus(): void {
    this.view.focus();
  }

  private get symbols(): Symbols | undefined {
    return this.project.analysis.value?.symbols;
  }

  private open(file: string): void {
    this.project.shown = file;
    this.update();
    void this.project.analyse();
  }

  private showMarks(): void {
    if (!this.path) return;
    this.view.dispatch({ effects: setMarks(this.view.state.doc, this.path, this.marks) });
    this.showFiles();
  }

  /** Follows a change that was not typed here. Undo takes it back. */
  private showText(): void {
    const { view } = this;
    const text = this.project.buffers.get(this.path ?? '')?.text;
    if (text !== undefined && view.state.doc.toString() !== text)
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert: text },
        annotations: isolateHistory.of('full'),
      });
  }

  private update(): void {
    const { view, project } = this;
    const { errors, warnings } = project.analysis.value!;
    const problems = [
      ...errors.map((error): EditorProblem => ({ ...error, severity: 'error' })),
      ...warnings.map((warning): EditorProblem => ({ ...warning, severity: 'warning' })),
    ];
    refill(
      this.problems,
      problems.map((problem, i) => this.problem(problem, i)),
    );
    const buffer = project.buffers.get(project.shown ?? '');
    if (!buffer) return;
    if (this.path !== buffer.path) {
      if (this.path) this.states.set(this.path, view.state);
      view.setState(this.states.get((this.path = buffer.path)) ?? this.stateFor(buffer));
    }
    this.showText();
    const { doc } = view.state;
    const marks = problems
      .filter(({ file }) => file === buffer.path)
      .map((error) => {
        const from = offsetOf(doc, error);
        return {
          from,
          to: Math.min(from + (error.excerpt?.length ?? 1), doc.length),
          severity: error.severity,
          message: error.message,
        };
      });
    view.dispatch(setDiagnostics(view.state, marks));
    this.showMarks();
  }

  private problem(error: EditorProblem, index: number): HTMLElement {
    const name = this.project.buffers.get(error.file ?? '')?.name ?? error.file;
    return button(
      [
        name && html('code', {}, `${name}:${error.line}`),
        error.severity === 'warning' && 'Warning: ',
        error.message,
      ],
      () => this.reveal(error.file, error),
      { class: error.severity, 'data-key': index },
    );
  }

  private showFiles(): void {
    const { project } = this;
    refill(
      this.tabs,
      project.inUse().map((buffer) =>
        button(
          [buffer.shortName, buffer.isUnsaved && html('span', { class: 'edited', title: 'Not saved' }, '●')],
          () => this.reveal(buffer.path),
          {
            class: this.marks.chosen.some(({ file }) => file === buffer.path) && 'chosen',
            title: buffer.name,
            'aria-current': String(buffer.path === project.shown),
            'data-key': buffer.path,
          },
        ),
      ),
    );
    const buffer = project.buffers.get(project.shown ?? '');
    if (!buffer) return;
    refill(
      this.footer,
      html('span', {}, standingOf(buffer)),
      buffer.isEdited &&
        button('Revert', () => project.revert(buffer), {
          title: 'Go back to the file on disk. Undo brings your text back.',
        }),
      button('Download', () => download(buffer.shortName, buffer.text), {
        'data-key': 'download',
      }),
    );
  }

  private stateFor(buffer: Buffer): EditorState {
    const mentionFor = (offset: number): ReturnType<typeof mentionAt> =>
      this.symbols && mentionAt(this.symbols, pointAt(this.view.state.doc, offset));
    const complete: CompletionSource = (context) => {
      const word = context.matchBefore(/[A-Za-z][\w']*(::[\w']*)*/);
      const { doc } = context.state;
      if (!this.symbols || !(word || context.explicit) || doc.lineAt(context.pos).text.includes('--'))
        return null;
      const options = completionsAt(this.symbols, pointAt(doc, context.pos)).map(({ name, type }) => ({
        label: name,
        detail: type,
      }));
      return { from: word?.from ?? context.pos, options };
    };
    const goToDefinition = ({ state }: EditorView): boolean => {
      const definition = mentionFor(state.selection.main.head)?.meaning.definition;
      this.reveal(definition?.file, definition?.from);
      return true;
    };
    return EditorState.create({
      doc: buffer.text,
      extensions: [
        cspm,
        marking,
        lineNumbers(),
        history(),
        bracketMatching(),
        highlightActiveLine(),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': buffer.name }),
        autocompletion({ override: [complete], icons: false, selectOnOpen: false }),
        hoverTooltip((_, pos) => {
          const mention = mentionFor(pos);
          return mention
            ? { pos, above: true, create: () => ({ dom: html('code', {}, signatureOf(mention.meaning)) }) }
            : null;
        }),
        keymap.of([
          { key: 'F12', run: goToDefinition },
          ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
          ...historyKeymap,
          ...searchKeymap,
        ]),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged && state.doc.toString() !== buffer.text)
            this.project.edit(buffer, state.doc.toString());
        }),
      ],
    });
  }
}
