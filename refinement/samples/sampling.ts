/** Random traces, the same on every run. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { groupBy } from '../../csp/base/grouping.js';
import { poll } from '../../csp/base/interrupts.js';
import { compareEvents, eventName } from '../../csp/semantics/events.js';
import { FaultAfter } from '../../csp/semantics/run.js';
import { Random } from './random.js';
import type { TraceGraph } from './trace-graph.js';

/**
 * The weights of channels. Each trace favours some channels over others, since an even choice seldom fills a queue or keeps
 * a cache.
 */
const WEIGHTS = [1, 4, 16];
/** The levels of a menu. The channel is chosen first, and then the first field, which most often says who acts. */
const LEVELS = 2;

/** Some events, or menus of those whose names start alike. */
type Menu = { readonly events: number[] } | { readonly groups: [prefix: string, menu: Menu][] };

function menuOf(events: number[], level = 1): Menu {
  if (level > LEVELS) return { events };
  const groups = groupBy(events, (event) => eventName(event).split('.', level).join('.'));
  return { groups: [...groups].map(([prefix, members]) => [prefix, menuOf(members, level + 1)]) };
}

export class Sampler {
  private readonly random = new Random(0);
  private readonly menus: Menu[] = [];
  private readonly weights = new Map<string, number>();

  constructor(private readonly graph: TraceGraph) {}

  /** The next trace. It is shorter than `length` only if it cannot go on. */
  trace(length: number): number[] {
    const events: number[] = [];
    this.weights.clear();
    try {
      for (let node = 0; events.length < length;) {
        poll();
        const next = this.graph(node);
        if (next.size === 0) break;
        // Sorted by value, because the numbers of events depend on what was checked before.
        const event = this.pick((this.menus[node] ??= menuOf([...next.keys()].sort(compareEvents))));
        events.push(event);
        node = next.get(event)!;
      }
    } catch (error) {
      throw error instanceof ScriptError ? new FaultAfter(error, events) : error;
    }
    return events;
  }

  private pick(menu: Menu): number {
    if ('events' in menu) return menu.events[this.random.below(menu.events.length)];
    let ticket = this.random.below(menu.groups.reduce((total, [prefix]) => total + this.weightOf(prefix), 0));
    const [, chosen] = menu.groups.find(([prefix]) => (ticket -= this.weightOf(prefix)) < 0)!;
    return this.pick(chosen);
  }

  private weightOf(prefix: string): number {
    if (!this.weights.has(prefix)) this.weights.set(prefix, WEIGHTS[this.random.below(WEIGHTS.length)]);
    return this.weights.get(prefix)!;
  }
}
