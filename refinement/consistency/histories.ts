/** A specification that allows exactly the consistent executions up to a length, and then anything. */
import { charge } from '../../csp/base/interrupts.js';
import { TICK } from '../../csp/semantics/events.js';
import type { MemoryModel } from '../../csp/syntax/tree.js';
import { History } from '../executions/history.js';
import { interleave } from '../executions/interleavings.js';
import type { MemoryInterface } from '../executions/memory-interface.js';
import { witnessFor } from '../executions/verdicts.js';
import { ListIndex } from '../lts/list-index.js';
import type { SpecState, Specification } from '../lts/specification.js';
import { COSTS } from '../scheduler/weights.js';

export class Histories implements Specification {
  /** The histories, each with its events sorted by processor, since nothing else about their order matters. */
  private readonly histories = new ListIndex();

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

  demands(state: number): SpecState {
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
      charge(COSTS.operation * longer.length);
      if (phase === 'request' || (kind === 'write' && !phase) || isConsistent(memory, this.model, longer))
        next.set(event, this.histories.add(Int32Array.from(longer)));
    }
    return { next };
  }
}

/** The exact test of the accesses among some events. */
export function isConsistent(
  memory: MemoryInterface,
  model: MemoryModel,
  events: readonly number[],
): boolean {
  // The direct test is the quicker, but it may give up.
  return new History(memory, memory.accessesAmong(events)).some((execution) =>
    Boolean(
      (model === 'SC' ? interleave(execution) : undefined) ?? witnessFor(model.toLowerCase(), execution),
    ),
  );
}
