/** Draws time and memory against states, on logarithmic axes. */
import type { Measure } from './tools.js';

const COLOURS = ['#7aa7e8', '#1f5fbf', '#c2410c', '#15803d'];
const WIDTH = 330;
const HEIGHT = 240;
const LEFT = 60;
const TOP = 40;

function panel(
  series: Map<string, Measure[]>,
  title: string,
  valueOf: (measure: Measure) => number,
  offset: number,
): string {
  const all = [...series.values()].flat();
  const axis = (values: number[], length: number): [(value: number) => number, number[]] => {
    const low = Math.floor(Math.log10(Math.min(...values)));
    const high = Math.ceil(Math.log10(Math.max(...values)));
    const place = (value: number): number => Math.round(((Math.log10(value) - low) / (high - low)) * length);
    return [place, Array.from({ length: high - low + 1 }, (_, i) => 10 ** (low + i))];
  };
  const [x, across] = axis(
    all.map(({ states }) => states),
    WIDTH,
  );
  const [y, up] = axis(all.map(valueOf), HEIGHT);
  const short = (value: number): string => value.toLocaleString('en-US', { notation: 'compact' });
  return [
    `<g transform="translate(${LEFT + offset} ${TOP})"><text y="-16" font-weight="bold">${title}</text>`,
    ...across.map(
      (tick) =>
        `<path d="M${x(tick)} 0V${HEIGHT}" stroke="#ddd"/><text x="${x(tick)}" y="${HEIGHT + 18}" text-anchor="middle">${short(tick)}</text>`,
    ),
    ...up.map(
      (tick) =>
        `<path d="M0 ${HEIGHT - y(tick)}H${WIDTH}" stroke="#ddd"/><text x="-8" y="${HEIGHT - y(tick) + 4}" text-anchor="end">${short(tick)}</text>`,
    ),
    `<text x="${WIDTH / 2}" y="${HEIGHT + 36}" text-anchor="middle">states</text>`,
    ...[...series.values()].map((measures, i) => {
      const points = measures.map((measure) => [x(measure.states), HEIGHT - y(valueOf(measure))]);
      const dots = points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3"/>`).join('');
      return `<g fill="${COLOURS[i]}"><polyline points="${points.join(' ')}" fill="none" stroke="${COLOURS[i]}" stroke-width="2"/>${dots}</g>`;
    }),
    '</g>',
  ].join('\n');
}

export function chart(series: Map<string, Measure[]>): string {
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 830 350" font-family="sans-serif" font-size="12">',
    '<rect width="830" height="350" fill="white"/>',
    panel(series, 'Seconds', ({ seconds }) => seconds, 0),
    panel(series, 'Peak memory, MiB', ({ bytes }) => bytes / 2 ** 20, WIDTH + 80),
    ...[...series.keys()].map(
      (name, i) =>
        `<text x="${LEFT + 190 * i}" y="338" fill="${COLOURS[i]}" font-weight="bold">● ${name}</text>`,
    ),
    '</svg>\n',
  ].join('\n');
}
