import type { Expression } from '../syntax/tree.js';
import { builtinCalled, nodesIn } from '../syntax/walk.js';

/**
 * The sequences that only serve to make a map with an entry for each member, as in `mapFromList(<(p, 0) | p <- seq(Cpu)>)`. No two
 * entries have one key, so the order of such a sequence cannot be seen.
 */
export function tabulatedSequencesIn(roots: readonly unknown[]): Set<Expression> {
  const sources = nodesIn('apply', roots).flatMap((call) => {
    const [list] = call.args;
    if (builtinCalled(call) !== 'mapFromList' || list.kind !== 'listing' || list.items.length !== 1)
      return [];
    const [first, ...others] = list.statements;
    const [entry] = list.items;
    if (
      first?.kind !== 'generator' ||
      others.some(({ kind }) => kind === 'generator') ||
      entry.kind !== 'tuple'
    )
      return [];
    const { pattern, from } = first;
    const [key] = entry.items;
    const isKeyed = pattern.kind === 'name' && key.kind === 'name' && key.binding === pattern.binding;
    return isKeyed && (from.kind === 'range' || builtinCalled(from) === 'seq') ? [from] : [];
  });
  return new Set(sources);
}
