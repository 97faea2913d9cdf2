/** Trace refinement of a network, by a search of the whole beside a search of some components. */
import { conjoined } from '../../csp/base/diagnostic.js';
import { TAU } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import type { Question, Violation } from '../lts/question.js';
import type { Specification } from '../lts/specification.js';
import { portfolio } from '../scheduler/portfolio.js';
import { type Answer, holds, type Task } from '../scheduler/task.js';
import { atMost, complete, retrying } from '../scheduler/turn.js';
import { ALLOWANCES, PROMISE, SHARES } from '../scheduler/weights.js';
import type { Resources } from '../strategy/resources.js';
import { search } from '../strategy/strategy.js';
import { Bounding } from './bounding.js';
import { LocalSearch } from './local-search.js';
import { Parts } from './parts.js';

/** The evidence for a refinement. */
export interface RefinementProof {
  /** If it was proved from some of the components, their names. */
  readonly from?: string[];
  /** Whether the whole network ever does one of some events. Nothing if that is too hard to tell. */
  performs(test: (event: number) => boolean): boolean | undefined;
}

export type RefinementAnswer = Answer<RefinementProof, Violation>;

/** Makes a specification afresh. */
export type SpecificationFactory = () => Specification;

export function* searchWhole(question: Question, resources: Resources): Task<RefinementAnswer> {
  const answer = yield* search(question, resources);
  if (answer.kind !== 'holds') return answer;
  return holds({ performs: (test) => [...answer.evidence.performed].some(test) }, answer.statistics);
}

/**
 * Searches the whole network beside some of its components. A spurious trace may lead a specification where the whole never
 * does, so the components get one of their own from `factory`.
 */
export function searchLeavingOut(
  question: Question,
  factory: SpecificationFactory,
  resources: Resources,
): Task<RefinementAnswer> {
  let local: LocalSearch | undefined;
  function* searchSome(): Task<RefinementAnswer> {
    const bounding = new Bounding(yield* Parts.of(question.process));
    const search = (local = new LocalSearch(bounding));
    const answer = yield* search.decide(yield* retrying(factory), resources);
    if (answer.kind === 'fails' && question.isDecisive) resources.ledger.refute();
    if (answer.kind !== 'holds') return answer;
    const performs: RefinementProof['performs'] = (test) =>
      performsAny(question.process, [...answer.evidence.performed].filter(test), bounding, resources);
    return holds({ from: search.names, performs }, answer.statistics);
  }
  return portfolio<RefinementAnswer>(
    { share: SHARES.wholeNetwork, start: () => searchWhole(question, resources) },
    // The ranks of a job would wait while one of them searched a part.
    resources.reductions &&
      !resources.pool?.isRemote && {
        name: 'leaving components out',
        share: SHARES.someComponents,
        promise: () => (local?.isBloated ? PROMISE.localBloated : 1),
        start: searchSome,
      },
  );
}

/** Looks for a run of the whole network that has one of some events. Nothing if that takes too long. */
export function performsAny(
  process: Process,
  events: readonly number[],
  bounding: Bounding,
  resources: Resources,
): boolean | undefined {
  const { parts } = bounding;
  if (events.length === 0) return false;
  if (events.some((event) => parts.hasMet(event))) return true;
  const sought = new Set(events);
  const others = parts.system.actions
    .map(({ event }) => event)
    .filter((event) => event !== TAU && !sought.has(event));
  const next = new Map(others.map((event) => [event, 0]));
  const specification: Specification = { demands: () => ({ next }) };
  const quiet = { ...resources, note: undefined };
  const answer = complete(
    atMost(
      ALLOWANCES.remarkBySearch,
      portfolio(
        {
          share: SHARES.lone,
          start: () => new LocalSearch(bounding, (event) => sought.has(event)).decide(specification, quiet),
        },
        { share: SHARES.lastResort, start: () => search({ process, specification }, quiet) },
      ),
    ),
  );
  return !answer || answer.kind === 'declined' ? undefined : answer.kind === 'fails';
}

/** Words the components that a proof rests on, as in "Memory and Node(1) alone". */
export function describePart(names: readonly string[]): string {
  if (names.length === 0) return 'the alphabets of the components alone';
  return `${conjoined(names)} alone`;
}
