/** Counts the transitions that leave a set of states, and lists their events, without making any of them. */
import { spend } from '../../csp/base/interrupts.js';
import { COSTS } from '../scheduler/weights.js';
import { type Forest, FULL } from './forest.js';
import { targetsOf } from '../network/variables.js';
import type { Encoding, ActionGroup, ActionSuffix } from './relation.js';

export interface Census {
  /** How many transitions there are. The count is exact while it is a safe integer. */
  readonly transitions: number;
  readonly performed: Set<number>;
}

/** The census of the transitions from some states. `hear` is told each part of them, with the value that it starts from. */
export function censusOf(
  forest: Forest,
  encoding: Encoding,
  states: number,
  hear?: (part: ActionSuffix, value: number) => void,
): Census {
  const edges = forest.edges.data;
  const taken = new Set<ActionGroup>();
  const sum = (
    known: Map<number, number>,
    node: number,
    term: (value: number, child: number) => number,
  ): number => {
    let total = known.get(node);
    if (total !== undefined) return total;
    total = 0;
    const start = forest.starts.data[node];
    const end = forest.endOf(node);
    spend(2 * COSTS.diagramCall + end - start);
    for (let at = start; at < end; at += 2) total += term(edges[at], edges[at + 1]);
    known.set(node, total);
    return total;
  };

  // With no suffix left, each state counts once.
  const bySuffix = new Map<ActionSuffix | undefined, Map<number, number>>([
    [undefined, new Map([[FULL, 1]])],
  ]);
  const along = (suffix: ActionSuffix | undefined, level: number, node: number): number => {
    let known = bySuffix.get(suffix);
    if (!known) bySuffix.set(suffix, (known = new Map()));
    return (
      known.get(node) ??
      sum(known, node, (value, child) => {
        if (!suffix || level < suffix.level) return along(suffix, level + 1, child);
        const { length } = targetsOf(suffix, value);
        const count = length === 0 ? 0 : length * along(suffix.next, level + 1, child);
        if (count > 0) hear?.(suffix, value);
        return count;
      })
    );
  };

  const totals = new Map([[FULL, 0]]);
  const from = (level: number, node: number): number =>
    sum(totals, node, (value, child) => {
      const tier = encoding.all.tiers[level];
      const moves = tier.movesFrom(value);
      let total = from(level + 1, child);
      spend(moves.length);
      for (let i = 1; i < moves.length; i += 2) {
        const group = tier.groups[moves[i]];
        const count = along(group.suffix.next, level + 1, child);
        if (count === 0) continue;
        taken.add(group);
        hear?.(group.suffix, value);
        total += count * group.actions.length;
      }
      return total;
    });

  const transitions = Math.min(from(0, states), Number.MAX_VALUE);
  return {
    transitions,
    performed: new Set([...taken].flatMap(({ actions }) => actions.map(({ event }) => event))),
  };
}
