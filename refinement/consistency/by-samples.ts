/**
 * Puts random executions to the exact test. With requests and replies a failure takes twice as many events, which
 * is beyond the test of all short executions, and view windows cannot follow a read that a later one overtakes.
 */

import { plural } from '../../csp/base/diagnostic.js';
import { TICK } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import { History } from '../executions/history.js';
import type { Specification } from '../lts/specification.js';
import { ProcessLts } from '../network/process-lts.js';
import { NormalForm } from '../reduce/normalise.js';
import { Sampler } from '../samples/sampling.js';
import { shrink } from '../samples/shrinking.js';
import { type TraceGraph, traceGraphOf } from '../samples/trace-graph.js';
import type { Resources } from '../strategy/resources.js';
import { StepBack } from '../strategy/turns.js';
import type { Finding, Method, Protocol } from './protocol.js';
import { unambiguous } from './unambiguous.js';

const SAMPLES = 30_000;
/** How many it may try ahead of the methods that can prove. */
const PATIENCE = 3000;
/** Events, of which each operation takes two. */
const LENGTHS = [10, 14, 20];
/** One in so many may repeat a value. That hides most faults, since a read then has other writes to explain it. */
const AMBIGUOUS = 4;
/** In the units of `allowance.ts`, for each state that is listed and for each event that is tested. */
const STATE_COST = 40;
const EVENT_COST = 150;

export class RandomExecutions implements Method {
  readonly generosity = 1;
  private tried = 0;

  constructor(private readonly protocol: Protocol) {}

  get progress(): string | undefined {
    return this.tried > 0
      ? `an exact test of ${plural(this.tried, 'random execution')}, which are all consistent`
      : undefined;
  }

  run(resources: Resources, mayStepBack: boolean): Finding | undefined {
    const { protocol } = this;
    const { memory, accessesOnly } = protocol;
    if (!memory.hasRequests) return undefined;
    const sourceOf = (process: Process): { graph: TraceGraph; sampler: Sampler } => {
      const lts = new ProcessLts(process, (size) => {
        resources.budget.requireStates(size);
        resources.onWork?.(STATE_COST);
      });
      const graph = traceGraphOf(new NormalForm(lts, 'T'));
      return { graph, sampler: new Sampler(graph, this.tried) };
    };
    const sources = [accessesOnly, unambiguous(accessesOnly, memory)].map(sourceOf);
    const breaks = (trace: number[]): boolean =>
      !new History(memory, memory.accessesAmong(trace)).isAllowedBy(protocol.model.toLowerCase());
    while (this.tried < SAMPLES) {
      const { graph, sampler } = sources[Math.sign(this.tried % AMBIGUOUS)];
      const trace = sampler.trace(LENGTHS[this.tried % LENGTHS.length]);
      resources.onWork?.(EVENT_COST * (1 + trace.length));
      if (breaks(trace)) {
        const trial = protocol.against(
          this.allBut(shrink(trace, graph, breaks, resources.budget)),
          resources,
        );
        if (trial.kind === 'refutation') return { ...trial, mayBeLong: true };
      }
      if (++this.tried === PATIENCE && mayStepBack) throw new StepBack();
    }
    return undefined;
  }

  /** Forbids one trace, so that a search finds a run with it. */
  private allBut(trace: readonly number[]): Specification {
    const elsewhere = trace.length;
    const events = [TICK, ...this.protocol.memory.accesses.keys()];
    return {
      demands(state) {
        if (state === elsewhere) return { next: new Map(), chaotic: true };
        const next = new Map(events.map((event) => [event, elsewhere]));
        if (state + 1 < trace.length) next.set(trace[state], state + 1);
        else next.delete(trace[state]);
        return { next };
      },
    };
  }
}
