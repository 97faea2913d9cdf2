/** The `sat` of CSP: a predicate holds of every trace, here up to a length, and of some longer ones at random. */
import { grouped, plural, ScriptError } from '../../csp/base/diagnostic.js';
import { poll } from '../../csp/base/interrupts.js';
import { eventValue } from '../../csp/semantics/events.js';
import { FaultAfter, traceOf } from '../../csp/semantics/run.js';
import { runOfTrace } from '../../csp/simulation/replay.js';
import type { Expression } from '../../csp/syntax/tree.js';
import { asFunction } from '../../csp/values/functions.js';
import { Sequence } from '../../csp/values/structures.js';
import { asBool, asInt, fault } from '../../csp/values/value.js';
import type { Budget } from '../lts/budget/budget.js';
import { IntList } from '../lts/int-list.js';
import { NormalForm } from '../reduce/normalise.js';
import { type Check, listing } from './context.js';
import { confirmed } from './counterexample.js';
import type { Counterexample } from './result.js';
import { Sampler } from '../samples/sampling.js';
import { shrink } from '../samples/shrinking.js';
import { type TraceGraph, traceGraphOf } from '../samples/trace-graph.js';

/** How many times the depth a random trace may be. */
const REACH = 10;

type Test = (trace: number[]) => boolean;

function after<T>(events: number[], work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ScriptError ? new FaultAfter(error, events) : error;
  }
}

function count(trace: number[], budget: Budget): void {
  poll();
  budget.requireStates(budget.states + 1);
  budget.states++;
  budget.depth = trace.length;
}

function shortestBreach(
  graph: TraceGraph,
  breaks: Test,
  depth: number,
  budget: Budget,
): number[] | undefined {
  /** Each trace as three cells: the trace before it, its last event, and the node that it leads to. */
  const traces = new IntList();
  traces.reserve(3);
  const eventsOf = (last: number): number[] => {
    const events: number[] = [];
    for (let at = last; at > 0; at = traces.data[at]) events.push(traces.data[at + 1]);
    return events.reverse();
  };

  for (let at = 0; at < traces.length; at += 3) {
    const events = eventsOf(at);
    count(events, budget);
    if (breaks(events)) return events;
    if (events.length === depth) continue;
    for (const [event, next] of after(events, () => graph(traces.data[at + 2]))) {
      traces.append([at, event, next]);
      budget.transitions++;
    }
  }
  return undefined;
}

function sampledBreach(
  graph: TraceGraph,
  breaks: Test,
  { depth, samples }: { depth: number; samples: number },
  budget: Budget,
): number[] | undefined {
  const sampler = new Sampler(graph);
  const longest = REACH * depth;
  for (let sample = 0; sample < samples; sample++) {
    // Every length beyond the depth has its turn, since a predicate may be false of a trace and true of a longer one.
    const events = sampler.trace(longest - (sample % Math.max(1, longest - depth)));
    count(events, budget);
    budget.transitions += events.length;
    if (events.length > depth && breaks(events)) return events;
  }
  return undefined;
}

export const checkSatisfies: Check<'satisfies'> = (claim, context) => {
  const { budget } = context;
  const natural = (e: Expression, role: string): number =>
    context.evaluate(e, (value) => {
      if (asInt(value) < 0) throw fault('bad-argument', `${role} cannot be negative`);
      return asInt(value);
    });
  const predicate = context.evaluate(claim.predicate, asFunction);
  const depth = natural(claim.depth, 'the depth');
  const samples = claim.samples ? natural(claim.samples, 'the number of samples') : 0;
  const graph = traceGraphOf(new NormalForm(listing(context.subject, budget), 'T'));
  budget.suspects.countsTraces = true;
  const breaks: Test = (events) =>
    after(events, () => !asBool(predicate.apply([Sequence.of(events.map(eventValue))])));
  const counterexample = (events: number[]): Counterexample =>
    confirmed({
      kind: 'predicate',
      subject: context.subject,
      run: after(events, () => runOfTrace(context.subject, traceOf(events))),
      holdsOf: (trace) => !breaks(trace),
    });

  const shortest = shortestBreach(graph, breaks, depth, budget);
  if (shortest) return counterexample(shortest);
  const tried = budget.states;

  const sampled = sampledBreach(graph, breaks, { depth, samples }, budget);
  if (sampled) {
    budget.refute();
    const shrunk = shrink(sampled, graph, (events) => events.length > depth && breaks(events), budget);
    const shrinking =
      shrunk.length < sampled.length ? `, which was shrunk from ${plural(sampled.length, 'event')}` : '';
    context.note(
      `The predicate holds to depth ${depth}: ${plural(tried, 'trace')} tried. ` +
        `It failed on random trace ${grouped(budget.states - tried)}${shrinking}.`,
    );
    return counterexample(shrunk);
  }
  if (tried === 1 && depth > 0) context.vacuous('the process performs no visible event');
  const beyond =
    samples > 0 ? `, and ${plural(samples, 'random trace')} of up to ${plural(REACH * depth, 'event')}` : '';
  context.note(`This holds to depth ${depth} only: ${plural(tried, 'trace')} tried${beyond}.`);
  return undefined;
};
