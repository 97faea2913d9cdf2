/** Refinement in the models that see what is offered along a run. */
import { TAU } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import { type FinerModel, FinerSearch, type Mismatch } from '../finer/search.js';
import type { Lts } from '../lts/lts.js';
import type { ProcessLts } from '../network/process-lts.js';
import { acceptanceOf } from '../reduce/normalise.js';
import { fails, holds, type Task } from '../scheduler/task.js';
import type { Resources } from '../strategy/resources.js';
import { explicitInstead } from '../strategy/strategy.js';
import type { Refined } from './confirm/confirm.js';
import { type ClaimAnswer, listing, type Remarks } from './context.js';
import { confirmed, eventNames } from './counterexample.js';
import type { Counterexample } from './result.js';
import { warnIfVacuous } from './vacuity.js';

export function* refinesFinely(
  specification: Lts,
  process: Process,
  model: FinerModel,
  context: Resources & Remarks,
  /** The process that the specification was made from, if any. */
  source?: Process,
): Task<ClaimAnswer> {
  const { ledger } = context;
  if (context.engine === 'symbolic') context.note(explicitInstead(`only it checks [${model}=`));
  if (context.partialOrder) context.note(`No partial order reduction is made for [${model}=.`);
  const lts = yield* listing(process, ledger);
  ledger.suspects.companion = 'the specification';
  const search = new FinerSearch(specification, lts, model, ledger.budget);
  const answer = yield* search.run();
  if (answer.kind === 'declined') return answer;
  if (answer.kind === 'fails')
    return fails(
      () => counterexampleOf(answer.refutation, lts, process, { process: source, lts: specification, model }),
      answer.statistics,
    );
  const performs = (test: (event: number) => boolean): boolean => [...answer.evidence.performed].some(test);
  const review = (): void =>
    warnIfVacuous({ specification: search.matches, source }, { process, performs }, context);
  return holds({ review }, answer.statistics);
}

function counterexampleOf(
  mismatch: Mismatch,
  lts: ProcessLts,
  subject: Process,
  specification: Refined,
): Counterexample {
  const { kind, states, events, demands, loop } = mismatch;
  const offerAt = (state: number): string[] | null => {
    const offer = acceptanceOf(lts, state);
    return offer ? eventNames(offer) : null;
  };
  const offers = events.flatMap((event, i) => (event === TAU ? [] : [offerAt(states[i])]));
  const run = { states: states.map((state) => lts.processAt(state)), events };
  const evidence = { subject, run, specification };
  if (kind === 'divergence') return confirmed({ kind, ...evidence, loop: loop! }, { offers });
  const allowed = eventNames(demands.next.keys());
  if (kind === 'refusal')
    return confirmed(
      { kind, ...evidence },
      {
        offers,
        offered: offerAt(states.at(-1)!)!,
        required: demands.acceptances!.map(eventNames),
        allowed,
      },
    );
  return confirmed(
    { kind, ...evidence },
    { offers, allowed, ...(kind === 'revival' && { offered: offers.at(-1)! }) },
  );
}
