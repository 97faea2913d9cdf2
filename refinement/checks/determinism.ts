/** A process is deterministic if, once stable, it offers every event that it could do after the same trace. */
import { compareEvents, eventName } from '../../csp/semantics/events.js';
import { demandsAfter, type Specification } from '../lts/specification.js';
import { factorsOf } from '../reduce/factors.js';
import { NormalForm } from '../reduce/normalise.js';
import { holds, NO_SEARCH } from '../scheduler/task.js';
import { atMost, complete, retrying } from '../scheduler/turn.js';
import { ALLOWANCES } from '../scheduler/weights.js';
import { search } from '../strategy/strategy.js';
import { bestEffort } from './best-effort.js';
import { type Check, type ClaimAnswer, type Context, listing, semanticModel } from './context.js';
import { confirmed, counterexampleOf, eventNames, failure, offeredAfter } from './counterexample.js';

/** The answer for a claim that is known to hold, with the counts of a search if they are cheap to get. */
function counted(context: Context): ClaimAnswer {
  const { ledger, subject: process } = context;
  ledger.prove(NO_SEARCH);
  const answer = bestEffort(ledger, () =>
    complete(atMost(ALLOWANCES.counting, search({ process }, context))),
  );
  if (answer?.kind === 'holds') return holds({}, answer.statistics);
  return holds(
    { notes: ['This follows from the components alone, so the states of the whole were not counted.'] },
    NO_SEARCH,
  );
}

export const checkDeterminism: Check<'deterministic'> = function* (claim, context) {
  const { subject, ledger } = context;
  const noDivergence = semanticModel(claim.model) === 'FD';
  // Deterministic components that cannot compete for an event make a deterministic whole.
  const factors = yield* retrying(() => factorsOf(subject, 'F'));
  if (factors?.owners!.every(({ chooses }) => !chooses)) return counted(context);
  const traces = new NormalForm(yield* listing(subject, ledger), 'T');
  ledger.suspects.companion = 'the normal form of the process';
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
  const answer = yield* search({ process: subject, specification, noDivergence, isDecisive: true }, context);
  if (answer.kind !== 'fails') return answer.kind === 'holds' ? holds({}, answer.statistics) : answer;
  return failure(answer, context, (violation) => {
    const { kind, run } = violation;
    if (kind !== 'refusal') return counterexampleOf(violation, subject);
    const offered = offeredAfter(run);
    const refused = [...demandsAfter(traces, run).next.keys()].filter((event) => !offered.includes(event));
    const [event] = refused.sort(compareEvents);
    return confirmed(
      { kind: 'nondeterminism', subject, run, event, lts: traces.lts },
      { event: eventName(event), offered: eventNames(offered) },
    );
  });
};
