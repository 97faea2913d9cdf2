/** Proofs by view windows, which need no commits, and cost far more than logs. */

import { path } from '../../csp/base/tuning.js';
import { eventName } from '../../csp/semantics/events.js';
import { isStore } from '../executions/memory-interface.js';
import { currentAccount } from '../scheduler/account.js';
import { Declined, holds, type Task } from '../scheduler/task.js';
import { retrying } from '../scheduler/turn.js';
import type { Resources } from '../strategy/resources.js';
import { type ConsistencyAnswer, performsIn, type Protocol } from './protocol.js';
import { viewWindows, type WindowBounds, windowsFor } from './window-specifications.js';

const MOST: WindowBounds = { views: 16, buffer: 8, open: 6, loses: true };
const PROVED = path('consistency: proved by view windows');

export function* byWindows(protocol: Protocol, resources: Resources): Task<ConsistencyAnswer> {
  const { memory, model } = protocol;
  const account = currentAccount();
  const isBuffered = model === 'TSO' || model === 'PSO';
  for (let bounds: WindowBounds = { views: 1, buffer: 1, open: 1, loses: false }; ;) {
    const { views, buffer } = bounds;
    const size = `k = ${views}${isBuffered ? `, behind store buffers of ${buffer}` : ''}`;
    account.progress = `up to ${size}`;
    const trial = yield* protocol.against(windowsFor(protocol, bounds), resources);
    if (trial.kind === 'holds') {
      PROVED.taken++;
      const witness = { kind: 'view windows', views, ...(isBuffered && { buffer }) } as const;
      return holds(
        { witness, lines: [`view windows with ${size}`], performs: performsIn(trial.evidence) },
        trial.statistics,
      );
    }
    if (trial.kind !== 'too strict') return trial;
    const larger = yield* retrying(() => boundsFor(protocol, trial.trace, bounds));
    if (!larger) {
      const accesses = memory.accessesAmong(trial.trace).map(({ event }) => eventName(event));
      account.progress = `they do not fit ${accesses.join(', ')}, which is consistent only if a read returns a later write, or with larger bounds than are allowed`;
      return new Declined('view windows do not fit');
    }
    bounds = larger;
  }
}

/** The least bounds, from some up, that allow a trace. */
function boundsFor(
  { memory, model }: Protocol,
  trace: readonly number[],
  least: WindowBounds,
): WindowBounds | undefined {
  const fits = (bounds: WindowBounds): boolean =>
    viewWindows(memory, model, bounds).every((each) => each.accepts(trace));
  // One view for each write and one more is always enough, unless no number is.
  const enough = Math.min(MOST.views, 1 + memory.accessesAmong(trace).filter(isStore).length);
  for (const loses of new Set([least.loses, true])) {
    let { views, buffer, open } = least;
    while (!fits({ ...MOST, loses, views }) && views < enough) views++;
    if (!fits({ ...MOST, loses, views })) continue;
    while (!fits({ ...MOST, loses, views, open })) open++;
    while (!fits({ loses, views, open, buffer })) buffer++;
    return { views, buffer, open, loses };
  }
  return undefined;
}
