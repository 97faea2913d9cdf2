/** The left side of a trace refinement, as monitors. Where its components could share an event in several ways, one is taken, which can only lose traces. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { Declined } from '../scheduler/task.js';
import type { Family } from './family.js';
import { Flattening } from './flattening.js';
import type { Observer } from './observer.js';
import { type ComponentKind, rowOf, type SkeletonRow } from './rows.js';
import type { Forgetting } from './sketches.js';
import { type MeetingRule, SHARED, Synchronisations } from './synchronisations.js';
import type { Wiring } from './wiring.js';

/** The most skeletons that a component of a parallel specification may have alone. */
const MOST_SURVEYED = 2000;

export function specificationObserver(family: Family, wiring: Wiring, forgets: Forgetting): Observer {
  const kindsOf = (): ComponentKind[] => {
    const flattening = new Flattening(family, forgets, true);
    return wiring.kinds.map((leaf) => flattening.kindOf(leaf, wiring.instance.identities));
  };
  if ('kind' in wiring.root)
    return {
      kinds: kindsOf(),
      hear: (event) => ({ parts: [{ ...event, kind: 0, owner: SHARED }], others: [] }),
    };

  const synchronisations = new Synchronisations(family, wiring);
  kindsOf().forEach((kind, index) => survey(family, kind, (row) => synchronisations.note(index, row)));
  synchronisations.update();
  return {
    kinds: kindsOf(),
    hear({ template, args }) {
      const rule = synchronisations.rules.find(
        (each) =>
          each.event.template === template &&
          `${each.event.args}` === `${args}` &&
          holdsAtEverySize(each, wiring),
      );
      return rule && { parts: rule.parts, others: rule.others! };
    },
  };
}

/**
 * Visits every row that a component has alone, and throws any fault in one. The monitors follow one way to share each event, and
 * no hidden one, so they would miss a fault along any other.
 */
function survey({ skeletons }: Family, kind: ComponentKind, visit: (row: SkeletonRow) => void): void {
  const reached = new Set([kind.initial]);
  for (let skeleton; (skeleton = [...reached].find(({ row }) => !row));) {
    const row = rowOf(kind, skeleton);
    visit(row);
    for (const { target, colours, cases } of [...row.moves.values()].flat()) {
      if (target instanceof ScriptError) throw target;
      for (const colour of [...colours, ...cases.flatMap(({ recolouring }) => recolouring.flat())])
        skeletons.paint(target, colour);
      reached.add(target);
    }
    if (reached.size > MOST_SURVEYED)
      throw new Declined('a component of the specification has too many states');
  }
}

/** A rule must not count on a node that the event does not name, since a small system may have none. */
function holdsAtEverySize({ sorts, event, parts, others }: MeetingRule, { nodeSorts }: Wiring): boolean {
  if (!others || sorts.length > new Set(event.args).size) return false;
  return (
    !sorts.some((sort) => nodeSorts.has(sort)) ||
    others.every(({ kind }) => parts.some((part) => part.kind === kind && part.owner !== SHARED))
  );
}
