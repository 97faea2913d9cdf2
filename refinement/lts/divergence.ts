import { poll } from '../../csp/base/interrupts.js';
import { IntList } from './int-list.js';

const UNSEEN = 0;
const OPEN = 1;
const CALM = 2;
const DIVERGENT = 3;

/** Finds which states can run for ever on hidden steps alone, by depth-first search. */
export class Divergences {
  private readonly marks = new IntList();

  constructor(private readonly hiddenTargets: (state: number) => number[]) {}

  has(start: number): boolean {
    if (this.mark(start) !== UNSEEN) return this.mark(start) === DIVERGENT;
    const path = [start];
    try {
      return this.descend(path);
    } catch (error) {
      // A state that stayed open would look like the start of a loop to the next search.
      for (const state of path) this.marks.data[state] = UNSEEN;
      throw error;
    }
  }

  private descend(path: number[]): boolean {
    const [start] = path;
    const pending = [this.hiddenTargets(start)];
    this.marks.data[start] = OPEN;
    while (path.length > 0) {
      poll();
      const next = pending.at(-1)!.pop();
      if (next === undefined) {
        this.marks.data[path.pop()!] = CALM;
        pending.pop();
      } else if (this.mark(next) === UNSEEN) {
        this.marks.data[next] = OPEN;
        path.push(next);
        pending.push(this.hiddenTargets(next));
      } else if (this.mark(next) !== CALM) {
        for (const state of path) this.marks.data[state] = DIVERGENT;
        return true;
      }
    }
    return false;
  }

  /** From a divergent state, the states after each step until one repeats, and how many steps the loop has. */
  lasso(start: number): { path: number[]; loop: number } {
    const places = new Map<number, number>();
    const path: number[] = [];
    let state = start;
    while (!places.has(state)) {
      places.set(state, path.length);
      const targets = this.hiddenTargets(state);
      path.push(
        (state = targets.find((next) => places.has(next)) ?? targets.find((next) => this.has(next))!),
      );
    }
    return { path, loop: path.length - places.get(state)! };
  }

  private mark(state: number): number {
    if (state >= this.marks.length) this.marks.reserve(state + 1 - this.marks.length);
    return this.marks.data[state];
  }
}
