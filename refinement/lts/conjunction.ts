/**
 * A specification that is a parallel of monitors. The engines keep the monitors apart, so a state of the whole is made only
 * to explain a counterexample.
 */
import { poll } from '../../csp/base/interrupts.js';
import { ListIndex, minimalSets } from './list-index.js';
import type { SpecState, Factors, Specification } from './specification.js';

/** The most acceptances of the whole that are listed. They are every combination of those of the monitors. */
const MOST_ACCEPTANCES = 256;

export class Conjunction implements Specification {
  private readonly states = new ListIndex();

  constructor(readonly factors: Factors) {
    this.states.add(new Int32Array(factors.monitors.length));
  }

  demands(state: number, offered: readonly number[] = []): SpecState {
    const { monitors, parts, owners } = this.factors;
    const before = this.states.at(state).slice();
    const each = monitors.map((monitor, i) => monitor.demands(before[i]));
    const next = new Map<number, number>();
    for (const [event, some] of parts) {
      poll();
      if (!some.every((part) => each[part.monitor].next.has(part.event))) continue;
      const after = before.slice();
      for (const part of some) after[part.monitor] = each[part.monitor].next.get(part.event)!;
      next.set(event, this.states.add(after));
    }
    if (!owners) return { next };

    const choices = owners.map(({ owned }, i) =>
      leastOf(
        each[i].acceptances!.map((events) =>
          events.flatMap((event) => owned.get(event) ?? []).filter((event) => next.has(event)),
        ),
      ),
    );
    if (choices.reduce((count, { length }) => count * length, 1) <= MOST_ACCEPTANCES)
      return {
        next,
        acceptances: leastOf(
          choices.reduce((heads, tails) => heads.flatMap((head) => tails.map((tail) => head.concat(tail)))),
        ),
      };
    const isUnmet = (sets: number[][]): boolean =>
      !sets.some((events) => events.every((event) => offered.includes(event)));
    return { next, acceptances: choices.find(isUnmet) ?? choices[0] };
  }
}

function leastOf(sets: number[][]): number[][] {
  return minimalSets(sets.map((events) => events.sort((a, b) => a - b)));
}
