/** A run as a sequence diagram: a lifeline for each component, and a bar across those that take each step. */
import type { Counterexample } from '../../../refinement/checks/result.js';
import { labelOf } from '../../report/steps.js';
import { html, svg } from './dom.js';

const CHARACTER = 7.3;
const ROW = 26;
const HEAD = 36;
const ROOM = 580;
const MOST_ROWS = 300;

export function sequenceDiagram(
  { kind, components, steps, loopStart }: Counterexample,
  open: (position: number) => void,
): HTMLElement {
  const first = Math.max(0, steps.length - MOST_ROWS);
  const shown = steps.slice(first);
  const movers = [...new Set(shown.flatMap(({ moves }) => moves.map(({ component }) => component)))].sort(
    (a, b) => a - b,
  );
  const labels = shown.map(labelOf);
  let width = 52 + CHARACTER * Math.max(...labels.map(({ length }) => length));
  const centres = new Map<number, number>();
  const spans = movers.map((component) => CHARACTER * components[component].length + 16);
  // Names that do not fit side by side are slanted, over lifelines that stand close together.
  const slant =
    spans.reduce((sum, span) => sum + span + 10, width) > ROOM ? Math.max(...spans) / Math.SQRT2 : 0;
  const head = Math.max(HEAD, slant + 12);
  const height = head + ROW * shown.length + 6;
  const lifelines = movers.map((component, i) => {
    const pitch = slant ? 36 : Math.max(spans[i] + 10, 80);
    const x = (width += pitch) - pitch / 2;
    centres.set(component, x);
    const name = slant
      ? svg('text', { transform: `translate(${x} ${head - 16}) rotate(-45)` }, components[component])
      : [
          svg('rect', { x: x - spans[i] / 2, y: 1, width: spans[i], height: 24, rx: 5 }),
          svg('text', { x, y: 17, 'text-anchor': 'middle' }, components[component]),
        ];
    return svg('g', { class: 'lifeline' }, svg('path', { d: `M${x} ${head - 12}V${height}` }), name);
  });
  const rows = shown.map(({ hidden, moves }, i) => {
    const xs = moves.map(({ component }) => centres.get(component)!);
    const isWrong = kind === 'trace' && i === shown.length - 1;
    const classes = [
      'step',
      hidden && 'hidden',
      isWrong && 'wrong',
      first + i >= (loopStart ?? Infinity) && 'loop',
    ];
    return svg(
      'g',
      {
        class: classes.filter(Boolean).join(' '),
        transform: `translate(0 ${head + ROW * (i + 0.5)})`,
        onclick: () => open(first + i + 1),
      },
      svg('title', {}, moves.map(({ state }) => state).join('\n')),
      svg('rect', { y: -ROW / 2, width, height: ROW }),
      svg('text', { x: 26, y: 4, 'text-anchor': 'end', class: 'number' }, String(first + i + 1)),
      svg('text', { x: 36, y: 4 }, labels[i]),
      svg('path', { d: `M${Math.min(...xs)} 0H${Math.max(...xs)}` }),
      xs.map((cx) => svg('circle', { cx, r: 4.5 })),
    );
  });
  const caption = [
    first > 0 && `The last ${MOST_ROWS} of ${steps.length} steps.`,
    shown.some(({ hidden }) => hidden) && 'Hidden events are in parentheses.',
    loopStart !== undefined && loopStart < steps.length && 'The shaded steps repeat for ever.',
    'Click a step to see the states after it.',
  ];
  return html(
    'figure',
    { class: 'sequence' },
    svg(
      'svg',
      { width: width + slant, height, role: 'img', 'aria-label': `Sequence diagram: ${labels.join(', ')}` },
      lifelines,
      rows,
    ),
    html('figcaption', {}, caption.filter(Boolean).join(' ')),
  );
}
