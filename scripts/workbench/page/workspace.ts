/** Everything on the page that belongs to one script: its editor, its sizes, and the three views. */
import type { Place } from '../../../csp/syntax/source.js';
import { Banners } from './banners.js';
import { Checks } from './checks.js';
import { leaveWholeWindow } from './counterexample.js';
import { button, fill, html } from './dom.js';
import { Editor } from './editor.js';
import { GraphView } from './graph.js';
import type { Links } from './links.js';
import type { Project } from './project.js';
import { SimulatorPane } from './simulator.js';
import { Sizes } from './sizes.js';
import { split } from './split.js';

const VIEWS = ['Assertions', 'Simulator', 'Graph'];

export class Workspace {
  readonly editor: Editor;
  readonly checks: Checks;
  readonly sizes: HTMLElement;
  readonly banners: HTMLElement;
  readonly element: HTMLElement;
  private readonly panels: HTMLElement[];
  private readonly tabs: HTMLElement[];
  private readonly processes = html('datalist', { id: 'processes' });
  private view = 0;
  /** For each view, the prefixes of its chosen step. The editor marks those of the view in front. */
  private chosen: Place[][] = [];

  constructor(readonly project: Project) {
    const linksOf = (view: number): Links => ({
      reveal: (file, point) => {
        leaveWholeWindow();
        this.editor.reveal(file, point);
      },
      mark: (chosen) => {
        this.chosen[view] = (chosen?.step?.moves ?? [])
          .flatMap(({ prefixes = [] }) => prefixes)
          .filter(({ file }) => project.isAsIn(chosen!.draft, file));
        if (view === this.view) this.editor.markStep(this.chosen[view]);
      },
      dim: (untaken) => this.editor.dim(untaken),
      replay: ({ process, counterexample }, draft, position) => {
        leaveWholeWindow();
        this.select(1);
        void simulator.start(process, draft, counterexample, position);
      },
    });
    const simulator: SimulatorPane = new SimulatorPane(project, linksOf(1));
    this.editor = new Editor(project);
    this.sizes = new Sizes(project).element;
    this.banners = new Banners(project, (path) => this.editor.reveal(path)).element;
    this.checks = new Checks(project, linksOf(0));
    this.panels = [this.checks, simulator, new GraphView(project)].map(({ element }, i) =>
      Object.assign(element, { role: 'tabpanel', ariaLabel: VIEWS[i], tabIndex: -1 }),
    );
    this.tabs = VIEWS.map((name, i) =>
      button(name, () => this.select(i), { role: 'tab', title: `Alt+${i + 1}` }),
    );
    const views = html(
      'section',
      { class: 'views' },
      html('div', { role: 'tablist' }, this.tabs),
      this.panels,
    );
    this.element = html(
      'main',
      {},
      split(this.editor.element, views, 42, 'Size of the editor'),
      this.processes,
    );
    this.select(0);
    project.analysis.subscribe(() => this.listProcesses());
    project.changes.subscribe(() => {
      this.chosen = [];
      this.editor.markStep([]);
    });
    void project.analyse();
  }

  select(view: number, focus = true): void {
    this.panels.forEach((panel, i) => (panel.hidden = i !== view));
    this.tabs.forEach((tab, i) => (tab.ariaSelected = String(i === view)));
    if (view !== this.view) this.editor.markStep(this.chosen[view] ?? []);
    this.view = view;
    if (focus) this.panels[view].focus();
  }

  private listProcesses(): void {
    const { symbols, errors } = this.project.analysis.value ?? {};
    if (errors?.length === 0 && symbols) {
      const names = symbols.completions.filter(
        ({ type, definition, within }) => type === 'Proc' && definition && !within,
      );
      fill(
        this.processes,
        names.map(({ name }) => html('option', { value: name })),
      );
    }
  }
}
