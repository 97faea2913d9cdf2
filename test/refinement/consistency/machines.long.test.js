import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { Program } from '../../../dist/csp/program/program.js';
import { eventName } from '../../../dist/csp/semantics/events.js';
import { Source } from '../../../dist/csp/syntax/source.js';
import { CommitPoint } from '../../../dist/refinement/consistency/commit-point.js';
import { Linearizations } from '../../../dist/refinement/consistency/linearizations.js';
import { Subsets } from '../../../dist/refinement/consistency/subsets.js';
import { viewWindows } from '../../../dist/refinement/consistency/window-specifications.js';
import { History } from '../../../dist/refinement/executions/history.js';
import { MemoryInterface } from '../../../dist/refinement/executions/memory-interface.js';
import { allows } from '../../support/memory-oracles.js';
import { forAll } from '../../support/processes.js';
import { IS_THOROUGH } from '../../support/samples.js';

const SCRIPT = `
channel R, W, C, got, give : {1, 2}.{1, 2}.{0..2}
channel ask, done : {1, 2}.{1, 2}
channel X : {1, 2}.{1, 2}.{0..2}.{0..2}
channel F : {1, 2}`;
const { evaluator } = new Program(new Source('test.csp', SCRIPT)).process('STOP');
const { R, W, C, got, give, ask, done, X, F } = Object.fromEntries(
  evaluator.channels().map((each) => [each.head.name, each]),
);
const MEMORIES = [
  [R, W],
  [
    [ask, got],
    [give, done],
  ],
  [R, [give, done]],
  [[ask, got], W],
].map(([read, write]) => new MemoryInterface(read, write, undefined, { atomic: X, fence: F }));
const MODELS = ['SC', 'TSO', 'PSO', 'coherence'];

/** A random trace that every monitor allows. A kind of event is picked first, or rare kinds would be too rare. */
function walk(monitors, events, picks) {
  let states = monitors.map(() => 0);
  const trace = [];
  for (const [kind, pick] of picks) {
    const rows = monitors.map((monitor, i) => monitor.demands(states[i]).next);
    const allowed = events.filter((event) =>
      monitors.every(({ alphabet }, i) => !alphabet.has(event) || rows[i].has(event)),
    );
    const channelOf = (event) => eventName(event).split('.')[0];
    const kinds = [...new Set(allowed.map(channelOf))].flatMap((name) =>
      Array('XF'.includes(name) ? 1 : 4).fill(name),
    );
    const some = allowed.filter((event) => channelOf(event) === kinds[kind % kinds.length]);
    if (some.length === 0) break;
    const event = some[pick % some.length];
    states = states.map((state, i) => (monitors[i].alphabet.has(event) ? rows[i].get(event) : state));
    trace.push(event);
  }
  return trace;
}

const picks = (length) => fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: length, maxLength: length });
const namesOf = (memory, trace) => memory.accessesAmong(trace).map(({ event }) => eventName(event));

test('every trace that the logs allow is allowed by their model, and by its exact test', (t) => {
  const weak = new Set();
  const bounds = fc.record({
    snapshots: fc.constantFrom(1, 2, 4),
    pending: fc.constantFrom(1, 3),
    holds: fc.boolean(),
    open: fc.constantFrom(1, 3),
  });
  forAll(
    t,
    [200, 1800],
    fc.constantFrom(...MEMORIES, MEMORIES[0]),
    fc.nat(3),
    bounds,
    fc.nat(4),
    picks(18),
    (memory, rank, limits, channel, choices) => {
      const model = MODELS[rank];
      const point = new CommitPoint(memory, model, channel === 0 ? memory.write : C, false);
      const events = [...new Set([...memory.accesses.keys(), ...point.events])];
      const trace = walk(
        [0, 1].map((processor) => point.logOf(processor, limits)),
        events,
        choices,
      );
      const names = namesOf(memory, trace);
      assert.ok(allows(model, names), `${model}: ${trace.map(eventName)}`);
      const history = new History(memory, memory.accessesAmong(trace));
      for (const other of MODELS)
        assert.equal(history.isAllowedBy(other.toLowerCase()), allows(other, names), `${other}: ${names}`);
      if (!allows('SC', names)) weak.add(model);
    },
  );
  if (IS_THOROUGH) t.deepEqual([...weak].sort(), ['PSO', 'TSO', 'coherence']);
});

test('every trace that view windows allow is allowed by their model', (t) => {
  forAll(
    t,
    [40, 300],
    fc.constantFrom(...MEMORIES),
    fc.constantFrom(...MODELS),
    fc.constantFrom(1, 2, 3),
    picks(9),
    (memory, model, views, choices) => {
      const trace = walk(
        viewWindows(memory, model, { views, buffer: 2, open: 2, loses: views > 1 }),
        [...memory.accesses.keys()],
        choices,
      );
      assert.ok(allows(model, namesOf(memory, trace)), `${model}: ${trace.map(eventName)}`);
    },
  );
});

test('the monitors of linearizability allow a next event exactly when the definition does', (t) => {
  forAll(t, 24, fc.constantFrom(...MEMORIES), picks(8), (memory, choices) => {
    const own = [...memory.accesses.values()].filter(({ address }) => address === 0);
    const monitor = new Subsets(
      new Linearizations(memory, Infinity),
      new Map(own.map((access) => [access.event, [access]])),
    );
    const events = own.map(({ event }) => event);
    const trace = walk([monitor], events, choices);
    for (const longer of events.map((event) => [...trace, event])) {
      const isRight =
        !new History(memory, memory.accessesAmong(longer)).stray &&
        allows('linearizable', namesOf(memory, longer));
      assert.equal(monitor.accepts(longer), isRight, String(longer.map(eventName)));
    }
  });
});
