/** The `sat` of CSP: a predicate holds of every trace, here up to a length. */
import { ScriptError, plural } from '../../csp/base/diagnostic.js';
import { TICK, eventValue } from '../../csp/semantics/events.js';
import { FaultAfter, traceOf } from '../../csp/semantics/run.js';
import { runOfTrace } from '../../csp/simulation/replay.js';
import { asFunction } from '../../csp/values/functions.js';
import { Sequence } from '../../csp/values/structures.js';
import { asBool, asInt, fault } from '../../csp/values/value.js';
import { IntList } from '../lts/int-list.js';
import { ProcessLts } from '../network/process-lts.js';
import { NormalForm } from '../reduce/normalise.js';
import type { Check } from './context.js';
import { along } from './counterexample.js';

export const checkSatisfies: Check<'satisfies'> = (claim, context) => {
  const { budget } = context;
  const predicate = context.evaluate(claim.predicate, asFunction);
  const depth = context.evaluate(claim.depth, (value) => {
    if (asInt(value) < 0) throw fault('bad-argument', 'the depth cannot be negative');
    return asInt(value);
  });
  const form = new NormalForm(new ProcessLts(context.subject, budget.requireStates), 'T');
  const successors: [number, number][][] = [];
  /** Each trace as three cells: the trace before it, its last event, and the subset that it leads to. */
  const traces = new IntList();
  traces.reserve(3);
  const eventsOf = (last: number): number[] => {
    const events: number[] = [];
    for (let at = last; at > 0; at = traces.data[at]) events.push(traces.data[at + 1]);
    return events.reverse();
  };

  for (let at = 0; at < traces.length; at += 3) {
    const events = eventsOf(at);
    budget.requireStates(budget.states + 1);
    budget.states++;
    budget.depth = events.length;
    try {
      if (!asBool(predicate.apply([Sequence.of(events.map(eventValue))]))) {
        return along('predicate', runOfTrace(context.subject, traceOf(events)));
      }
      if (events.length === depth) continue;
      const subset = traces.data[at + 2];
      for (const [event, next] of (successors[subset] ??= [...form.demands(subset).next].filter(
        ([event]) => event !== TICK,
      ))) {
        traces.append([at, event, next]);
        budget.transitions++;
      }
    } catch (error) {
      throw error instanceof ScriptError ? new FaultAfter(error, events) : error;
    }
  }
  if (budget.states === 1 && depth > 0) context.vacuous('the process performs no visible event');
  context.note(`This holds to depth ${depth} only: ${plural(budget.states, 'trace')} tried.`);
  return undefined;
};
