/** Traces a component's move back to the prefixes of the script that make it. */
import type { Span } from '../syntax/source.js';
import { derivations, type Move } from './derivation.js';
import { TAU } from './events.js';
import { Operation } from './operation.js';
import { type Process, settle, transitionsOf } from './process.js';
import { Call, ExternalChoice, Prefix } from './sequential.js';

/** The states among which a state chooses by its first event. A long run asks about the same ones again. */
const branches = new WeakMap<Process, Process[]>();

function unfolded(term: Process): Process[] {
  if (term instanceof ExternalChoice) return term.branches.flatMap(unfolded);
  return term instanceof Call ? unfolded(term.site.unfold(term.frame, term.args)) : [settle(term)];
}

/** There are several if they do the same event and lead to the same state, and none for a step that no prefix makes. */
export function prefixesOf({ from, event, to }: Pick<Move, 'from' | 'event' | 'to'>): Span[] {
  if (!branches.has(from)) branches.set(from, unfolded(from));
  const all = branches.get(from)!;
  if (all.length === 1 && all[0] instanceof Prefix && !all[0].site.idles) return [all[0].site.head];
  // A hidden step leaves a choice in place, so its target is not the branch's own.
  const isMove = (step: { event: number; target: Process }): boolean =>
    step.event === event && (step.target === to || (event === TAU && all.length > 1));
  const found = all.flatMap((branch): Span[] => {
    if (branch instanceof Prefix) {
      const steps = transitionsOf(branch);
      return (branch.site.idles ? steps.slice(0, -1) : steps).some(isMove) ? [branch.site.head] : [];
    }
    if (!(branch instanceof Operation)) return [];
    const moves = derivations(branch, { events: new Set([event]) })
      .filter(isMove)
      .flatMap((step) => step.moves);
    return moves.filter((move) => move.from !== branch).flatMap(prefixesOf);
  });
  return [...new Set(found)];
}
