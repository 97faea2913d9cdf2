/** The `sat` of CSP: a predicate holds of every trace, here up to a length, and of some longer ones at random. */
import { grouped, plural, ScriptError } from '../../csp/base/diagnostic.js';
import { poll, watching } from '../../csp/base/interrupts.js';
import { eventValue } from '../../csp/semantics/events.js';
import { FaultAfter, traceOf } from '../../csp/semantics/run.js';
import { runOfTrace } from '../../csp/simulation/replay.js';
import type { Expression } from '../../csp/syntax/tree.js';
import { asFunction } from '../../csp/values/functions.js';
import { Sequence } from '../../csp/values/structures.js';
import { asBool, asInt, fault } from '../../csp/values/value.js';
import type { Budget } from '../budget/budget.js';
import { IntList } from '../lts/int-list.js';
import { NormalForm } from '../reduce/normalise.js';
import { Counts, gauged } from '../scheduler/account.js';
import { fails, holds, type Task } from '../scheduler/task.js';
import { stepping } from '../scheduler/turn.js';
import { bestEffort } from './best-effort.js';
import { type Check, listing } from './context.js';
import { confirmed } from './counterexample.js';
import type { Counterexample } from './result.js';
import { Sampler } from '../samples/sampling.js';
import { shrink } from '../samples/shrinking.js';
import { type TraceGraph, traceGraphOf } from '../samples/trace-graph.js';

/** How many times the depth a random trace may be. */
const REACH = 10;

type TracePredicate = (trace: number[]) => boolean;

function after<T>(events: number[], work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ScriptError ? new FaultAfter(error, events) : error;
  }
}

/** Tests the traces of a process, and counts them as the states of a search. */
class TraceTester extends Counts {
  constructor(
    private readonly graph: TraceGraph,
    private readonly breaks: TracePredicate,
    private readonly budget: Budget,
  ) {
    super();
  }

  /** The shortest trace of up to some length that breaks the predicate, or false. */
  shortestBreach(depth: number): Task<number[] | false> {
    /** Each trace as three cells: the trace before it, its last event, and the node that it leads to. */
    const traces = new IntList();
    traces.reserve(3);
    return stepping(() => {
      const at = 3 * this.states;
      if (at === traces.length) return false;
      const events: number[] = [];
      for (let last = at; last > 0; last = traces.data[last]) events.unshift(traces.data[last + 1]);
      const isBreach = this.test(events);
      const next =
        isBreach || events.length === depth ? [] : after(events, () => this.graph(traces.data[at + 2]));
      this.states++;
      for (const [event, node] of next) {
        traces.append([at, event, node]);
        this.transitions++;
      }
      return isBreach ? events : undefined;
    });
  }

  /** A random trace beyond some length that breaks the predicate, or false. */
  sampledBreach(depth: number, samples: number): Task<number[] | false> {
    const sampler = new Sampler(this.graph);
    const longest = REACH * depth;
    let sample = 0;
    return stepping(() => {
      if (sample === samples) return false;
      // Every length beyond the depth has its turn, since a predicate may be false of a trace and true of a longer one.
      const events = sampler.trace(longest - (sample % Math.max(1, longest - depth)));
      const isBreach = this.test(events, depth);
      sample++;
      this.states++;
      this.transitions += events.length;
      return isBreach ? events : undefined;
    });
  }

  private test(events: number[], longerThan = -1): boolean {
    poll();
    this.budget.requireStates(this.states + 1);
    this.depth = events.length;
    return events.length > longerThan && this.breaks(events);
  }
}

export const checkSatisfies: Check<'satisfies'> = function* (claim, context) {
  const { ledger } = context;
  const natural = (e: Expression, role: string): number =>
    context.evaluate(e, (value) => {
      if (asInt(value) < 0) throw fault('bad-argument', `${role} cannot be negative`);
      return asInt(value);
    });
  const predicate = context.evaluate(claim.predicate, asFunction);
  const depth = natural(claim.depth, 'the depth');
  const samples = claim.samples ? natural(claim.samples, 'the number of samples') : 0;
  const graph = traceGraphOf(new NormalForm(yield* listing(context.subject, ledger), 'T'));
  ledger.suspects.countsTraces = true;
  const breaks: TracePredicate = (events) =>
    after(events, () => !asBool(predicate.apply([Sequence.of(events.map(eventValue))])));
  const counterexample = (events: number[]): Counterexample =>
    confirmed({
      kind: 'predicate',
      subject: context.subject,
      run: after(events, () => runOfTrace(context.subject, traceOf(events))),
      holdsOf: (trace) => !breaks(trace),
    });

  const tester = new TraceTester(graph, breaks, ledger.budget);
  const shortest = yield* gauged(tester, tester.shortestBreach(depth));
  if (shortest) return fails(() => counterexample(shortest), tester.statistics);
  const tried = tester.states;

  const sampled = yield* gauged(tester, tester.sampledBreach(depth, samples));
  if (sampled) {
    const rebuild = (): Counterexample => {
      let shrunk = sampled;
      const isBreach = (events: number[]): boolean => events.length > depth && breaks(events);
      // The budget is kept without its grace, which is needed for the counterexample itself.
      const shorten = (): void => shrink(sampled, graph, isBreach, (shorter) => (shrunk = shorter));
      bestEffort(ledger, () => watching(() => ledger.budget.enforce(), shorten));
      const shrinking =
        shrunk.length < sampled.length ? `, which was shrunk from ${plural(sampled.length, 'event')}` : '';
      context.note(
        `The predicate holds to depth ${depth}: ${plural(tried, 'trace')} tried. ` +
          `It failed on random trace ${grouped(tester.states - tried)}${shrinking}.`,
      );
      return counterexample(shrunk);
    };
    return fails(rebuild, tester.statistics);
  }
  if (tried === 1 && depth > 0) context.vacuous('the process performs no visible event');
  const beyond =
    samples > 0 ? `, and ${plural(samples, 'random trace')} of up to ${plural(REACH * depth, 'event')}` : '';
  return holds(
    { notes: [`This holds to depth ${depth} only: ${plural(tried, 'trace')} tried${beyond}.`] },
    tester.statistics,
  );
};
