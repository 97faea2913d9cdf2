/**
 * The run-time half of partial order reduction: keeps only the successors of a set of components that nothing
 * outside the set can help or hinder. `reduce/partial-order.ts` writes its tables, and says why it is sound.
 */
import { TAU } from '../../csp/semantics/events.js';
import { fieldValue } from '../network/layout.js';
import type { Stepper } from '../network/stepper.js';
import type { Independence } from '../reduce/partial-order.js';

export class AmpleSets {
  /** For each field, how many successors it leads, or infinitely many if they may not be put first. */
  private readonly weights: Float64Array;
  private readonly marks: Float64Array;
  private readonly members: Int32Array;
  private mark = 0;

  constructor(
    private readonly stepper: Stepper,
    private readonly independence: Independence,
  ) {
    const fields = stepper.compiled.directories.length;
    this.weights = new Float64Array(fields);
    this.marks = new Float64Array(fields);
    this.members = new Int32Array(fields);
  }

  /** Cuts down the successors of a state, which start at `first`. */
  reduce(states: Int32Array, at: number, first: number): void {
    const { stepper, weights } = this;
    const {
      ends,
      events,
      targets,
      words,
      compiled: { leaders },
    } = stepper;
    for (let i = 0, next = first; i < leaders.length; i++) {
      for (weights[leaders[i]] = 0; next < ends[i]; next++)
        weights[leaders[i]] += this.independence.hiddenOnly && events[next] !== TAU ? Infinity : 1;
    }
    let best = -1;
    let least = stepper.count - first;
    for (let i = 0; i < leaders.length && least > 1; i++) {
      const weight = weights[leaders[i]] > 0 ? this.close(leaders[i], least, states, at) : Infinity;
      if (weight < least) {
        best = leaders[i];
        least = weight;
      }
    }
    if (best < 0) return;
    this.close(best, Infinity, states, at);
    stepper.count = first;
    for (let i = 0, next = first; i < leaders.length; next = ends[i++]) {
      for (; this.marks[leaders[i]] === this.mark && next < ends[i]; next++, stepper.count++) {
        events[stepper.count] = events[next];
        targets.copyWithin(stepper.count * words, next * words, (next + 1) * words);
      }
    }
  }

  /** Marks a field and all that it may move with, and answers their weight, or gives up at a limit. */
  private close(seed: number, limit: number, states: Int32Array, at: number): number {
    const { marks, members, weights } = this;
    const { heap, layout } = this.stepper.compiled;
    marks[(members[0] = seed)] = ++this.mark;
    let weight = 0;
    for (let next = 0, count = 1; next < count; next++) {
      const field = members[next];
      const list = heap[this.independence.neighbours[field] + fieldValue(layout, states, at, field)];
      if (list === 0 || (weight += weights[field]) >= limit) return Infinity;
      for (let i = list + 1; i <= list + heap[list]; i++)
        if (marks[heap[i]] !== this.mark) marks[(members[count++] = heap[i])] = this.mark;
    }
    return weight;
  }
}
