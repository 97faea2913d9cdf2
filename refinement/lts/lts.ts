/** Labelled transition systems with numbered states. State 0 is initial. */
import { TAU } from '../../csp/semantics/events.js';

export abstract class Lts {
  /** How many states are known so far. */
  abstract readonly size: number;

  /** A state's transitions, as a flat list of (event, target) pairs. */
  abstract edges(state: number): Int32Array;

  forEachEdge(state: number, visit: (event: number, target: number) => void): void {
    const edges = this.edges(state);
    for (let i = 0; i < edges.length; i += 2) visit(edges[i], edges[i + 1]);
  }

  hiddenTargets(state: number): number[] {
    const targets: number[] = [];
    this.forEachEdge(state, (event, target) => event === TAU && targets.push(target));
    return targets;
  }
}
