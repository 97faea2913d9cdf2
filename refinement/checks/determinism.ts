/** A process is deterministic if, once stable, it offers every event that it could do after the same trace. */
import { compareEvents, eventName } from '../../csp/semantics/events.js';
import { demandsAfter, type Specification } from '../lts/specification.js';
import { factorsOf } from '../reduce/factors.js';
import { NormalForm } from '../reduce/normalise.js';
import { search } from '../strategy/strategy.js';
import { within } from '../strategy/turns.js';
import { harmlessly } from './briefly.js';
import { type Check, listing, semanticModel } from './context.js';
import { confirmed, counterexampleOf, eventNames, offeredAfter } from './counterexample.js';

/** About three seconds. */
const COUNTING_WORK = 100_000_000;

export const checkDeterminism: Check<'deterministic'> = (claim, context) => {
  const noDivergence = semanticModel(claim.model) === 'FD';
  // Deterministic components that cannot compete for an event make a deterministic whole, so only the counts are wanted.
  if (factorsOf(context.subject, 'F')) {
    const counted = harmlessly(context.budget, () =>
      within(
        COUNTING_WORK,
        context,
        (turn) => (search({ process: context.subject }, turn), turn.budget.figures),
      ),
    );
    if (counted) context.budget.figures = counted.answer;
    else context.note('This follows from the components alone, so the states of the whole were not counted.');
    return undefined;
  }
  const traces = new NormalForm(listing(context.subject, context.budget), 'T');
  context.budget.suspects.companion = 'the normal form of the process';
  const specification: Specification = {
    demands(state) {
      const { next } = traces.demands(state);
      return { next, acceptances: [[...next.keys()]] };
    },
    write(state, into) {
      traces.write(state, into);
      const { next, acceptances } = into;
      acceptances.push(1);
      acceptances.push(next.length / 2);
      for (let i = 0; i < next.length; i += 2) acceptances.push(next.data[i]);
    },
  };
  const { violation } = search(
    { process: context.subject, specification, noDivergence, isDecisive: true },
    context,
  );
  if (violation?.kind !== 'refusal') return violation && counterexampleOf(violation, context.subject);
  const offered = offeredAfter(violation.run);
  const refused = [...demandsAfter(traces, violation.run).next.keys()].filter(
    (event) => !offered.includes(event),
  );
  const [event] = refused.sort(compareEvents);
  return confirmed(
    { kind: 'nondeterminism', subject: context.subject, run: violation.run, event, lts: traces.lts },
    { event: eventName(event), offered: eventNames(offered) },
  );
};
