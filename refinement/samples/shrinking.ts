/** Shortens a trace that breaks a predicate, by leaving events out. */
import { collecting } from '../../csp/base/diagnostic.js';
import { poll } from '../../csp/base/interrupts.js';
import type { TraceGraph } from './trace-graph.js';

/** The cuts whose number grows with the square of the length are tried only up to this length. */
const SHORT = 40;

/** Ways to leave events out, the boldest first: an end, a stretch, or any two. */
function* cutsOf(trace: readonly number[]): Generator<number[]> {
  const { length } = trace;
  for (let end = 0; end < length; end++) yield trace.slice(0, end);
  for (let size = length - 1; size > 0; size = size > SHORT ? size >> 1 : size - 1) {
    const stride = length > SHORT ? size : 1;
    for (let from = 0; from + size < length; from += stride)
      yield [...trace.slice(0, from), ...trace.slice(from + size)];
  }
  if (length > SHORT) return;
  for (let first = 0; first < length; first++) {
    for (let second = first + 2; second < length; second++)
      yield trace.filter((_, i) => i !== first && i !== second);
  }
}

/** Skips the events that the process cannot do, so that what depended on a cut event goes with it. */
function followed(events: readonly number[], graph: TraceGraph): number[] {
  let node = 0;
  return events.filter((event) => {
    poll();
    const next = graph(node).get(event);
    node = next ?? node;
    return next !== undefined;
  });
}

/** Tells `hear` of ever shorter traces of `graph` that break the predicate. */
export function shrink(
  trace: number[],
  graph: TraceGraph,
  breaks: (trace: number[]) => boolean,
  hear: (shorter: number[]) => void,
): void {
  const shorter = (than: number[]): number[] | undefined => {
    for (const cut of cutsOf(than)) {
      // A fault on some other trace must not hide the failure in hand.
      const found = collecting([], () => {
        const candidate = followed(cut, graph);
        return breaks(candidate) ? candidate : undefined;
      });
      if (found) return found;
    }
    return undefined;
  };
  for (let next = shorter(trace); next; next = shorter(next)) hear(next);
}
