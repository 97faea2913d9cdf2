/** A transition system as Aldebaran or DOT text. */
import { groupBy } from '../../csp/base/grouping.js';
import { TAU, TICK, eventName } from '../../csp/semantics/events.js';
import { INTERNAL_LABELS } from './aldebaran.js';
import { Graph } from './graph.js';
import { Lts } from './lts.js';

/** A `picture` is DOT for reading: only the states nearest the start, with parallel edges merged. */
export type GraphFormat = 'aut' | 'dot' | 'picture';

export interface Drawing {
  readonly text: string;
  readonly warnings: string[];
  /** For a picture that is cut short, the limit that it met. */
  readonly limit?: string;
}

/** Up to this many states, each is labelled with its process. */
const NAMED_STATES = 24;
/** Limits beyond which a picture cannot be read, and takes minutes to lay out. */
const PICTURE_STATES = 150;
const PICTURE_EDGES = 400;
const PICTURE_LABELS = 6;

export function draw(lts: Lts, format: GraphFormat, nameOf: (state: number) => string): Drawing {
  const { graph, cut } =
    format === 'picture' ? nearest(lts) : { graph: Graph.of(lts), cut: new Set<number>() };
  const names = new Map<number, string>();
  for (let edge = 0; edge < graph.edgeCount; edge++) {
    const event = graph.pairs[2 * edge];
    if (!names.has(event)) names.set(event, eventName(event));
  }
  if (format === 'aut') return aldebaran(graph, names);
  const nodes = Array.from({ length: graph.size }, (_, state) => {
    const name = graph.size <= 2000 ? nameOf(graph.origins[state]) : String(state);
    const label = graph.size <= NAMED_STATES && name.length <= 36 ? name : String(state);
    const style =
      (state === 0 ? ', penwidth=2.5' : '') +
      (cut.has(graph.origins[state]) ? ', style="rounded,dotted"' : '');
    return `  ${state} [label=${quoted(label)}, tooltip=${quoted(name)}${style}];`;
  });
  const heading = [
    'digraph process {',
    '  node [shape=box, style=rounded, fontname="Helvetica", fontsize=12];',
    '  edge [fontname="Helvetica", fontsize=11];',
  ];
  return {
    text: heading.concat(nodes, dotEdges(graph, names, format === 'picture'), '}', '').join('\n'),
    warnings: [],
    ...(cut.size > 0 && { limit: `${PICTURE_STATES} states or ${PICTURE_EDGES} arrows` }),
  };
}

/** As much of a system as a picture holds, and the states that have lost edges. */
function nearest(lts: Lts): { graph: Graph; cut: Set<number> } {
  const kept = new Set([0]);
  const arrows = new Set<string>();
  const cut = new Set<number>();
  const graph = Graph.build(0, (from, add) =>
    lts.forEachEdge(from, (event, to) => {
      const arrow = `${from} ${to} ${event === TAU}`;
      if (
        !arrows.has(arrow) &&
        (arrows.size === PICTURE_EDGES || (!kept.has(to) && kept.size === PICTURE_STATES))
      )
        return void cut.add(from);
      kept.add(to);
      arrows.add(arrow);
      add(event, to);
    }),
  );
  return { graph, cut };
}

function linesOf<T>(graph: Graph, write: (from: number, event: number, to: number) => T): T[] {
  const lines: T[] = [];
  for (let from = 0; from < graph.size; from++)
    graph.forEachEdge(from, (event, to) => lines.push(write(from, event, to)));
  return lines;
}

function aldebaran(graph: Graph, names: Map<number, string>): Drawing {
  const warnings: string[] = [];
  const taken = new Set(names.values());
  for (const [event, name] of names) {
    if (!INTERNAL_LABELS.includes(name)) continue;
    let free = `${name}'`;
    while (taken.has(free)) free += "'";
    names.set(event, free);
    warnings.push(
      `the label ${name} means a hidden step in Aldebaran, so the event ${name} is written as ${free}`,
    );
  }
  names.set(TAU, 'tau');
  // The format has no escapes, and other readers end a label at its first quote.
  const lines = linesOf(
    graph,
    (from, event, to) => `(${from},"${names.get(event)!.replaceAll('"', "''")}",${to})`,
  );
  return { text: [`des (0,${graph.edgeCount},${graph.size})`].concat(lines, '').join('\n'), warnings };
}

/** Quotes a text for DOT. It ends up in SVG, and XML forbids most control characters, lone surrogates, U+FFFE and U+FFFF. */
function quoted(text: string): string {
  return `"${text
    .replace(/["\\]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replace(/\p{Cc}/gu, ' ')
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')}"`;
}

function dotEdges(graph: Graph, names: Map<number, string>, merged: boolean): string[] {
  const line = (from: number, to: number, events: number[]): string => {
    const labels = events.slice(0, PICTURE_LABELS).map((event) => quoted(names.get(event)!).slice(1, -1));
    if (events.length > PICTURE_LABELS) labels.push(`and ${events.length - PICTURE_LABELS} more`);
    const style = events[0] === TAU ? ', style=dashed' : events[0] === TICK ? ', style=bold' : '';
    return `  ${from} -> ${to} [label="${labels.join('\\n')}"${style}];`;
  };
  if (!merged) return linesOf(graph, (from, event, to) => line(from, to, [event]));
  const arrows = groupBy(
    linesOf(graph, (...edge) => edge),
    ([from, event, to]) => `${from} ${to} ${event === TAU}`,
  );
  return Array.from(arrows.values(), (edges) =>
    line(
      edges[0][0],
      edges[0][2],
      edges.map(([, event]) => event),
    ),
  );
}
