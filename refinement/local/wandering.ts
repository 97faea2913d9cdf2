/** A random run of a whole network, the same each time. It shows most events far more cheaply than a search for each. */
import { poll } from '../../csp/base/interrupts.js';
import type { System } from '../network/system.js';
import { Random } from '../samples/random.js';

const TRIES_PER_ACTION = 100;
const MOST_TRIES = 2_000_000;

/** Some events that the network can perform. It uses only the rows that are written. */
export function eventsOnSomeRun({ actions, initial: values }: System): Set<number> {
  const events = new Set<number>();
  const random = new Random(0);
  for (let tries = Math.min(MOST_TRIES, TRIES_PER_ACTION * actions.length); tries > 0; tries--) {
    poll();
    const { event, parts } = random.among(actions);
    const isEnabled = parts.every(({ variable, event: own, forced }) => {
      const value = values[variable.index];
      return (
        forced === undefined &&
        variable.hasRow(value) &&
        variable.pairs.data[variable.seek(value, own)] === own
      );
    });
    if (!isEnabled) continue;
    events.add(event);
    for (const { variable, event: own } of parts) {
      const first = variable.seek(values[variable.index], own);
      const count = (variable.seek(values[variable.index], own + 1) - first) / 2;
      values[variable.index] = variable.pairs.data[first + 2 * random.below(count) + 1];
    }
  }
  return events;
}
