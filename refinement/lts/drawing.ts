/** A transition system as plain data, and as Aldebaran or DOT text. */
import { TAU, TICK, eventName } from '../../csp/semantics/events.js';
import { describe, type Process } from '../../csp/semantics/process.js';
import { INTERNAL_LABELS } from './aldebaran.js';
import { Graph } from './graph.js';
import { ProcessLts } from './lts.js';

export type GraphFormat = 'aut' | 'dot';

export interface Drawing {
  readonly text: string;
  readonly warnings: string[];
}

/** Up to this many states, each is labelled with its process. */
const NAMED_STATES = 24;

export function draw(process: Process, format: GraphFormat, onGrowth: (states: number) => void): Drawing {
  const lts = new ProcessLts(process, onGrowth);
  const graph = Graph.of(lts);
  const names = new Map<number, string>();
  for (let edge = 0; edge < graph.edgeCount; edge++) {
    const event = graph.pairs[2 * edge];
    if (!names.has(event)) names.set(event, eventName(event));
  }
  return format === 'aut'
    ? aldebaran(graph, names)
    : { text: dot(graph, names, (state) => describe(lts.processAt(graph.origins[state]))), warnings: [] };
}

function linesOf(graph: Graph, write: (from: number, event: number, to: number) => string): string[] {
  const lines: string[] = [];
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

function quoted(text: string): string {
  return `"${text
    .replace(/["\\]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replace(/\p{Cc}/gu, ' ')}"`;
}

function dot(graph: Graph, names: Map<number, string>, stateName: (state: number) => string): string {
  const nodes = Array.from({ length: graph.size }, (_, state) => {
    const name = graph.size <= 2000 ? stateName(state) : String(state);
    const label = graph.size <= NAMED_STATES && name.length <= 36 ? name : String(state);
    return `  ${state} [label=${quoted(label)}, tooltip=${quoted(name)}${state === 0 ? ', penwidth=2.5' : ''}];`;
  });
  const edges = linesOf(graph, (from, event, to) => {
    const style = event === TAU ? ', style=dashed' : event === TICK ? ', style=bold' : '';
    return `  ${from} -> ${to} [label=${quoted(names.get(event)!)}${style}];`;
  });
  const heading = [
    'digraph process {',
    '  node [shape=box, style=rounded, fontname="Helvetica", fontsize=12];',
    '  edge [fontname="Helvetica", fontsize=11];',
  ];
  return heading.concat(nodes, edges, '}', '').join('\n');
}
