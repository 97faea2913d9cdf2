/** One assertion in the list, with its verdict and what explains it. */
import { capitalised } from '../../report/conclusions.js';
import { plural } from '../../../csp/base/diagnostic.js';
import type { AssertionInfo, Result } from '../../../refinement/checks/result.js';
import { showFigures } from '../../report/figures.js';
import type { Draft } from '../routes.js';
import { counterexampleView, traceText } from './counterexample.js';
import { button, type Child, html, refill, sentence } from './dom.js';
import type { Links } from './links.js';
import { overridesOf } from './overrides.js';

export interface RowOutcome {
  readonly state: 'waiting' | 'running' | 'cancelled' | Result['verdict'];
  /** The script that it is about. */
  readonly draft: Draft;
  readonly result?: Result;
  readonly problem?: string;
  outdated?: boolean;
}

function detailsOf(result: Result, draft: Draft, links: Links): Child {
  const { verdict, reason, error, notes = [], warnings = [], counterexample } = result;
  return [
    reason && !error && html('p', {}, sentence(capitalised(reason))),
    error &&
      button(sentence(error.message), () => links.reveal(error.file, error), { class: 'link complaint' }),
    Boolean(error?.trace?.length) && html('p', {}, 'This happens after ', traceText(error!.trace!)),
    warnings.map(({ message }) => html('p', { class: 'warning' }, `Warning: ${sentence(message)}`)),
    notes.map((note) => html('p', {}, note)),
    counterexample &&
      html(
        'details',
        { open: verdict === 'fail' },
        html('summary', {}, `Counterexample of ${plural(counterexample.steps.length, 'step')}`),
        counterexampleView(result, draft, links),
      ),
  ];
}

export class AssertionRow {
  readonly element = html('li');
  private outcome?: RowOutcome;
  /** Kept for as long as its outcome is, so that the chosen step and the scrolling outlast other results. */
  private details: Child;

  constructor(
    private readonly links: Links,
    private readonly progress: HTMLElement,
    private readonly run: (info: AssertionInfo) => unknown,
  ) {}

  show(info: AssertionInfo, outcome: RowOutcome | undefined): HTMLElement {
    const { state = 'unchecked', result, problem, outdated } = outcome ?? {};
    if (outcome !== this.outcome)
      this.details =
        (result || problem) &&
        html(
          'div',
          { class: 'details' },
          problem && html('p', { class: 'complaint' }, sentence(problem)),
          result && detailsOf(result, outcome!.draft, this.links),
        );
    this.outcome = outcome;
    this.element.className = outdated ? 'outdated' : state;
    refill(
      this.element,
      html('span', { class: 'badge' }, outdated ? 'outdated' : state),
      html(
        'div',
        { class: 'claim' },
        info.label && html('p', {}, info.label),
        button(html('code', {}, info.assertion), () => this.links.reveal(info.file, info), {
          class: 'link',
          title: 'Show in the editor',
          'data-key': 'show',
        }),
        state === 'running' && this.progress,
        result &&
          html(
            'span',
            { class: 'figures' },
            outdated ? `Before the last edit: ${result.verdict}` : showFigures(result),
          ),
        outcome && overridesOf(outcome.draft),
      ),
      button('Run', () => this.run(info), { 'aria-label': `Run ${info.assertion}`, 'data-key': 'run' }),
      !outdated && this.details,
    );
    return this.element;
  }
}
