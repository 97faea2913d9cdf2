import { TICK } from '../../csp/semantics/events.js';
import type { NormalForm } from '../reduce/normalise.js';

/** The traces of a process, as the paths from node 0. Each node gives its visible events, and where they lead. */
export type TraceGraph = (node: number) => ReadonlyMap<number, number>;

export function traceGraphOf(form: NormalForm): TraceGraph {
  const successors: Map<number, number>[] = [];
  return (node) =>
    (successors[node] ??= new Map([...form.demands(node).next].filter(([event]) => event !== TICK)));
}
