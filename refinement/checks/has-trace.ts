/** In [T] the process can do the trace. In [F] it cannot refuse it either, and in [FD] nor can it diverge on the way. */
import { ScriptError } from '../../csp/base/diagnostic.js';
import { TAU, eventName, eventNumber } from '../../csp/semantics/events.js';
import type { Process } from '../../csp/semantics/process.js';
import { FaultAfter, type Run } from '../../csp/semantics/run.js';
import { runTo, type Visit } from '../../csp/simulation/replay.js';
import { asSequence } from '../../csp/values/structures.js';
import { Halt } from '../budget/halt.js';
import { Divergences } from '../lts/divergence.js';
import { acceptanceOf } from '../reduce/normalise.js';
import { Counts, gauged } from '../scheduler/account.js';
import { fails, holds } from '../scheduler/task.js';
import { stepping } from '../scheduler/turn.js';
import { listing, semanticModel, type Check } from './context.js';
import { confirmed, eventNames } from './counterexample.js';
import type { Counterexample } from './result.js';

export const checkHasTrace: Check<'has trace'> = function* (claim, context) {
  const { ledger, subject } = context;
  const model = semanticModel(claim.model);
  const events = context.evaluate(claim.trace, (trace) => asSequence(trace).toArray().map(eventNumber));
  const lts = yield* listing(subject, ledger);
  const counts = new Counts();
  const divergences = new Divergences((state) => lts.hiddenTargets(state));
  let layer = new Map<number, Visit<number>>([[0, { state: 0, event: TAU }]]);

  const evidenceAt = (last: Visit<number>): { subject: Process; run: Run; wanted: number[] } => ({
    subject,
    run: runTo(last, (state) => lts.processAt(state)),
    wanted: events,
  });
  const step = (position: number): (() => Counterexample) | undefined => {
    const wanted = events[position];
    const after = new Map<number, Visit<number>>();
    const possible = new Set<number>();
    for (const before of layer.values()) {
      counts.states++;
      lts.forEachEdge(before.state, (event, state) => {
        const into = event === TAU ? layer : event === wanted ? after : undefined;
        if (into && !into.has(state)) into.set(state, { state, event, before });
        if (event !== TAU) possible.add(event);
        counts.transitions++;
      });
    }
    const event = eventName(wanted);
    if (after.size === 0)
      return () =>
        confirmed(
          { kind: 'missing-trace', ...evidenceAt([...layer.values()][0]), lts },
          { event, offered: eventNames(possible) },
        );
    for (const visit of model === 'T' ? [] : layer.values()) {
      const offered = acceptanceOf(lts, visit.state);
      if (offered && !offered.includes(wanted))
        return () =>
          confirmed(
            { kind: 'refusal', ...evidenceAt(visit) },
            { offered: eventNames(offered), required: [[event]] },
          );
      if (model === 'FD' && divergences.has(visit.state)) {
        const { path, loop } = divergences.lasso(visit.state);
        const last = path.reduce((before, state) => ({ state, event: TAU, before }), visit);
        return () => confirmed({ kind: 'divergence', ...evidenceAt(last), loop });
      }
    }
    layer = after;
    return undefined;
  };

  const ending = yield* gauged(
    counts,
    stepping(() => {
      if (counts.depth === events.length) return 'followed';
      const { states, transitions } = counts;
      try {
        const rebuild = step(counts.depth);
        if (!rebuild) counts.depth++;
        return rebuild;
      } catch (error) {
        // A step that is cut off is taken again, and must count once.
        if (!(error instanceof Halt)) Object.assign(counts, { states, transitions });
        throw error instanceof ScriptError ? new FaultAfter(error, events.slice(0, counts.depth)) : error;
      }
    }),
  );
  return ending === 'followed' ? holds({}, counts.statistics) : fails(ending, counts.statistics);
};
