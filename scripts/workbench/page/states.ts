/** The components' states, with what the last step changed and what each waits for. */
import type { ComponentState, Step } from '../../../csp/simulation/explanation.js';
import { quote } from '../../../csp/syntax/quote.js';
import { type Place, Source } from '../../../csp/syntax/source.js';
import { showChange, showChanges, showWait } from '../../report/steps.js';
import type { Draft } from '../routes.js';
import { button, type Child, html } from './dom.js';
import type { Links } from './links.js';

/** A line for each component that a step changed. */
export function changesOf({ moves }: Step, names: readonly string[]): Child {
  return moves
    .filter(({ changes }) => changes?.length)
    .map((move) =>
      html(
        'span',
        { class: 'change' },
        names.length > 1 && [html('b', {}, names[move.component]), ' '],
        showChanges(move),
      ),
    );
}

function prefixLink({ file, from, to }: Place, { texts }: Draft, links: Links): Child {
  // A prefix may have been typed as part of an assertion or a process.
  if (!Object.hasOwn(texts, file)) return undefined;
  const lines = texts[file].split('\n', to.line).slice(from.line - 1);
  const end = lines.join('\n').length - (lines.at(-1)?.length ?? 0) + to.column - 1;
  const text = quote(new Source(file, lines.join('\n')).span(from.column - 1, end));
  return button(`line ${from.line}: ${text}`, () => links.reveal(file, from), {
    class: 'link prefix',
    title: `Show in ${file.replace(/.*[\\/]/, '')}`,
  });
}

export function stateTable(
  states: readonly ComponentState[],
  { names, step, draft }: { names: readonly string[]; step?: Step; draft: Draft },
  links: Links,
): HTMLElement {
  const rows = states.map((each) => {
    const moves = step?.moves.filter(({ component }) => component === each.component) ?? [];
    return html(
      'tr',
      { class: moves.length > 0 && 'moved' },
      html('th', { scope: 'row' }, names[each.component]),
      html(
        'td',
        {},
        html('code', { class: 'state' }, each.state),
        moves.map(({ changes = [], prefixes = [] }) =>
          html(
            'div',
            { class: 'move' },
            changes.map((change) => html('mark', {}, showChange(change))),
            prefixes.map((place) => prefixLink(place, draft, links)),
          ),
        ),
        each.waitsFor && html('p', { class: 'wait' }, 'waits for ', html('code', {}, showWait(each))),
      ),
    );
  });
  const longest = states.reduce((most, { component }) => Math.max(most, names[component].length), 0);
  return html('table', { class: 'components', style: `--name: ${longest}` }, rows);
}
