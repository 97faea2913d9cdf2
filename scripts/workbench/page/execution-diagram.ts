/** An execution that a model forbids: a column for each processor, with the cycle of orderings drawn over it. */
import type { Counterexample } from '../../../refinement/checks/result.js';
import { processorsIn } from '../../report/executions.js';
import { html, svg } from './dom.js';

const CHARACTER = 7.3;
const ROW = 62;
const HEAD = 58;
const BOX = 26;
const MARGIN = 48;
/** It shrinks this far to fit its pane, and then scrolls. */
const LEAST_SCALE = 0.75;

export function executionDiagram({ trace, processors = [], refutation }: Counterexample): HTMLElement {
  const { cycle = [], operations, reason } = refutation!;
  const columns = processorsIn(processors);
  const box = Math.max(90, CHARACTER * Math.max(...trace.map(({ length }) => length)) + 20);
  const pitch = box + 2 * MARGIN;
  const places = processors.map((processor, i) => ({
    x: pitch * (columns.indexOf(processor) + 0.5),
    y: HEAD + ROW * processors.slice(0, i).filter((other) => other === processor).length,
  }));

  const arrows = cycle.map(({ from, to }, i) => {
    const a = places[from];
    const b = places[to];
    const isNext = a.x === b.x && b.y - a.y === ROW;
    // Within a column, an arrow that cannot go straight down swings out: forwards on the left, backwards on the right.
    const side = Math.sign(b.x - a.x) || (b.y > a.y ? -1 : 1);
    const start = isNext ? { x: a.x, y: a.y + BOX / 2 } : { x: a.x + (side * box) / 2, y: a.y };
    const end = isNext
      ? { x: b.x, y: b.y - BOX / 2 }
      : { x: b.x + ((a.x === b.x ? side : -side) * box) / 2, y: b.y };
    const bend = {
      x: (start.x + end.x) / 2 + (a.x === b.x && !isNext ? side * 1.4 * MARGIN : 0),
      y: (start.y + end.y) / 2 + (a.y === b.y ? side * 24 : 0),
    };
    const t = a.x === b.x ? (isNext ? 0.35 : 0.5) : 0.25;
    const [cx, cy] = (['x', 'y'] as const).map(
      (axis) => (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * bend[axis] + t ** 2 * end[axis],
    );
    return svg(
      'g',
      { class: 'ordering' },
      svg('path', {
        d: `M${start.x} ${start.y}Q${bend.x} ${bend.y} ${end.x} ${end.y}`,
        'marker-end': 'url(#arrowhead)',
      }),
      svg('circle', { cx, cy, r: 8 }),
      svg('text', { x: cx, y: cy + 3.5, 'text-anchor': 'middle' }, String(i + 1)),
    );
  });
  const width = pitch * columns.length;
  const picture = svg(
    'svg',
    {
      viewBox: `0 0 ${width} ${Math.max(...places.map(({ y }) => y)) + BOX}`,
      style: `max-width: ${width}px; min-width: ${LEAST_SCALE * width}px`,
      role: 'img',
      'aria-label': `Execution: ${trace.join(', ')}`,
    },
    svg(
      'marker',
      {
        id: 'arrowhead',
        viewBox: '0 0 8 8',
        refX: 8,
        refY: 4,
        markerWidth: 6,
        markerHeight: 6,
        orient: 'auto',
      },
      svg('path', { d: 'M0 0L8 4L0 8z' }),
    ),
    columns.map((name, i) =>
      svg(
        'text',
        { x: pitch * (i + 0.5), y: 20, 'text-anchor': 'middle', class: 'heading' },
        `Processor ${name}`,
      ),
    ),
    places.map(({ x, y }, i) =>
      svg(
        'g',
        { class: operations.includes(i) ? 'operation guilty' : 'operation' },
        svg('rect', { x: x - box / 2, y: y - BOX / 2, width: box, height: BOX, rx: 5 }),
        svg('text', { x, y: y + 4, 'text-anchor': 'middle' }, trace[i]),
      ),
    ),
    arrows,
  );
  const rules = cycle.map(({ from, to, rule }) =>
    html('li', {}, html('code', {}, trace[from]), ' before ', html('code', {}, trace[to]), `: ${rule}`),
  );
  return html(
    'figure',
    { class: 'execution' },
    picture,
    html(
      'figcaption',
      {},
      `No serial order explains it: ${reason}.`,
      rules.length > 0 && html('ol', {}, rules),
    ),
  );
}
