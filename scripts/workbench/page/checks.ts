/** The assertions: run, cancel, progress and verdicts. */
import type { Subscription } from 'rxjs';
import { type CspError, plural } from '../../../csp/base/diagnostic.js';
import type { AssertionInfo, Counterexample, Result } from '../../../refinement/checks/result.js';
import type { CheckEvent } from '../../../refinement/session/script.js';
import { breachOf, conclusionOf, offerRows, stemOf } from '../../report/conclusions.js';
import { showFigures, showProgress } from '../../report/figures.js';
import type { Draft } from '../routes.js';
import { stream } from './api.js';
import { button, type Child, field, html, prompt, refill, sentence } from './dom.js';
import { executionDiagram } from './execution-diagram.js';
import type { Project } from './project.js';
import { sequenceDiagram } from './sequence-diagram.js';

export interface Links {
  reveal(file: string | undefined, point: { line?: number; column?: number }): void;
  replay(result: Result, draft: Draft, position: number): void;
}

interface Outcome {
  readonly state: 'waiting' | 'running' | 'cancelled' | Result['verdict'];
  /** The script that it is about. */
  readonly draft: Draft;
  readonly result?: Result;
  readonly problem?: string;
  outdated?: boolean;
  open?: boolean;
}

const LONGEST_TRACE = 60;

function finalStateTable({ components, finalStates }: Counterexample): Child {
  const rows = finalStates?.map(({ component, state }) =>
    html(
      'tr',
      {},
      html('th', { scope: 'row' }, components[component]),
      html('td', {}, html('code', {}, state)),
    ),
  );
  return rows && html('table', { class: 'final-states' }, html('caption', {}, 'At the end'), rows);
}

function offerTable(counterexample: Counterexample): Child {
  const rows = offerRows(counterexample)?.map((row, i) =>
    html(
      'tr',
      {},
      row.map((cell) =>
        i === 0 ? html('th', { scope: 'col' }, cell) : html('td', {}, html('code', {}, cell)),
      ),
    ),
  );
  return rows && html('table', { class: 'offers' }, rows);
}

export class Checks {
  /** By the assertion's text, so that an outcome stays with it while lines move. */
  private readonly outcomes = new Map<string, Outcome>();
  private typed: AssertionInfo[] = [];
  private running?: Subscription;
  private readonly progress = html('span', { class: 'figures' });
  private readonly toolbar = html('div', { class: 'toolbar' });
  private readonly list = html('ol', { class: 'assertions' });
  readonly element = html(
    'div',
    {},
    this.toolbar,
    html(
      'div',
      { class: 'scroller' },
      this.list,
      prompt(field('Another assertion, such as P :[deadlock free]'), 'Check', (text) => this.runTyped(text)),
    ),
  );

  constructor(
    private readonly project: Project,
    private readonly links: Links,
  ) {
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
    if (this.typed.includes(info)) return this.run([info], { assertion: info.assertion });
    await this.project.analyse();
    const index = this.own.findIndex(({ assertion }) => assertion === info.assertion);
    if (index >= 0) this.run([this.own[index]], { only: [index] });
  }

  private runTyped(assertion: string): void {
    const isKept = (info: AssertionInfo): boolean =>
      info.assertion !== assertion && !this.outcomes.get(info.assertion)?.problem;
    this.typed = [...this.typed.filter(isKept), { assertion, process: '', file: '', line: 0 }];
    void this.runOne(this.typed.at(-1)!);
  }

  private run(infos: readonly AssertionInfo[], which: { only?: number[]; assertion?: string }): void {
    this.cancel();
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
        open: result?.verdict === 'fail',
      });
      this.show();
    };
    this.running = stream('check', { draft, ...which }).subscribe({
      next: hear,
      error: ({ message }: CspError) => this.finish({ state: 'error', problem: message }),
      complete: () => this.finish({ state: 'cancelled' }),
    });
    this.show();
  }

  /** Settles whatever has no result yet. */
  private finish(ending: Pick<Outcome, 'state' | 'problem'>): void {
    this.running = undefined;
    for (const [key, outcome] of this.outcomes)
      if (outcome.state === 'waiting' || outcome.state === 'running')
        this.outcomes.set(key, { ...outcome, ...ending });
    this.show();
  }

  private show(): void {
    const infos = [...this.own, ...this.typed];
    const states = infos
      .map(({ assertion }) => this.outcomes.get(assertion))
      .map((outcome) => !outcome?.outdated && outcome?.state);
    const counts = Object.entries({ pass: 'passed', fail: 'failed', inconclusive: 'inconclusive' }).flatMap(
      ([state, word]) =>
        states.includes(state as 'pass') ? [`${states.filter((each) => each === state).length} ${word}`] : [],
    );
    const hasErrors = Boolean(this.project.analysis.value?.errors.length);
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
      html(
        'span',
        { class: 'summary', role: 'status' },
        hasErrors ? 'The script has errors.' : [plural(infos.length, 'assertion'), ...counts].join(' · '),
      ),
    );
    refill(this.list, hasErrors ? [] : infos.map((info, i) => this.row(info, i)));
  }

  private row(info: AssertionInfo, index: number): HTMLElement {
    const outcome = this.outcomes.get(info.assertion);
    const { state = 'unchecked', result, problem, outdated } = outcome ?? {};
    return html(
      'li',
      { class: outdated ? 'outdated' : state },
      html('span', { class: 'badge' }, outdated ? 'outdated' : state),
      html(
        'div',
        { class: 'claim' },
        info.label && html('p', {}, info.label),
        button(html('code', {}, info.assertion), () => this.links.reveal(info.file, info), {
          class: 'link',
          title: 'Show in the editor',
          'data-key': `show ${index}`,
        }),
        state === 'running' && this.progress,
        result &&
          html(
            'span',
            { class: 'figures' },
            outdated ? `Before the last edit: ${result.verdict}` : showFigures(result),
          ),
      ),
      button('Run', () => this.runOne(info), {
        'aria-label': `Run ${info.assertion}`,
        'data-key': `run ${index}`,
      }),
      !outdated &&
        (result || problem) &&
        html(
          'div',
          { class: 'details' },
          problem && html('p', { class: 'complaint' }, sentence(problem)),
          result && this.details(result, outcome!, index),
        ),
    );
  }

  private details(result: Result, outcome: Outcome, index: number): Child {
    const { reason, error, notes = [], warnings = [], counterexample } = result;
    const remarks = [
      reason && !error && html('p', {}, sentence(reason[0].toUpperCase() + reason.slice(1))),
      error &&
        button(sentence(error.message), () => this.links.reveal(error.file, error), {
          class: 'link complaint',
        }),
      Boolean(error?.trace?.length) &&
        html(
          'p',
          {},
          'This happens after ',
          html('code', {}, error!.trace!.slice(-LONGEST_TRACE).join(', ')),
        ),
      warnings.map(({ message }) => html('p', { class: 'warning' }, `Warning: ${sentence(message)}`)),
      notes.map((note) => html('p', {}, note)),
    ];
    if (!counterexample) return remarks;
    const { kind, steps } = counterexample;
    const replay = (position: number): void => this.links.replay(result, outcome.draft, position);
    const stem = stemOf(counterexample);
    const shortened = `${stem.length > LONGEST_TRACE ? '..., ' : ''}${stem.slice(-LONGEST_TRACE).join(', ')}`;
    const opening =
      kind === 'execution'
        ? ''
        : stem.length > 0
          ? ['After ', html('code', {}, shortened), ', ']
          : 'At the start, ';
    const ontoggle = (event: Event): unknown => (outcome.open = (event.target as HTMLDetailsElement).open);
    return [
      remarks,
      html(
        'details',
        { open: outcome.open, ontoggle },
        html(
          'summary',
          { 'data-key': `details ${index}` },
          `Counterexample of ${plural(steps.length, 'step')}`,
        ),
        kind === 'execution' && html('p', {}, `${breachOf(counterexample)}.`),
        kind === 'execution' && executionDiagram(counterexample),
        offerTable(counterexample),
        html('p', {}, opening, conclusionOf(counterexample)),
        steps.length > 0 && sequenceDiagram(counterexample, replay),
        finalStateTable(counterexample),
        button('Open in the simulator', () => replay(0), { class: 'primary', 'data-key': `replay ${index}` }),
      ),
    ];
  }
}
