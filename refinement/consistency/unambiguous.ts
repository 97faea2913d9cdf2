/**
 * View windows for the executions in which no value is written twice to one address. Each read then has one
 * source, and enough views decide those executions exactly. Any other execution is let through, so this can
 * refute but not prove.
 */
import type { MemoryInterface } from '../executions/memory-interface.js';
import { ListIndex, sortedSet } from '../lts/list-index.js';
import type { Demands, Specification } from '../lts/specification.js';
import type { Subsets } from './subsets.js';
import { viewWindows } from './windows.js';

const ANYTHING = 1;

export class Unambiguous implements Specification {
  private readonly windows: Subsets;
  /** A set of windows, then the cells that have been written, each as address * values + value. */
  private readonly states = new ListIndex();

  constructor(private readonly memory: MemoryInterface) {
    this.windows = viewWindows(memory, Unambiguous.views(memory));
    this.states.add(Int32Array.of(0));
    this.states.add(Int32Array.of());
  }

  get work(): number {
    return this.windows.work;
  }

  static views({ addresses, values }: MemoryInterface): number {
    return addresses.length * (values.length - 1) + 1;
  }

  demands(state: number): Demands {
    if (state === ANYTHING) return { next: new Map(), chaotic: true };
    const { accesses, values, initial } = this.memory;
    const [windows, ...written] = this.states.at(state);
    const next = new Map<number, number>();
    for (const [event, after] of this.windows.demands(windows).next) {
      const access = accesses.get(event);
      const cell = access?.kind === 'write' ? [access.address * values.length + access.value] : [];
      const repeats = cell.length > 0 && (access!.value === initial || written.includes(cell[0]));
      next.set(
        event,
        repeats ? ANYTHING : this.states.add(Int32Array.of(after, ...sortedSet([...written, ...cell]))),
      );
    }
    return { next };
  }
}
