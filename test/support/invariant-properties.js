/** Random invariants against the independent semantics. The tests run these briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { eventSets, plainEvents, scriptText, scripts, setText } from './grammar.js';
import { FAULT, TAU, TICK, TooLarge, membersOf, systemOf } from './operational.js';
import { poolOf } from './pools.js';
import * as reference from './reference.js';
import { check } from './scripts.js';
import { SMALL_PARTS, tuned, tunings } from './tuning.js';

export const outcomes = new Map();

const fieldsOn = (channel, offers) =>
  offers.filter((event) => event.startsWith(`${channel}.`)).map((event) => event[2]);

/** Predicates on a set `s`, each as CSPm and as a function. Each asks about the set in another way. */
const atoms = fc.oneof(
  plainEvents.map((event) => [`member(${event}, s)`, (offers) => offers.includes(event)]),
  eventSets.map((set) => [
    `empty(inter(s, ${setText(set)}))`,
    (offers) => !offers.some((event) => membersOf(set).includes(event)),
  ]),
  eventSets.map((set) => [
    `s <= ${setText(set)}`,
    (offers) => offers.every((event) => membersOf(set).includes(event)),
  ]),
  eventSets.map((set) => [
    `empty(diff(${setText(set)}, s))`,
    (offers) => membersOf(set).every((event) => offers.includes(event)),
  ]),
  fc.nat(3).map((most) => [`card(s) <= ${most}`, (offers) => offers.length <= most]),
  fc.constant([
    'empty({x | d.x <- s, e.y <- s, x == y})',
    (offers) => !fieldsOn('d', offers).some((x) => fieldsOn('e', offers).includes(x)),
  ]),
);
const either = ([[p, f], [q, g]]) => [`(${p}) or (${q})`, (offers) => f(offers) || g(offers)];
const literals = fc.oneof(
  atoms,
  atoms.map(([p, f]) => [`not (${p})`, (offers) => !f(offers)]),
);
const clauses = fc.tuple(literals, literals).map(either);
const predicates = fc.oneof(clauses, fc.tuple(clauses, clauses).map(either));

const textOf = ({ script, claims }) =>
  scriptText(script) + claims.map(([text]) => `assert Impl(0) :[invariant]: \\ s @ ${text}\n`).join('');

const visible = (steps) =>
  [...new Set(steps.map(([event]) => event))].filter((event) => event !== TAU && event !== TICK);

export const INVARIANT_PROPERTIES = [
  {
    name: 'the verdict on an invariant is that of the independent semantics',
    runs: 70,
    arbitrary: fc.record({
      script: fc.oneof(scripts(), scripts({ networks: 1, priority: 0 })),
      claims: fc.array(predicates, { minLength: 4, maxLength: 4 }),
      tuning: tunings(['search', 'symbolic', 'invariant', 'scheduler']),
      engine: fc.constantFrom('auto', 'explicit', 'symbolic'),
      workers: fc.constantFrom(1, 1, 1, 2),
    }),
    show: (sample) =>
      `-- ${JSON.stringify([sample.tuning, sample.engine, sample.workers])}\n${textOf(sample)}`,
    check(sample) {
      const { script, claims, tuning, engine, workers } = sample;
      let graph;
      try {
        graph = reference.graphOf(systemOf(script, 'Impl'));
      } catch (error) {
        if (error instanceof TooLarge) return;
        throw error;
      }

      const results = tuned({ ...SMALL_PARTS, ...tuning }, () =>
        check(textOf(sample), { engine, pool: poolOf(workers), timeout: 20 }),
      );
      const offers = graph.filter((steps) => steps !== FAULT).map(visible);
      results.forEach(({ assertion, verdict, counterexample, engine: used }, i) => {
        const holds = claims[i][1];
        const right = reference.always(graph, (state) => !holds(visible(graph[state])));
        assert.ok(right.includes(verdict), `${assertion} gives ${verdict}, not ${right.join(' or ')}`);
        if (counterexample) {
          const { offered, trace } = counterexample;
          assert.ok(
            !holds(offered) && reference.hasTrace(graph, trace),
            `${assertion} has a false counterexample`,
          );
          assert.ok(offers.some((offer) => String(offer.toSorted()) === String(offered.toSorted())));
        }
        outcomes.set(`${used} ${verdict}`, (outcomes.get(`${used} ${verdict}`) ?? 0) + 1);
      });
    },
  },
];
