/** Proofs by view windows, which need no commits, and cost far more than logs. */

import { path } from '../../csp/base/tuning.js';
import { traceOf } from '../../csp/semantics/run.js';
import type { Resources } from '../strategy/resources.js';
import type { Finding, Method, Protocol } from './protocol.js';
import type { Subsets } from './subsets.js';
import { viewWindows } from './windows.js';

const MAX_VIEWS = 16;
const PROVED = path('consistency: proved by view windows');

export class ByWindows implements Method {
  readonly generosity = 0.15;
  progress: string | undefined;
  private views = 1;
  private windows?: Subsets;

  constructor(private readonly protocol: Protocol) {}

  run(resources: Resources): Finding | undefined {
    const { memory } = this.protocol;
    for (; this.views <= MAX_VIEWS; this.views++) {
      const { views } = this;
      this.progress = `view windows up to k = ${views}`;
      // Only the explicit engine can prune by antichains, so it has its whole head start.
      const trial = this.protocol.against((this.windows ??= viewWindows(memory, views)), {
        ...resources,
        headStart: 1,
      });
      this.windows = undefined;
      if (trial.kind === 'refutation') return trial;
      if (trial.kind === 'holds') {
        PROVED.taken++;
        return {
          kind: 'proof',
          witness: { kind: 'view windows', views },
          lines: [`view windows with k = ${views}`],
          performs: (events) => events.some((event) => trial.performed.has(event)),
        };
      }
      const { trace } = trial;
      // One view for each write and one more is always enough, unless no number is.
      const enough = 1 + trace.filter((event) => memory.accesses.get(event)!.kind === 'write').length;
      while (this.views < Math.min(enough, MAX_VIEWS) && !viewWindows(memory, this.views + 1).accepts(trace))
        this.views++;
      if (this.views >= enough) {
        this.progress = `view windows, which no k fits, since ${traceOf(trace).join(', ')} is consistent only if a read returns a later write`;
        return undefined;
      }
    }
    return undefined;
  }
}
