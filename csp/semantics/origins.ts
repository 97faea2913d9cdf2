/** Traces a component's move back to the prefixes of the script that make it. */
import { LRUCache } from 'lru-cache';
import type { Span } from '../syntax/source.js';
import { type Derivation, derivations, type Move } from './derivation.js';
import { TAU } from './events.js';
import { initialsOf } from './initials.js';
import { Operation } from './operation.js';
import { Primitive, type Process, settle, type Transition, transitionsOf } from './process.js';
import { Call, ExternalChoice, Prefix } from './sequential.js';
import { SteppedChase } from './stepped-chase.js';

/** States are never freed, so what is kept for each must be bounded. */
const MOST_KEPT = 2000;

/** The states among which a state chooses by its first event. A long run asks about the same ones again. */
const branches = new LRUCache<Process, Process[]>({ max: MOST_KEPT });
const branchesByEvent = new LRUCache<Process, Map<number, Process[]>>({ max: MOST_KEPT });

function unfolded(term: Process): Process[] {
  if (term instanceof ExternalChoice) return term.branches.flatMap(unfolded);
  if (term instanceof Primitive && term.unfold) return unfolded(term.unfold());
  return term instanceof Call ? unfolded(term.site.unfold(term.frame, term.args)) : [settle(term)];
}

function branchesOf(from: Process): Process[] {
  if (!branches.has(from)) branches.set(from, unfolded(from));
  return branches.get(from)!;
}

function branchesWith(from: Process, event: number): Process[] {
  let byEvent = branchesByEvent.get(from);
  if (!byEvent) {
    byEvent = new Map();
    for (const branch of branchesOf(from))
      for (const each of initialsOf(branch))
        if (!byEvent.get(each)?.push(branch)) byEvent.set(each, [branch]);
    branchesByEvent.set(from, byEvent);
  }
  return byEvent.get(event) ?? [];
}

/** Leaves out the one by which a timed prefix lets time pass. */
function stepsOf(prefix: Prefix): readonly Transition[] {
  return prefix.site.idles ? transitionsOf(prefix).slice(0, -1) : transitionsOf(prefix);
}

/** The moves of the parts of an operation. One that it makes itself is that of a process which waits, if of any. */
function partsOf(whole: Process, steps: readonly Derivation[]): Move[] {
  const waiting = whole instanceof Operation ? whole.operator.waiting?.() : undefined;
  return steps
    .flatMap(({ moves }) => moves)
    .flatMap((move) => (move.from !== whole ? move : waiting ? { ...move, from: waiting } : []));
}

/** There are several if they do the same event and lead to the same state, and none for a step that no prefix makes. */
export function prefixesOf({ from, event, to }: Pick<Move, 'from' | 'event' | 'to'>): Span[] {
  const all = branchesOf(from);
  if (all.length === 1 && all[0] instanceof Prefix && !all[0].site.idles) return [all[0].site.head];
  // A hidden step leaves a choice in place, so its target is not the branch's own.
  const isLoose = event === TAU && all.length > 1;
  const isMove = (step: Transition): boolean => step.event === event && (step.target === to || isLoose);
  const found = branchesWith(from, event).flatMap((branch): Span[] => {
    if (branch instanceof Prefix) return stepsOf(branch).some(isMove) ? [branch.site.head] : [];
    if (!(branch instanceof Operation) || branch.operator.isOpaque) return [];
    return partsOf(branch, derivations(branch, { events: new Set([event]) }).filter(isMove)).flatMap(
      prefixesOf,
    );
  });
  return [...new Set(found)];
}

/** The prefixes whose events happen in some transition of a state with an event, or only in the first such. */
export function prefixesTaken(from: Process, event: number, isFirstOnly = false): Span[] {
  const all = branchesWith(from, event);
  const found = (isFirstOnly ? all.slice(0, 1) : all).flatMap((branch): Span[] => {
    if (branch instanceof Prefix) {
      // The hidden step of a `$` only chooses a value.
      const isTaken =
        event !== TAU && (!branch.site.idles || stepsOf(branch).some((step) => step.event === event));
      return isTaken ? [branch.site.head] : [];
    }
    if (branch instanceof SteppedChase) {
      const first = branch.firstStep(event, isFirstOnly);
      if (!first) return prefixesTaken(branch.inner, event);
      return first.moves.flatMap((move) => prefixesTaken(move.from, move.event, true));
    }
    if (!(branch instanceof Operation)) return [];
    const moves = partsOf(branch, derivations(branch, { events: new Set([event]), isFirstOnly }));
    return moves.flatMap((move) => prefixesTaken(move.from, move.event, isFirstOnly));
  });
  return [...new Set(found)];
}
