/** A counterexample: what is wrong, and the run that shows it. It sits under its assertion, or takes the whole window. */
import type { Counterexample, Result } from '../../../refinement/checks/result.js';
import { breachOf, conclusionOf, offerRows, stemOf } from '../../report/conclusions.js';
import type { Draft } from '../routes.js';
import { button, type Child, fill, html } from './dom.js';
import { executionDiagram } from './execution-diagram.js';
import type { Links } from './links.js';
import { overridesOf } from './overrides.js';
import { RunStepper } from './stepper.js';

const LONGEST_TRACE = 60;

export function traceText(events: readonly string[]): HTMLElement {
  return html('code', {}, events.length > LONGEST_TRACE && '..., ', events.slice(-LONGEST_TRACE).join(', '));
}

function offerTable([heads, ...rows]: string[][]): Child {
  return html(
    'table',
    { class: 'offers' },
    html(
      'tr',
      {},
      heads.map((head) => html('th', { scope: 'col' }, head)),
    ),
    rows.map((row) =>
      html(
        'tr',
        {},
        row.map((cell) => html('td', {}, html('code', {}, cell))),
      ),
    ),
  );
}

function storyOf(counterexample: Counterexample): Child {
  const conclusion = conclusionOf(counterexample);
  if (counterexample.kind === 'execution')
    return [
      html('p', {}, `${breachOf(counterexample)}.`),
      executionDiagram(counterexample),
      html('p', {}, conclusion),
    ];
  const offers = offerRows(counterexample);
  if (offers) return [offerTable(offers), html('p', {}, 'After these offers and events, ', conclusion)];
  const stem = stemOf(counterexample);
  return html('p', {}, stem.length > 0 ? ['After ', traceText(stem), ', '] : 'At the start, ', conclusion);
}

export function counterexampleView(result: Result, checked: Draft, links: Links): HTMLElement {
  const draft = { ...checked, size: result.forAll?.size };
  const counterexample = result.counterexample!;
  const stepper = new RunStepper(counterexample, result.process, draft, links);
  const body = html(
    'div',
    { class: 'counterexample' },
    html('div', { class: 'story' }, storyOf(counterexample)),
    stepper.element,
  );
  const replay = (): HTMLElement =>
    button('Open in the simulator', () => links.replay(result, draft, stepper.diagram.position ?? 0));
  const bar = html(
    'div',
    { class: 'toolbar' },
    html('code', {}, result.assertion),
    overridesOf(draft),
    replay(),
    button('Close', () => dialog.close(), { title: 'Escape' }),
  );
  const home = html('div', {}, body);
  const onclose = (): unknown => fill(home, body);
  const dialog = html('dialog', { 'aria-label': `Counterexample to ${result.assertion}`, onclose });
  const enlarge = (): void => {
    fill(dialog, bar, body).showModal();
    stepper.diagram.element.focus({ preventScroll: true });
  };
  return html(
    'div',
    {},
    html('div', { class: 'actions' }, button('Whole window', enlarge), replay()),
    home,
    dialog,
  );
}

/** Gives the window back to the panes. Answers whether a counterexample had it. */
export function leaveWholeWindow(): boolean {
  const dialog = document.querySelector<HTMLDialogElement>('dialog[open]');
  dialog?.close();
  return dialog !== null;
}
