/** Linear temporal logic. A run takes hidden steps like any others, and idles for ever once it can do nothing. */
import { ScriptError, collecting } from '../../csp/base/diagnostic.js';
import { FIRST_VISIBLE, TAU, TICK, eventValue } from '../../csp/semantics/events.js';
import { FaultAfter, type Run } from '../../csp/semantics/run.js';
import { specialEvent } from '../../csp/syntax/formulas.js';
import { quote } from '../../csp/syntax/source.js';
import type { Expression } from '../../csp/syntax/tree.js';
import { Productions } from '../../csp/values/completions.js';
import { Data } from '../../csp/values/dots.js';
import { ExplicitSet, SetValue } from '../../csp/values/sets.js';
import { expect, force, type Value } from '../../csp/values/value.js';
import { ProcessLts } from '../network/process-lts.js';
import { fairCycle, type Cycle } from '../temporal/fair-cycles.js';
import { Negation, type EventTest } from '../temporal/negation.js';
import { IDLE, TemporalProduct } from '../temporal/product.js';
import type { Check, Context } from './context.js';
import { along, looping } from './counterexample.js';
import type { Counterexample } from './result.js';

/** An event, and the state that it leads to. */
type Link = readonly [event: number, state: number];

/** Looking for cycles each time the search has grown this much finds a bug in an infinite process, and costs little. */
const GROWTH = 8;
/** How much further to look for a loop once a finite run is known to break the formula. */
const PATIENCE = 50_000;

function testsOf(events: Expression, context: Context): EventTest[] {
  const special = specialEvent(events);
  if (special) return [(event) => event === (special === 'tau' ? TAU : TICK)];
  // A set that cannot be listed is one of whole events, such as {| c |} on a channel of Int.
  const firstOf = (set: SetValue): Value | undefined =>
    collecting([], () => set.iterate()[Symbol.iterator]().next().value as Value);
  const testOf = (value: Value): EventTest => {
    const given = value instanceof SetValue ? value : ExplicitSet.of([value]);
    const first = firstOf(given);
    const hasPrefixes = first !== undefined && !expect(first, Data, 'an event').complete;
    const set = hasPrefixes ? new Productions(given.members as Data[]) : given;
    return (event) => event >= FIRST_VISIBLE && set.has(eventValue(event));
  };
  return context.evaluate(events, (lazy) => {
    const value = force(lazy);
    return (value instanceof SetValue && firstOf(value) instanceof SetValue ? value.members : [value]).map(
      testOf,
    );
  });
}

export const checkTemporal: Check<'LTL'> = ({ formula }, context) => {
  const { budget } = context;
  const negation = new Negation(formula, (events) => testsOf(events, context));
  const lts = new ProcessLts(context.subject);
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
    return looping('lasso', runOf(links), length);
  };

  if (context.partialOrder) context.note('No partial order reduction is made for LTL.');
  let plyEnd = 1;
  for (let checkpoint = 1000; ; checkpoint *= GROWTH) {
    const isOpen = (): boolean => product.expanded < product.size;
    try {
      while (isOpen() && product.expanded < checkpoint && product.size <= budget.maxStates) {
        product.expandNext();
        if (product.expanded === plyEnd) {
          plyEnd = product.size;
          budget.depth = budget.depth + 1;
        }
        budget.states = Math.min(product.size, budget.maxStates);
        budget.transitions = product.transitions;
      }
    } catch (error) {
      throw error instanceof ScriptError
        ? new FaultAfter(
            error,
            stemTo(product.expanded).map(([event]) => event),
          )
        : error;
    }
    const cycle = fairCycle(product);
    if (cycle) return lasso(cycle);
    if (!isOpen()) break;
    const { doomed, size } = product;
    if (doomed !== undefined && (size > GROWTH * doomed + PATIENCE || size > budget.maxStates))
      return along('prefix', runOf(stemTo(doomed)));
    budget.requireStates(size);
  }
  for (const [events, atoms] of negation.premises)
    if ((product.performed & atoms) === 0n) context.vacuous(`${quote(events.at)} never happens`);
  return undefined;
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
