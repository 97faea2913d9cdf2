/** Each confirmation accepts a true violation, and rejects forged ones. */
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { paths } from '../../../dist/csp/base/tuning.js';
import { Program } from '../../../dist/csp/program/program.js';
import { eventName, eventNumber, TAU } from '../../../dist/csp/semantics/events.js';
import { settle, transitionsOf } from '../../../dist/csp/semantics/process.js';
import { Source } from '../../../dist/csp/syntax/source.js';
import { isLinearizable } from '../../../dist/refinement/checks/confirm/linearizable.js';
import { confirmed } from '../../../dist/refinement/checks/counterexample.js';
import { showing } from '../../../dist/refinement/consistency/protocol.js';
import { History } from '../../../dist/refinement/executions/history.js';
import { MemoryInterface } from '../../../dist/refinement/executions/memory-interface.js';
import { ExplicitSearch } from '../../../dist/refinement/explicit/search.js';
import { ProcessLts } from '../../../dist/refinement/network/process-lts.js';
import { internalErrorsOf } from '../../support/internal-errors.js';
import { allows } from '../../support/memory-oracles.js';
import { CHANNELS, forAll, terms, text } from '../../support/processes.js';
import { check, verdicts } from '../../support/scripts.js';
import { pathsMissedBy, tuned } from '../../support/tuning.js';

const SCRIPT = `${CHANNELS}
channel R, W, got, give : {1, 2}.{1, 2}.{0..2}
channel ask, done : {1, 2}.{1, 2}
channel X : {1, 2}.{1, 2}.{0..2}.{0..2}
channel F : {1, 2}
AB = a -> b -> AB
Idle = a -> Idle [] b -> STOP
Flicker = a -> c -> Flicker [] b -> STOP`;
const program = new Program(new Source('test.csp', SCRIPT));
const processOf = (expression) => program.process(expression).process;
const channels = Object.fromEntries(
  program
    .process('STOP')
    .evaluator.channels()
    .map((each) => [each.head.name, each]),
);
const eventsOf = (names) => names.split(' ').map((name) => eventNumber(channels[name]));
const [A, B] = eventsOf('a b');

/** The run that takes the first transition with each name, or the second if the name has a prime. */
function runOf(process, steps) {
  const run = { states: [process], events: [] };
  for (const name of steps.match(/\S+/g) ?? []) {
    const { event, target } = transitionsOf(run.states.at(-1)).filter(
      ({ event }) => eventName(event) === name.replace("'", ''),
    )[Number(name.endsWith("'"))];
    run.states.push(target);
    run.events.push(event);
  }
  return run;
}

function evidence(kind, expression, steps, more) {
  const subject = processOf(expression);
  return { kind, subject, run: runOf(subject, steps), lts: new ProcessLts(subject), ...more };
}

function against(expression, model) {
  const process = processOf(expression);
  return { specification: { process, lts: new ProcessLts(process), model } };
}

function claiming(formula, more) {
  const { claim } = program.assertion(`STOP |= LTL: "${formula}"`, 'formula');
  const testsOf = ({ at }) => [(event) => eventName(event) === at.source.text.slice(at.start, at.end)];
  return { property: { formula: claim.formula, testsOf }, ...more };
}

const { R, W, ask, got, give, done, X, F } = channels;
const MEMORIES = [R, [ask, got]].flatMap((read) =>
  [W, [give, done]].map((write) => new MemoryInterface(read, write, undefined, { atomic: X, fence: F })),
);

function execution(model, trace) {
  const subject = processOf(`a -> ${trace.replaceAll(' ', ' -> ')} -> STOP`);
  const [memory] = MEMORIES;
  const run = runOf(settle(showing(subject, [...memory.accesses.keys()])), `τ ${trace}`);
  return { kind: 'execution', subject, run, memory, model };
}

const BUFFERING = 'W.1.1.1 W.2.2.1 R.1.2.0 R.2.1.0';
const STALE = 'W.1.1.1 R.2.1.0';
const TWO_WAYS = 'a -> c -> STOP [] a -> b -> STOP';
const LOOP = 'c -> (AB \\ {a, b})';
/** It can do a only from an unstable state, or while it offers b. */
const RESTLESS = '(a -> c -> STOP [> STOP) |~| (a -> STOP [] b -> STOP)';
const lacks = (event) => ({ holdsOf: (events) => !events.includes(event) });

/** For each kind, a true violation, and then forgeries with what is wrong with each. */
const CASES = {
  deadlock: [
    evidence('deadlock', 'a -> STOP', 'a'),
    [evidence('deadlock', 'a -> STOP', ''), /can go on/],
    [evidence('deadlock', 'a -> DIV', 'a'), /can go on/],
  ],
  trace: [
    evidence('trace', 'a -> a -> STOP', 'a a', against(TWO_WAYS, 'T')),
    [evidence('trace', 'AB', 'a b', against(TWO_WAYS, 'T')), /allows its last event/],
    [evidence('trace', 'AB', 'a b', against('a -> (STOP |~| b -> STOP)', 'F')), /allows its last event/],
    [evidence('trace', 'AB', 'a b', against('STOP', 'T')), /earlier/],
    [evidence('trace', 'AB', 'a b', against('AB \\ {a, b}', 'FD')), /diverges/],
    [evidence('trace', 'AB', '', against('STOP', 'T')), /visible event/],
  ],
  'trace in refusal testing': [
    evidence('trace', 'a -> c -> STOP', 'a c', against('a -> STOP |~| (a -> c -> STOP [] b -> STOP)', 'R')),
    [
      evidence('trace', 'a -> c -> STOP', 'a c', against('a -> STOP |~| (a -> c -> STOP [] b -> STOP)', 'V')),
      /allows its last event/,
    ],
  ],
  refusal: [
    evidence('refusal', 'a -> STOP', 'a', against(TWO_WAYS, 'F')),
    [evidence('refusal', 'AB', 'a', against(TWO_WAYS, 'F')), /refuse as much/],
    [evidence('refusal', 'a -> DIV', 'a', against(TWO_WAYS, 'F')), /not stable/],
    [evidence('refusal', 'a -> STOP', 'a', against(TWO_WAYS, 'T')), /no refusals/],
    [evidence('refusal', 'a -> STOP', 'a', against('a -> DIV', 'FD')), /diverges/],
  ],
  revival: [
    evidence('revival', 'a -> STOP', 'a', against(RESTLESS, 'V')),
    [evidence('revival', 'Idle', 'a', against(RESTLESS, 'V')), /allows its last event/],
    [evidence('revival', 'a -> STOP [> STOP', 'a', against(RESTLESS, 'V')), /not stable/],
    [evidence('revival', 'a -> STOP', 'a', against(RESTLESS, 'F')), /no revivals/],
  ],
  divergence: [
    evidence('divergence', LOOP, 'c τ τ', { loop: 2, ...against('c -> STOP', 'FD') }),
    [evidence('divergence', LOOP, 'c τ τ', { loop: 1 }), /does not close/],
    [evidence('divergence', LOOP, 'c τ τ', { loop: 0 }), /does not close/],
    [evidence('divergence', 'AB \\ {a}', 'τ b', { loop: 2 }), /visible event/],
    [evidence('divergence', LOOP, 'c τ τ', { loop: 2, ...against('c -> DIV', 'RD') }), /diverges/],
    [evidence('divergence', LOOP, 'c τ τ', { loop: 2, ...against('c -> STOP', 'F') }), /no divergences/],
    [evidence('divergence', LOOP, 'c τ τ', { loop: 2, wanted: eventsOf('c') }), /does not lead/],
  ],
  nondeterminism: [
    evidence('nondeterminism', TWO_WAYS, 'a', { event: B }),
    [evidence('nondeterminism', TWO_WAYS, "a'", { event: B }), /offers the event/],
    [evidence('nondeterminism', TWO_WAYS, 'a', { event: A }), /cannot do the event/],
    [evidence('nondeterminism', 'STOP |~| a -> STOP', '', { event: A }), /not stable/],
  ],
  'missing trace': [
    evidence('missing-trace', TWO_WAYS, 'a', { wanted: [A, A] }),
    [evidence('missing-trace', TWO_WAYS, 'a', { wanted: [A, B] }), /can do the event/],
    [evidence('missing-trace', TWO_WAYS, 'a', { wanted: [B, A] }), /does not lead/],
  ],
  'refusal of a trace': [
    evidence('refusal', TWO_WAYS, 'a', { wanted: [A, B] }),
    [evidence('refusal', TWO_WAYS, "a'", { wanted: [A, B] }), /offers the event/],
    [evidence('refusal', TWO_WAYS, 'a', { wanted: [A] }), /does not lead/],
  ],
  invariant: [
    evidence('invariant', 'AB', 'a', lacks(B)),
    [evidence('invariant', 'AB', 'a b', lacks(B)), /invariant holds/],
    [evidence('invariant', 'DIV', '', lacks(TAU)), /invariant holds/],
  ],
  predicate: [
    evidence('predicate', 'AB', 'a b', lacks(B)),
    [evidence('predicate', 'AB', 'a', lacks(B)), /predicate holds/],
  ],
  lasso: [
    evidence('lasso', 'Idle', 'a', claiming('F [b]', { loop: 1 })),
    [evidence('lasso', 'AB', 'a', claiming('F [c]', { loop: 1 })), /does not close/],
    [evidence('lasso', 'AB', 'a', claiming('F [c]', { loop: 0 })), /can go on/],
    [evidence('lasso', 'AB', 'a b', claiming('G F [a]', { loop: 2 })), /formula holds/],
    [evidence('lasso', 'Idle', 'a', claiming('WF(b) => F [b]', { loop: 1 })), /formula holds/],
    [evidence('lasso', 'Idle', 'b', claiming('F G deadlock', { loop: 0 })), /formula holds/],
  ],
  'fair lasso': [
    evidence('lasso', 'Flicker', 'a c', claiming('WF(b) => F [b]', { loop: 2 })),
    [evidence('lasso', 'Flicker', 'a c', claiming('SF(b) => F [b]', { loop: 2 })), /formula holds/],
  ],
  prefix: [
    evidence('prefix', 'AB', 'a b', claiming('WF(a) => G not [b]')),
    [evidence('prefix', 'AB', 'a', claiming('G not [b]')), /may yet hold/],
    [evidence('prefix', 'AB', 'a b', claiming('F [c]')), /may yet hold/],
    [evidence('prefix', 'AB', 'a', claiming('X [c]')), /may yet hold/],
  ],
  execution: [execution('SC', BUFFERING), [execution('TSO', BUFFERING), /model allows it/]],
  'history that is not linearizable': [
    execution('linearizable', STALE),
    [execution('linearizable', 'W.1.1.1 R.2.1.1'), /model allows it/],
    [execution('SC', STALE), /model allows it/],
  ],
};

for (const [name, [real, ...forgeries]] of Object.entries(CASES)) {
  test(`a true ${name} is confirmed, and a forged one is not`, (t) => {
    t.is(confirmed(real).steps.length, real.run.events.length);
    for (const [forged, message] of forgeries) t.throws(() => confirmed(forged), { message });
    t.throws(() => confirmed({ ...real, subject: processOf('c -> AB') }), { message: /does not start/ });
  });
}

test('a forged step is not confirmed', (t) => {
  const real = evidence('deadlock', 'a -> STOP', 'a');
  t.throws(() => confirmed({ ...real, run: { ...real.run, events: [B] } }), { message: /does not follow/ });
});

test.serial('an engine that reports a run too early or too late gives an internal error', async (t) => {
  const { runOf } = ExplicitSearch.prototype;
  t.teardown(() => (ExplicitSearch.prototype.runOf = runOf));
  const script = `${CHANNELS}P = a -> b -> STOP
    assert P :[deadlock free]
    assert a -> b -> c -> STOP [F= P
    assert P ; DIV ||| c -> DIV :[divergence free]
    assert P :[invariant]: \\ offers @ not empty(offers)`;
  t.deepEqual(new Set(verdicts(script)), new Set(['fail']));
  for (const part of [[0, -1], [1]]) {
    ExplicitSearch.prototype.runOf = function (packed) {
      const { states, events } = runOf.call(this, packed);
      return { states: states.slice(...part), events: events.slice(...part) };
    };
    await internalErrorsOf(() => {
      for (const { assertion, error } of check(script, { engine: 'explicit' }))
        t.like(error, { code: 'internal-error' }, assertion);
    });
  }
});

const NO_TERMS = { 'confirm: spare terms for matching a run': 0, 'confirm: terms for matching a step': 0 };

test('terms and tables confirm the same counterexamples', (t) => {
  const answers = (script) =>
    check(script).map(({ verdict, counterexample }) => [verdict, counterexample?.trace]);
  const missed = pathsMissedBy(['confirm'], () =>
    forAll(t, 25, terms(2), terms(2), (left, right) => {
      const claims = ['T', 'F', 'FD', 'V', 'RD'].map((model) => `assert L [${model}= R\n`);
      const script = `${CHANNELS}L = ${text(left)}\nR = ${text(right)}\n${claims.join('')}`;
      assert.deepEqual(
        tuned(NO_TERMS, () => answers(script)),
        answers(script),
      );
    }),
  );
  t.deepEqual(missed, []);
});

test('a long run is matched on terms, and a specification with many hidden states on its tables', (t) => {
  const [terms, tables] = ['terms', 'tables'].map((each) => paths.get(`confirm: a run matched on ${each}`));
  const uses = (script) => {
    const before = [terms.taken, tables.taken];
    t.deepEqual(verdicts(CHANNELS + script), ['fail']);
    return [terms.taken - before[0], tables.taken - before[1]];
  };
  const long = 'P(k) = if k < 8000 then a -> P(k + 1) else b -> STOP';
  t.deepEqual(uses(`${long}\nS = |~| _ : {1..20} @ a -> S\nassert S [T= P(0)`), [1, 0]);
  t.deepEqual(uses('assert (||| _ : {1..11} @ a -> STOP) \\ {a} [T= b -> STOP'), [0, 1]);
});

test('a history is found linearizable exactly when the definition says so', (t) => {
  const seen = new Set();
  const picks = fc.array(fc.noBias(fc.nat()), { minLength: 8, maxLength: 8 });
  forAll(t, 150, fc.constantFrom(...MEMORIES), picks, (memory, choices) => {
    const all = [...memory.accesses.values()].filter(({ address, old }) => address < 1 && (old ?? 0) === 0);
    let history = [];
    for (const pick of choices) {
      const options = all
        .map((next) => [...history, next])
        .filter((each) => !new History(memory, each).stray);
      const longer = options[pick % options.length];
      const names = longer.map(({ event }) => eventName(event));
      const isRight = allows('linearizable', names);
      assert.equal(isLinearizable(longer, memory.initial), isRight, String(names));
      seen.add(isRight);
      if (isRight) history = longer;
    }
  });
  t.is(seen.size, 2);
});

test('a history with many open writes is judged without listing their subsets', (t) => {
  const writers = Array.from({ length: 40 }, (_, p) => p + 1);
  const writes = (phase) =>
    writers.map((p) => ({ kind: 'write', phase, processor: p, address: 0, value: 1 + (p % 30) }));
  const reads = (values) => values.map((value) => ({ kind: 'read', processor: 0, address: 0, value }));
  const isRight = (during, after) =>
    isLinearizable([...writes('request'), ...reads(during), ...writes('reply'), ...reads(after)], 0);
  t.deepEqual(
    [isRight([], [7]), isRight([], [0]), isRight([2, 20], [2]), isRight([20, 2], [20])],
    [true, false, true, false],
  );
});
