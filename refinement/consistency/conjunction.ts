/** Monitors that must all accept a trace. Each hears some of the events, and the engines keep them apart. */

import { TICK } from '../../csp/semantics/events.js';
import { ListIndex } from '../lts/list-index.js';
import type { Demands, Factors, MonitorEvent, Specification } from '../lts/specification.js';
import type { Subsets } from './subsets.js';

export class Conjunction implements Specification {
  readonly factors: Factors;
  private readonly states = new ListIndex();

  /** It allows termination, and at any time those of `events` that no monitor hears. */
  constructor(
    private readonly monitors: readonly Subsets[],
    events: readonly number[],
  ) {
    const listeners = (event: number): MonitorEvent[] =>
      monitors.flatMap(({ alphabet }, monitor) => (alphabet.has(event) ? [{ monitor, event }] : []));
    const parts = new Map([TICK, ...events].map((event) => [event, listeners(event)]));
    this.factors = { monitors, parts, refusesNothing: false };
    this.states.add(new Int32Array(monitors.length));
  }

  get work(): number {
    return this.monitors.reduce((sum, { work }) => sum + work, 0);
  }

  demands(state: number): Demands {
    const before = this.states.at(state).slice();
    const each = this.monitors.map((monitor, i) => monitor.demands(before[i]).next);
    const next = new Map<number, number>();
    for (const [event, parts] of this.factors.parts) {
      if (!parts.every(({ monitor }) => each[monitor].has(event))) continue;
      const after = before.slice();
      for (const { monitor } of parts) after[monitor] = each[monitor].get(event)!;
      next.set(event, this.states.add(after));
    }
    return { next };
  }
}
