/** Labelled transition systems with numbered states. State 0 is initial. */
import { TAU } from '../../csp/semantics/events.js';

export abstract class Lts {
  /** How many states are known so far. */
  abstract readonly size: number;

  /** The (event, target) pairs of the states that are known. `firstOf` may replace it, so read it afterwards. */
  abstract readonly pairs: Int32Array;

  /** Works out a state's transitions, and answers where in `pairs` they start. */
  abstract firstOf(state: number): number;

  /** Where in `pairs` a state's transitions end. Call `firstOf` before. */
  abstract endOf(state: number): number;

  /** A state's transitions, as a flat list of (event, target) pairs. */
  edges(state: number): Int32Array {
    const first = this.firstOf(state);
    return this.pairs.subarray(first, this.endOf(state));
  }

  forEachEdge(state: number, visit: (event: number, target: number) => void): void {
    const first = this.firstOf(state);
    const { pairs } = this;
    for (let i = first, end = this.endOf(state); i < end; i += 2) visit(pairs[i], pairs[i + 1]);
  }

  isStable(state: number): boolean {
    const first = this.firstOf(state);
    const { pairs } = this;
    for (let i = first, end = this.endOf(state); i < end; i += 2) if (pairs[i] === TAU) return false;
    return true;
  }

  hiddenTargets(state: number): number[] {
    const targets: number[] = [];
    const first = this.firstOf(state);
    const { pairs } = this;
    for (let i = first, end = this.endOf(state); i < end; i += 2)
      if (pairs[i] === TAU) targets.push(pairs[i + 1]);
    return targets;
  }
}
