/** Linear temporal logic. A run takes hidden steps like any others, and idles for ever once it can do nothing. */
import { ScriptError, collecting } from '../../csp/base/diagnostic.js';
import { memoised } from '../../csp/base/memoised.js';
import { FIRST_VISIBLE, TAU, TICK, eventValue } from '../../csp/semantics/events.js';
import { FaultAfter, type Run } from '../../csp/semantics/run.js';
import { specialEvent } from '../../csp/syntax/formulas.js';
import type { Expression, Formula } from '../../csp/syntax/tree.js';
import { Productions } from '../../csp/values/completions.js';
import { Data } from '../../csp/values/dots.js';
import { ExplicitSet, SetValue } from '../../csp/values/sets.js';
import { expect, force, type Value } from '../../csp/values/value.js';
import { fairCycle, type Cycle } from '../temporal/fair-cycles.js';
import { Negation, type EventTest } from '../temporal/negation.js';
import { IDLE, TemporalProduct } from '../temporal/product.js';
import { VacuityAnalysis } from '../temporal/vacuity.js';
import { Counts, gauged } from '../scheduler/account.js';
import { fails, holds, type Task } from '../scheduler/task.js';
import { stepping } from '../scheduler/turn.js';
import { briefBestEffort } from './best-effort.js';
import { type Check, type ClaimAnswer, type Context, listing } from './context.js';
import { confirmed } from './counterexample.js';
import { hidingOf, sampleOf } from './hidden.js';
import type { Counterexample } from './result.js';

/** An event, and the state that it leads to. */
type Link = readonly [event: number, state: number];

/** Looking for cycles each time the search has grown this much finds a bug in an infinite process, and costs little. */
const GROWTH = 8;
/** How much further to look for a loop once a finite run is known to break the formula. */
const PATIENCE = 50_000;
const MOST_WARNINGS = 3;

/** The sets of whole events that an expression names. Only fairness can name several. */
function setsOf(events: Expression, context: Context): SetValue[] {
  // A set that cannot be listed is one of whole events, such as {| c |} on a channel of Int.
  const firstOf = (set: SetValue): Value | undefined =>
    collecting([], () => set.iterate()[Symbol.iterator]().next().value as Value);
  const setOf = (value: Value): SetValue => {
    const given = value instanceof SetValue ? value : ExplicitSet.of([value]);
    const first = firstOf(given);
    const hasPrefixes = first !== undefined && !expect(first, Data, 'an event').complete;
    return hasPrefixes ? new Productions(given.members as Data[]) : given;
  };
  return context.evaluate(events, (lazy) => {
    const value = force(lazy);
    return (value instanceof SetValue && firstOf(value) instanceof SetValue ? value.members : [value]).map(
      setOf,
    );
  });
}

function testsOf(events: Expression, context: Context): EventTest[] {
  const special = specialEvent(events);
  if (special) return [(event) => event === (special === 'tau' ? TAU : TICK)];
  return setsOf(events, context).map(
    (set) => (event) => event >= FIRST_VISIBLE && set.has(eventValue(event)),
  );
}

function warnIfIdle(formula: Formula, product: TemporalProduct, context: Context): void {
  const { ledger, subject } = context;
  const isHidden = (events: Expression): boolean =>
    briefBestEffort(ledger, () => {
      const hides = !specialEvent(events) && hidingOf(subject);
      if (!hides) return false;
      const sample = setsOf(events, context).flatMap((set) => sampleOf(set.iterate()));
      return sample.length > 0 && sample.every(hides);
    }) ?? false;
  const reasons = (): string[] =>
    new VacuityAnalysis(product.negation, [...product.letters], product.lettersAt(0), isHidden).reasons(
      formula,
    );
  // The search has seen only the states that a counterexample might pass through, and "never" speaks of all.
  if (reasons().length > 0 && briefBestEffort(ledger, () => (product.hearRest(), true)))
    reasons().slice(0, MOST_WARNINGS).forEach(context.vacuous);
}

export const checkTemporal: Check<'LTL'> = function* ({ formula }, context) {
  const { ledger, subject } = context;
  const { budget } = ledger;
  const property = { formula, testsOf: memoised((events: Expression) => testsOf(events, context)) };
  const negation = new Negation(formula, property.testsOf);
  const lts = yield* listing(subject, ledger, () => undefined);
  ledger.suspects.companion = 'the automaton of the formula';
  const product = new TemporalProduct(lts, negation);

  const stemTo = (last: number): Link[] => {
    const links: Link[] = [];
    for (let node = last; node > 0; node = product.parents.data[node])
      links.push([product.eventBetween(product.parents.data[node], node), product.states.data[node]]);
    return links.reverse().filter(([event]) => event !== IDLE);
  };
  const runOf = (links: Link[]): Run => ({
    events: links.map(([event]) => event),
    states: [0, ...links.map(([, state]) => state)].map((state) => lts.processAt(state)),
  });
  const lasso = ({ node, edges }: Cycle): Counterexample => {
    const nodes = [node, ...edges.map((edge) => product.targets.data[edge])];
    const loop = edges.map((edge, i): Link => [
      product.eventBetween(nodes[i], nodes[i + 1], product.labelNumbers.data[edge]),
      product.states.data[nodes[i + 1]],
    ]);
    const { links, length } = tightened(
      stemTo(node),
      loop.filter(([event]) => event !== IDLE),
    );
    return confirmed({ kind: 'lasso', subject, run: runOf(links), loop: length, property });
  };

  if (context.partialOrder) context.note('No partial order reduction is made for LTL.');
  const counts = new Counts();
  const isOpen = (): boolean => product.expanded < product.size;
  let plyEnd = 1;
  const expandUpTo = (checkpoint: number): true | undefined => {
    if (!isOpen() || product.expanded >= checkpoint || product.size > budget.maxStates) return true;
    try {
      product.expandNext();
    } catch (error) {
      throw error instanceof ScriptError
        ? new FaultAfter(
            error,
            stemTo(product.expanded).map(([event]) => event),
          )
        : error;
    }
    if (product.expanded === plyEnd) {
      plyEnd = product.size;
      counts.depth++;
    }
    counts.states = Math.min(product.size, budget.maxStates);
    counts.transitions = product.transitions;
    return undefined;
  };
  function* search(): Task<ClaimAnswer> {
    for (let checkpoint = 1000; ; checkpoint *= GROWTH) {
      yield* stepping(() => expandUpTo(checkpoint));
      const cycle = fairCycle(product);
      if (cycle) return fails(() => lasso(cycle), counts.statistics);
      if (!isOpen()) return holds({ review: () => warnIfIdle(formula, product, context) }, counts.statistics);
      const { doomed, size } = product;
      if (doomed !== undefined && (size > GROWTH * doomed + PATIENCE || size > budget.maxStates))
        return fails(
          () => confirmed({ kind: 'prefix', subject, run: runOf(stemTo(doomed)), property }),
          counts.statistics,
        );
      budget.requireStates(size);
    }
  }
  return yield* gauged(counts, search());
};

/** The same infinite run, written shortly: the automaton may go round a loop more than once, or join it late. */
function tightened(stem: Link[], loop: Link[]): { links: Link[]; length: number } {
  const same = (a: Link, b: Link): boolean => a[0] === b[0] && a[1] === b[1];
  const length =
    loop.findIndex(
      (_, i) => loop.length % (i + 1) === 0 && loop.every((link, j) => same(link, loop[j % (i + 1)])),
    ) + 1;
  const links = stem.concat(loop.slice(0, length));
  const stateBefore = (i: number): number => links[i - 1]?.[1] ?? 0;
  for (let last; (last = links.length - 1) >= length && length > 0; links.pop())
    if (links[last][0] !== links[last - length][0] || stateBefore(last) !== stateBefore(last - length)) break;
  return { links, length };
}
