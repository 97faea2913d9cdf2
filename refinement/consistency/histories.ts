/** A specification that allows exactly the consistent executions up to a length, and then anything. */
import { TICK } from '../../csp/semantics/events.js';
import type { MemoryModel } from '../../csp/syntax/tree.js';
import { History } from '../executions/history.js';
import { interleave } from '../executions/interleavings.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import { witnessFor } from '../executions/verdicts.js';
import { ListIndex } from '../lts/list-index.js';
import type { Demands, Specification } from '../lts/specification.js';

/** For each operation of an execution that is tested, in the units of `allowance.ts`. */
const TEST_COST = 50;

export class Histories implements Specification {
  /** Events sorted by processor, since nothing else about their order matters. */
  private readonly histories = new ListIndex();

  work = 0;
  /** Whether a search has reached an execution of the full length, and so may have left longer ones untested. */
  isCut = false;

  constructor(
    private readonly memory: MemoryInterface,
    private readonly model: MemoryModel,
    private readonly length: number,
  ) {
    this.histories.add(new Int32Array(0));
  }

  get size(): number {
    return this.histories.size;
  }

  demands(state: number): Demands {
    const { memory } = this;
    const history = [...this.histories.at(state)];
    const next = new Map([[TICK, state]]);
    if (history.length === this.length) {
      this.isCut = true;
      return { next, chaotic: true };
    }
    for (const { event, kind, phase } of memory.accesses.values()) {
      const longer = [...history, event].sort(
        (a, b) => memory.accesses.get(a)!.processor - memory.accesses.get(b)!.processor,
      );
      this.work += TEST_COST * longer.length;
      if (phase === 'request' || (kind === 'write' && !phase) || this.allows(longer))
        next.set(event, this.histories.add(Int32Array.from(longer)));
    }
    return { next };
  }

  private allows(events: readonly number[]): boolean {
    const history = new History(this.memory, this.memory.accessesAmong(events));
    const model = this.model.toLowerCase();
    // The direct test is the quicker, but it may give up.
    return history.some((execution) =>
      Boolean((model === 'sc' ? interleave(execution) : undefined) ?? witnessFor(model, execution)),
    );
  }
}
