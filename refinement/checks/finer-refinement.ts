/** Refinement in the models that see what is offered along a run. */
import { TAU } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import { type FinerModel, FinerSearch } from '../finer/search.js';
import type { Lts } from '../lts/lts.js';
import { acceptanceOf } from '../reduce/normalise.js';
import type { Resources } from '../strategy/resources.js';
import { declined } from '../strategy/strategy.js';
import { listing, type Remarks } from './context.js';
import { confirmed, eventNames } from './counterexample.js';
import type { Counterexample } from './result.js';
import { warnIfVacuous } from './vacuity.js';

export function refinesFinely(
  specification: Lts,
  process: Process,
  model: FinerModel,
  context: Resources & Remarks,
  /** The process that the specification was made from, if any. */
  source?: Process,
): Counterexample | undefined {
  const { budget } = context;
  if (context.engine === 'symbolic') context.note(declined(`only it checks [${model}=`));
  if (context.partialOrder) context.note(`No partial order reduction is made for [${model}=.`);
  const lts = listing(process, budget);
  budget.suspects.companion = 'the specification';
  const search = new FinerSearch(specification, lts, model, budget);
  const mismatch = search.run();
  if (!mismatch) {
    const performs = (test: (event: number) => boolean): boolean => [...search.performed].some(test);
    warnIfVacuous({ specification: search.matches, source }, { process, performs }, context);
    return undefined;
  }
  budget.refute();
  const { kind, states, events, demands, loop } = mismatch;
  const offerAt = (state: number): string[] | null => {
    const offer = acceptanceOf(lts, state);
    return offer ? eventNames(offer) : null;
  };
  const offers = events.flatMap((event, i) => (event === TAU ? [] : [offerAt(states[i])]));
  const run = { states: states.map((state) => lts.processAt(state)), events };
  const evidence = { subject: process, run, specification: { process: source, lts: specification, model } };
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
