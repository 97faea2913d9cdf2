/** The editor, with a tab for each file and the list of errors and warnings. */
import { autocompletion, type CompletionSource } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { EditorState, type Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, hoverTooltip, keymap, lineNumbers } from '@codemirror/view';
import type { Diagnostic } from '../../../csp/base/diagnostic.js';
import { completionsAt, mentionAt, signatureOf } from '../../../csp/program/places.js';
import type { Symbols } from '../../../csp/program/symbols.js';
import type { Place } from '../../../csp/syntax/source.js';
import { button, download, html, refill } from './dom.js';
import { cspm } from './highlighting.js';
import { isEdited, type Buffer, type Project } from './project.js';

type Problem = Diagnostic & { readonly severity: 'error' | 'warning' };

function pointAt(doc: Text, offset: number): Place['from'] {
  const { number, from } = doc.lineAt(offset);
  return { line: number, column: offset - from + 1 };
}

function offsetOf(doc: Text, { line = 1, column = 1 }: Partial<Place['from']>): number {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  return Math.min(from + column - 1, to);
}

export class Editor {
  private readonly view = new EditorView();
  /** Each file keeps its own cursor and undo history. */
  private readonly states = new Map<string, EditorState>();
  private path?: string;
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
    project.changes.subscribe(() => this.showFiles());
  }

  /** Puts the cursor at a place in a file. */
  reveal(file: string | undefined, point?: Partial<Place['from']>): void {
    if (file === undefined || !this.project.buffers.has(file)) return;
    this.project.shown = file;
    this.update();
    void this.project.analyse();
    if (point) {
      const anchor = offsetOf(this.view.state.doc, point);
      this.view.dispatch({
        selection: { anchor },
        effects: EditorView.scrollIntoView(anchor, { y: 'center' }),
      });
    }
    this.focus();
  }

  focus(): void {
    this.view.focus();
  }

  private get symbols(): Symbols | undefined {
    return this.project.analysis.value?.symbols;
  }

  private update(): void {
    const { view, project } = this;
    const { errors, warnings } = project.analysis.value!;
    const problems = [
      ...errors.map((error): Problem => ({ ...error, severity: 'error' })),
      ...warnings.map((warning): Problem => ({ ...warning, severity: 'warning' })),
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
    if (view.state.doc.toString() !== buffer.text)
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: buffer.text } });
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
    this.showFiles();
  }

  private problem(error: Problem, index: number): HTMLElement {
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
    const included = project.analysis.value?.files.map(({ path }) => path) ?? [];
    const buffers = [...project.buffers.values()].filter(
      (buffer) => included.includes(buffer.path) || isEdited(buffer),
    );
    refill(
      this.tabs,
      buffers.map((buffer) =>
        button(
          [
            buffer.name.replace(/.*[\\/]/, ''),
            isEdited(buffer) && html('span', { class: 'edited', title: 'Edited' }, '●'),
          ],
          () => this.reveal(buffer.path),
          {
            title: buffer.name,
            'aria-current': String(buffer.path === project.shown),
            'data-key': buffer.path,
          },
        ),
      ),
    );
    const buffer = project.buffers.get(project.shown ?? '');
    if (!buffer) return;
    const state = !buffer.writable
      ? 'A bundled model: edits stay in this page'
      : buffer.onDisk !== buffer.base
        ? 'Changed on disk too'
        : isEdited(buffer)
          ? 'Not saved'
          : 'Saved';
    refill(
      this.footer,
      html('span', {}, state),
      isEdited(buffer) &&
        button('Revert', () => project.revert(buffer), {
          title: 'Go back to the file on disk. Undo brings your text back.',
        }),
      button('Download', () => download(buffer.name.replace(/.*[\\/]/, ''), buffer.text), {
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
            this.project.edit(buffer.path, state.doc.toString());
        }),
      ],
    });
  }
}
