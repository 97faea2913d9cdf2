/** Proofs by view windows, which need no commits, and cost far more than logs. */

import { path } from '../../csp/base/tuning.js';
import { eventName } from '../../csp/semantics/events.js';
import { isStore } from '../executions/memory-interface.js';
import type { Specification } from '../lts/specification.js';
import type { Resources } from '../strategy/resources.js';
import type { Finding, Method, Protocol } from './protocol.js';
import { viewWindows, type WindowBounds } from './window-specifications.js';

const MOST: WindowBounds = { views: 16, buffer: 8, open: 6, loses: true };
const PROVED = path('consistency: proved by view windows');

export class ByWindows implements Method {
  readonly generosity = 0.15;
  progress: string | undefined;
  private bounds: WindowBounds = { views: 1, buffer: 1, open: 1, loses: false };
  private windows?: Specification;

  constructor(private readonly protocol: Protocol) {}

  run(resources: Resources): Finding | undefined {
    const { protocol } = this;
    const { memory, model } = protocol;
    for (;;) {
      const { views, buffer } = this.bounds;
      const isBuffered = model === 'TSO' || model === 'PSO';
      const behind = isBuffered ? `, behind store buffers of ${buffer}` : '';
      this.progress = `view windows up to k = ${views}${behind}`;
      this.windows ??= protocol.conjunctionOf(viewWindows(memory, model, this.bounds));
      // Only the explicit engine can prune by antichains, so it has its whole head start.
      const trial = protocol.against(this.windows, { ...resources, headStart: 1 });
      this.windows = undefined;
      if (trial.kind === 'refutation') return trial;
      if (trial.kind === 'holds') {
        PROVED.taken++;
        return {
          kind: 'proof',
          witness: { kind: 'view windows', views, ...(isBuffered && { buffer }) },
          lines: [`view windows with k = ${views}${behind}`],
          performs: (events) => events.some((event) => trial.performed.has(event)),
        };
      }
      const bounds = this.boundsFor(trial.trace);
      if (!bounds) {
        const accesses = memory.accessesAmong(trial.trace).map(({ event }) => eventName(event));
        this.progress = `view windows, which do not fit ${accesses.join(', ')}: it is consistent only if a read returns a later write, or with larger bounds than are allowed`;
        return undefined;
      }
      this.bounds = bounds;
    }
  }

  /** The least bounds, from the present ones up, that allow a trace. */
  private boundsFor(trace: readonly number[]): WindowBounds | undefined {
    const { memory, model } = this.protocol;
    const fits = (bounds: WindowBounds): boolean =>
      viewWindows(memory, model, bounds).every((each) => each.accepts(trace));
    // One view for each write and one more is always enough, unless no number is.
    const enough = Math.min(MOST.views, 1 + memory.accessesAmong(trace).filter(isStore).length);
    for (const loses of new Set([this.bounds.loses, true])) {
      let { views, buffer, open } = this.bounds;
      while (!fits({ ...MOST, loses, views }) && views < enough) views++;
      if (!fits({ ...MOST, loses, views })) continue;
      while (!fits({ ...MOST, loses, views, open })) open++;
      while (!fits({ loses, views, open, buffer })) buffer++;
      return { views, buffer, open, loses };
    }
    return undefined;
  }
}
