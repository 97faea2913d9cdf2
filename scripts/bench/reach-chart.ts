/** Draws, for each model, a bar for the most states that each tool finished with. */

import type { Reaches } from './reach.js';

const COLOURS: Record<string, string> = { symbolic: '#7c3aed', explicit: '#1f5fbf', SPIN: '#c2410c' };
const LEFT = 90;
const WIDTH = 520;
const ROW = 24;

export function reachChart(reaches: Reaches): string {
  const lines: string[] = [];
  let y = 20;
  for (const [name, tools] of reaches) {
    const largest = [...tools].flatMap(([tool, runs]) => runs.slice(-1).map((run) => ({ tool, ...run })));
    const longest = Math.max(...largest.map(({ states }) => Math.log10(states)));
    lines.push(`<text x="10" y="${(y += ROW)}" font-weight="bold">${name}</text>`);
    for (const { tool, size, states } of largest) {
      const width = Math.round((WIDTH * Math.log10(states)) / longest);
      const [mantissa, exponent] = states.toExponential(1).split('e+');
      y += ROW;
      lines.push(
        `<text x="${LEFT - 8}" y="${y}" text-anchor="end">${tool}</text>`,
        `<rect x="${LEFT}" y="${y - 13}" width="${width}" height="18" fill="${COLOURS[tool]}"/>`,
        `<text x="${LEFT + width + 8}" y="${y}">N = ${size}: ${mantissa} × 10^${exponent} states</text>`,
      );
    }
    y += ROW / 2;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 830 ${y + 10}" font-family="sans-serif" font-size="12">`,
    `<rect width="830" height="${y + 10}" fill="white"/>`,
    '<text x="10" y="20">The largest search finished in a minute. Each model has its own logarithmic scale.</text>',
    ...lines,
    '</svg>\n',
  ].join('\n');
}
