/** The assertions: run, cancel, progress and verdicts. */
import type { Subscription } from 'rxjs';
import { type CspError, plural } from '../../../csp/base/diagnostic.js';
import type { AssertionInfo } from '../../../refinement/checks/result.js';
import type { CheckEvent } from '../../../refinement/session/script.js';
import { showProgress } from '../../report/figures.js';
import { stream } from './api.js';
import { AssertionRow, type RowOutcome } from './assertion-row.js';
import { CoverageView } from './coverage.js';
import { button, field, html, prompt, refill } from './dom.js';
import type { Links } from './links.js';
import type { Project } from './project.js';
import { Remembered } from './tab-storage.js';

/** How the summary counts each way in which a check can end. */
const TALLIES: Partial<Record<RowOutcome['state'], (count: number) => string>> = {
  pass: (count) => `${count} passed`,
  fail: (count) => `${count} failed`,
  inconclusive: (count) => `${count} inconclusive`,
  error: (count) => plural(count, 'error'),
  cancelled: (count) => `${count} cancelled`,
};

export class Checks {
  /** By the assertion's text, so that an outcome stays with it while lines move. */
  private readonly outcomes = new Map<string, RowOutcome>();
  private readonly rows: AssertionRow[] = [];
  private typed: AssertionInfo[];
  private readonly lastTyped: Remembered<AssertionInfo[]>;
  private running?: Subscription;
  private readonly progress = html('span', { class: 'figures' });
  private readonly toolbar = html('div', { class: 'toolbar' });
  private readonly list = html('ol', { class: 'assertions' });
  private readonly coverage: CoverageView;
  readonly element: HTMLElement;

  constructor(
    private readonly project: Project,
    private readonly links: Links,
  ) {
    this.lastTyped = new Remembered('assertions', project.key);
    this.typed = this.lastTyped.get() ?? [];
    this.coverage = new CoverageView(links);
    const another = prompt(field('Another assertion, such as P :[deadlock free]'), 'Check', (text) =>
      this.runTyped(text),
    );
    this.element = html(
      'div',
      {},
      this.toolbar,
      this.coverage.element,
      html('div', { class: 'scroller results' }, this.list, another),
    );
    project.analysis.subscribe(() => this.show());
    project.changes.subscribe(() => {
      if ([...this.outcomes.values()].every(({ outdated }) => outdated)) return;
      this.cancel();
      for (const outcome of this.outcomes.values()) outcome.outdated = true;
      this.show();
    });
  }

  async runAll(): Promise<void> {
    await this.project.analyse();
    this.run(this.own, {});
  }

  cancel(): void {
    this.running?.unsubscribe();
    this.finish({ state: 'cancelled' });
  }

  private get own(): readonly AssertionInfo[] {
    return this.project.analysis.value?.assertions ?? [];
  }

  /** The list may be behind the editor, so it is refreshed before an assertion is picked by its place. */
  private async runOne(info: AssertionInfo): Promise<void> {
    await this.project.analyse();
    if (this.typed.includes(info)) return this.run([info], { assertion: info.assertion });
    const index = this.own.findIndex(({ assertion }) => assertion === info.assertion);
    if (index >= 0) this.run([this.own[index]], { only: [index] });
  }

  private runTyped(assertion: string): void {
    const isKept = (info: AssertionInfo): boolean =>
      info.assertion !== assertion && !this.outcomes.get(info.assertion)?.problem;
    this.typed = [...this.typed.filter(isKept), { assertion, process: '', file: '', line: 0 }];
    this.lastTyped.set(this.typed);
    void this.runOne(this.typed.at(-1)!);
  }

  private run(infos: readonly AssertionInfo[], which: { only?: number[]; assertion?: string }): void {
    this.cancel();
    this.links.mark();
    const draft = this.project.draft();
    for (const { assertion } of infos) this.outcomes.set(assertion, { state: 'waiting', draft });
    const hear = (event: CheckEvent): void => {
      this.progress.textContent = event.type === 'progress' ? showProgress(event.progress) : 'Starting';
      if (event.type === 'progress') return;
      const result = event.type === 'result' ? event.result : undefined;
      const { assertion } = event.type === 'result' ? event.result : event.assertion;
      this.outcomes.set(which.assertion ?? assertion, {
        state: result?.verdict ?? 'running',
        draft,
        result,
      });
      this.show();
    };
    this.running = stream('check', { draft, ...which, coverage: this.coverage.isOn }).subscribe({
      next: hear,
      error: ({ message }: CspError) => this.finish({ state: 'error', problem: message }),
      complete: () => this.finish({ state: 'cancelled' }),
    });
    this.show();
  }

  /** Settles whatever has no result yet. */
  private finish(ending: Pick<RowOutcome, 'state' | 'problem'>): void {
    this.running = undefined;
    for (const [key, outcome] of this.outcomes)
      if (outcome.state === 'waiting' || outcome.state === 'running')
        this.outcomes.set(key, { ...outcome, ...ending });
    this.show();
  }

  private show(): void {
    const infos = [...this.own, ...this.typed];
    const current = infos
      .flatMap(({ assertion }) => this.outcomes.get(assertion) ?? [])
      .filter(({ outdated }) => !outdated);
    const states = current.map(({ state }) => state);
    this.coverage.show(
      current.flatMap(({ result }) => result ?? []),
      infos.length,
    );
    const counts = Object.entries(TALLIES).flatMap(([state, tally]) => {
      const { length } = states.filter((each) => each === state);
      return length > 0 ? tally(length) : [];
    });
    const hasErrors = this.project.analysis.value?.errors.some(({ code }) => code !== 'no-server');
    refill(
      this.toolbar,
      this.running
        ? button('Cancel', () => this.cancel(), { 'data-key': 'all', title: 'Escape' })
        : button('Run all', () => this.runAll(), {
            class: 'primary',
            'data-key': 'all',
            title: 'Ctrl+Enter',
            disabled: this.own.length === 0,
          }),
      this.coverage.toggle,
      html(
        'span',
        { class: 'summary', role: 'status' },
        hasErrors ? 'The script has errors.' : [plural(infos.length, 'assertion'), ...counts].join(' · '),
      ),
    );
    const rows = (hasErrors ? [] : infos).map((info, i) => {
      this.rows[i] ??= new AssertionRow(this.links, this.progress, (picked) => this.runOne(picked));
      return this.rows[i].show(info, this.outcomes.get(info.assertion));
    });
    refill(this.list, rows);
  }
}
