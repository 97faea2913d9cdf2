import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { Program } from '../../../dist/csp/program/program.js';
import { eventName } from '../../../dist/csp/semantics/events.js';
import { Source } from '../../../dist/csp/syntax/source.js';
import { lazily, Normalised } from '../../../dist/refinement/consistency/linearizable.js';
import { MemoryInterface } from '../../../dist/refinement/executions/memory-interface.js';
import { allows } from '../../support/memory-oracles.js';
import { forAll } from '../../support/processes.js';
import { check } from '../../support/scripts.js';
import { pathsMissedBy, tuned, tunings } from '../../support/tuning.js';

const channelsFor = (processors, addresses, values) => `
P = {0..${processors - 1}}
A = {0..${addresses - 1}}
V = {0..${values - 1}}
channel R, W, got, give, echo : P.A.V
channel ask, done : P.A
channel X : P.A.V.V
Play(s) = if null(s) then STOP else head(s) -> Play(tail(s))
`;
const PAIRS = '((ask, got), (give, done))';

const { evaluator } = new Program(new Source('test.csp', channelsFor(3, 1, 3))).process('STOP');
const { R, W, got, give, echo, ask, done, X } = Object.fromEntries(
  evaluator.channels().map((each) => [each.head.name, each]),
);
const MEMORIES = [
  [[ask, got], [give, done], { atomic: X }],
  [[ask, got], [give, done], {}],
  [[ask, got], [give, echo], { atomic: X }],
  [R, [give, done], { atomic: X }],
  [[ask, got], W, { atomic: X }],
].map(([read, write, more]) => new MemoryInterface(read, write, undefined, more));

const anyMemory = fc.nat(MEMORIES.length - 1);
const numbers = (length) => fc.array(fc.nat(1e6), { minLength: length, maxLength: length });
const channelOf = (event) => eventName(event).split('.')[0];

/** A random trace of a specification, with each of its states. The kind is picked first, or atomics would swamp the rest. */
function walk(specification, picks) {
  const trace = [];
  const states = [0];
  for (const pick of picks) {
    const { next } = specification.demands(states.at(-1));
    const allowed = [...next.keys()].filter((event) => eventName(event).includes('.'));
    const kinds = [...new Set(allowed.map(channelOf))].flatMap((kind) =>
      kind === 'X' ? kind : [kind, kind],
    );
    const some = allowed.filter((event) => channelOf(event) === kinds[pick % kinds.length]);
    trace.push(some[Math.floor(pick / kinds.length) % some.length]);
    states.push(next.get(trace.at(-1)));
  }
  return { trace, states };
}

/** Whether each reply has a request, and repeats no other value than that request's. The oracle takes that for granted. */
function isWellFormed(names) {
  const open = {};
  return names.every((name) => {
    const [channel, p, a, v] = name.split('.');
    const queue = (open[`${['ask', 'got'].includes(channel)} ${p} ${a}`] ??= []);
    if (channel === 'ask' || channel === 'give') return queue.push(v);
    if (!['got', 'done', 'echo'].includes(channel)) return true;
    return queue.length > 0 && (queue.shift() === v || channel !== 'echo');
  });
}

const isLinearizable = (names) => isWellFormed(names) && allows('linearizable', names);
const allowedIn = (specification, state) =>
  [...specification.demands(state).next.keys()].sort((a, b) => a - b);

/** A test in which the normal form never gives way. */
const unlimited = (title, body) =>
  test.serial(title, (t) =>
    tuned({ 'linearizability: new states of the definition in one row': Infinity }, () => body(t)),
  );

unlimited('both specifications allow a next event exactly when brute force does', (t) => {
  forAll(t, 60, anyMemory, fc.noBias(numbers(7)), (which, picks) => {
    const memory = MEMORIES[which];
    const lazy = lazily(memory, 0, Infinity);
    const { trace } = walk(lazy, picks);
    const normal = new Normalised(memory, 0, Infinity);
    const { next } = normal.demands(trace.reduce((state, event) => normal.demands(state).next.get(event), 0));
    for (const event of memory.accesses.keys()) {
      const names = [...trace, event].map(eventName);
      const expected = isLinearizable(names);
      assert.equal(lazy.accepts([...trace, event]), expected, `lazy: ${names}`);
      assert.equal(next.has(event), expected, `normal form: ${names}`);
    }
  });
});

unlimited('the lazy specification agrees with the normal form at every step of long histories', (t) => {
  const missed = pathsMissedBy(['linearizability'], () =>
    forAll(t, 60, anyMemory, fc.constantFrom(1, 2), fc.noBias(numbers(40)), (which, open, picks) => {
      const memory = MEMORIES[which];
      const normal = new Normalised(memory, 0, open);
      const lazy = lazily(memory, 0, open);
      const { trace, states } = walk(lazy, picks);
      let state = 0;
      trace.forEach((event, i) => {
        state = normal.demands(state).next.get(event);
        const prefix = String(trace.slice(0, i + 1).map(eventName));
        assert.deepEqual(allowedIn(lazy, states[i + 1]), allowedIn(normal, state), prefix);
      });
    }),
  );
  t.deepEqual(missed.sort(), [
    'linearizability: a normal form that is too wide',
    'linearizability: a recorded history',
  ]);
});

unlimited('they agree on every history of three blocking processors and two values', (t) => {
  const [lazy, normal] = [lazily(MEMORIES[0], 0, 1), new Normalised(MEMORIES[0], 0, 1)];
  const third = new Set(
    [...MEMORIES[0].accesses.values()].filter(({ value }) => value === 2).map(({ event }) => event),
  );
  const pairs = new Map([['0,0', [0, 0]]]);
  for (const [ours, theirs] of pairs.values()) {
    const [a, b] = [lazy.demands(ours).next, normal.demands(theirs).next];
    assert.equal(a.size, b.size);
    for (const [event, next] of a) {
      assert.ok(b.has(event));
      if (third.has(event)) continue;
      pairs.set(`${next},${b.get(event)}`, [next, b.get(event)]);
    }
  }
  t.true(pairs.size > 1000);
});

/** A history of an atomic memory, whose operations take effect at random instants. */
function record([processors, addresses, values], length, seed) {
  const random = (count) => Math.floor((seed = (seed * 48271) % 2147483647) / 64) % count;
  const memory = Array(addresses).fill(0);
  const calls = [];
  const events = [];
  while (events.length < length) {
    const p = random(processors);
    const call = calls[p];
    if (!call) {
      calls[p] = { a: random(addresses), v: random(2) ? random(values) : undefined };
      events.push(
        calls[p].v === undefined ? `ask.${p}.${calls[p].a}` : `give.${p}.${calls[p].a}.${calls[p].v}`,
      );
    } else if (call.reply) {
      events.push(call.reply);
      calls[p] = undefined;
    } else if (call.v === undefined) call.reply = `got.${p}.${call.a}.${memory[call.a]}`;
    else [memory[call.a], call.reply] = [call.v, `done.${p}.${call.a}`];
  }
  return events;
}

test.serial('a choice of histories has the verdict of brute force, by every method', (t) => {
  const sizes = [3, 2, 3];
  const history = fc
    .tuple(fc.integer({ min: 1e6, max: 1e9 }), fc.nat(30))
    .map(([seed, spoilt]) =>
      record(sizes, 11, seed).map((event, i) =>
        i === spoilt && event.startsWith('got') ? event.replace(/\d$/, (v) => (Number(v) + 1) % 3) : event,
      ),
    );
  const options = fc.constantFrom({}, {}, { reductions: false }, { engine: 'symbolic' });
  const seen = new Set();
  const missed = pathsMissedBy(['linearizability'], () =>
    forAll(
      t,
      60,
      fc.noBias(fc.array(history, { minLength: 1, maxLength: 5 })),
      options,
      tunings(['linearizability']),
      (histories, option, tuning) => {
        const choice = histories.map((events) => `Play(<${events}>)`).join(' |~| ');
        const text = `${channelsFor(...sizes)}assert ${choice} :[linearizable]: ${PAIRS}`;
        const [{ verdict, counterexample }] = tuned(tuning, () => check(text, option));
        assert.equal(verdict, histories.every(isLinearizable) ? 'pass' : 'fail', text);
        if (counterexample) assert.ok(!isLinearizable(counterexample.trace), text);
        seen.add(verdict);
      },
    ),
  );
  t.deepEqual(missed, []);
  t.is(seen.size, 2);
});

test.serial('a long history of many clients is followed once, and a stale read at its end is found', (t) => {
  const sizes = [13, 3, 7];
  const events = record([12, 3, 6], 600, 12345);
  const claim = (more) => `assert Play(<${[...events, ...more]}>) :[linearizable]: ${PAIRS}\n`;
  const [right, wrong] = check(
    channelsFor(...sizes) + claim([]) + claim(['give.12.2.6', 'done.12.2', 'ask.12.1', 'got.12.1.6']),
  );
  t.like(right, { verdict: 'pass', states: 601, transitions: 600 });
  t.is(wrong.counterexample.trace.length, 604);
});

test.serial('many open reads cost little, in a history or in any order', (t) => {
  const readers = Array.from({ length: 8 }, (_, p) => p + 1);
  const rest = (value) => `Play(<W.0.0.1, W.0.0.2, W.0.0.3, got.1.0.${value}>)`;
  const starts = [
    `${readers.map((p) => `ask.${p}.0 -> `).join('')}`,
    '(||| p : {1..8} @ ask.p.0 -> SKIP) ; ',
  ];
  const claims = starts.flatMap((start) =>
    [2, 4].map((value) => `assert ${start}${rest(value)} :[linearizable]: ((ask, got), W)\n`),
  );
  t.deepEqual(
    check(channelsFor(9, 1, 5) + claims.join('')).map(({ verdict }) => verdict),
    ['pass', 'fail', 'pass', 'fail'],
  );
});

test.serial('a recorded history may have any number of requests open', (t) => {
  const events = [...Array(6).fill('ask.0.0'), 'W.1.0.1', 'got.0.0.1', 'got.0.0.0'];
  const [result] = check(`${channelsFor(2, 1, 2)}assert Play(<${events}>) :[linearizable]: ((ask, got), W)`);
  t.is(result.verdict, 'pass');
});
