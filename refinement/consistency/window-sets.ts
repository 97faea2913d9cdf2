/** View windows made deterministic. A state is a set of windows, less those that another member covers. */
import { poll } from '../../csp/base/interrupts.js';
import { TICK } from '../../csp/semantics/events.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import { ListIndex, sortedSet } from '../lts/list-index.js';
import type { Demands, Inclusion, Specification } from '../lts/specification.js';
import { Windows } from './windows.js';

export class WindowSets implements Specification {
  private readonly windows: Windows;
  private readonly sets = new ListIndex();

  readonly inclusion: Inclusion = {
    pays: () => true,
    core: (state) => this.sets.at(state),
    span: (state) => sortedSet(this.coveredBy(this.sets.at(state), new Set(this.sets.at(state)))),
  };

  constructor(
    private readonly memory: MemoryInterface,
    maxViews: number,
  ) {
    this.windows = new Windows(memory, maxViews);
    this.sets.add(Int32Array.of(0));
  }

  demands(state: number): Demands {
    const next = new Map([[TICK, state]]);
    for (const access of this.memory.accesses.values()) {
      const reached = new Set<number>();
      for (const window of this.sets.at(state))
        for (const after of this.windows.after(window, access)) reached.add(after);
      const covered = this.coveredBy(reached, new Set());
      if (reached.size > 0)
        next.set(
          access.event,
          this.sets.add(sortedSet([...reached].filter((window) => !covered.has(window)))),
        );
    }
    return { next };
  }

  private coveredBy(windows: Iterable<number>, into: Set<number>): Set<number> {
    for (const window of windows) {
      poll();
      for (const other of this.windows.covers(window)) into.add(other);
    }
    return into;
  }
}
