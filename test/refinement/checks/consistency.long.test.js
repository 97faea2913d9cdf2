import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { allows } from '../../support/memory-oracles.js';
import { forAll } from '../../support/processes.js';
import { IS_THOROUGH } from '../../support/samples.js';
import { FLAWS, check, errorsOf, eventsOf, model, sizes } from '../../support/scripts.js';

const SC = ':[sequentially consistent]: (R, W)';
const lazy = (size, assertion) =>
  check(undefined, { file: model('lazy-caching/sc.csp'), set: sizes(size), assert: [assertion] })[0];

test('view windows alone prove lazy caching, at k = IN + (N - 1) OUT + 1', (t) => {
  const least = {
    '2 1 2 1 1': 3,
    '2 1 2 2 1': 4,
    ...(IS_THOROUGH && { '2 1 2 1 2': 4, '2 1 2 2 2': 5, '2 2 2 1 1': 3, '3 1 2 1 1': 4 }),
  };
  for (const [size, views] of Object.entries(least))
    t.like(lazy(size, `External ${SC}`), { verdict: 'pass', witness: { kind: 'view windows', views } }, size);
});

test('the commit channel is found, and its bounds are grown to IN + 1 and OUT', (t) => {
  const witness = { kind: 'commit log', commit: 'MW', snapshots: 3, pending: 2 };
  for (const hint of ['', ':[commit]: MW'])
    t.like(lazy('2 1 2 2 2', `Protocol ${SC} ${hint}`), { verdict: 'pass', witness });
});

test('a wrong hint changes no verdict', (t) => {
  t.like(lazy('2 1 2 1 1', `Protocol ${SC} :[commit]: MR`), {
    verdict: 'pass',
    witness: { kind: 'view windows' },
  });
  t.is(lazy('2 1 2 1 1', `Broken(IgnoresIn) ${SC} :[commit]: MR`).verdict, 'fail');
});

test('each broken variant fails with an execution that is not consistent', (t) => {
  for (const [flaw, size] of Object.entries(FLAWS)) {
    const { verdict, counterexample } = lazy(size, `Broken(${flaw}) ${SC}`);
    t.deepEqual([verdict, allows('SC', counterexample.trace)], ['fail', false], flaw);
    t.true(counterexample.trace.every((event) => /^[RW]\./.test(event)));
  }
  t.is(lazy('2 1 2 2 1', `Broken(DirectFill) ${SC}`).verdict, 'pass', 'sizes matter');
});

test('single traces get the verdicts and least k of Bingham, Condon and Hu', (t) => {
  const traces = {
    'W2x2 W2x1 W2y1 R1y1 W3y1 R1x2': 'every execution',
    'W1x1 R1x1 W2x2 R2x1': 2,
    'W3x0 W1x1 W2y2 R3y2 R3x0 R3x1': 2,
    'W1x1 W2x2 R3x1 R4x2 R3x2 R4x1': 'fail',
    'W1x2 R1x1 R2x2 W2x1': 'fail',
    'W1x2 R2x2 W2x1 R1x1': 1,
    'W2x1 W3x2 R1x1 R1x2': 2,
    'W1x1 W2y2 R1y0 R2x0': 'fail',
    'W1b1 R2a1 R2b1 W2c1 R3c1 W3a1': 'fail',
    'W1x1 R2x0': 2,
    'W1x1 W1x0 R2x0 R2x1': 3,
    'W1x1 W1x0 W1x1 R2x0 R2x1 R2x0': 4,
    'W1x1 W1x0 W2x1 R3x0 R3x1 R1x1 R3x0': 4,
    'W1x1 W1x0 W1x1 W1x0 R2x0 R2x1 R2x0 R2x1': 5,
    'W1x1 W2y1 R2x1 W3x1 W1x2 R1y0': 'every execution',
  };
  for (const [trace, expected] of Object.entries(traces)) {
    const [result] = check(
      `datatype Address = x | y | a | b | c\nchannel R, W, unused : {1..4}.Address.{0..2}\nassert unused.1.x.0 -> ${eventsOf(trace).join(' -> ')} -> SKIP ${SC} :[commit]: unused`,
    );
    t.is(result.witness?.views ?? result.witness?.kind ?? result.verdict, expected, trace);
  }
});

test('processors, addresses and values may be datatypes, with any initial value', (t) => {
  const script = `
    datatype Cpu = Core.{0, 1}
    datatype Value = Some.Bool | None
    channel load, store : Cpu.{"x"}.Value
    Memory(v) = load?p?a!v -> Memory(v) [] store?p?a?w -> Memory(w)
    assert Memory(None) :[sequentially consistent]: (load, store) :[initial]: None
    assert Memory(None) :[sequentially consistent]: (load, store)
    assert STOP :[sequentially consistent]: (load, store)`;
  const [named, first, idle] = check(script);
  t.like([named, first], [{ verdict: 'pass', warnings: undefined }, { verdict: 'fail' }]);
  t.regex(idle.warnings[0].message, /never performs load/);
});

test('channels of the wrong shape get a located error that shows the right one', (t) => {
  const channels =
    'channel R, W : {1}.{0}.{0}\nchannel short : {1}.{0}\nchannel big : {1}.Int.{0}\nassert STOP :[sequentially consistent]: ';
  for (const tail of ['(short, W)', '(R, W) :[commit]: short'])
    t.regex(errorsOf(channels + tail)[0].message, /short must carry .* Processor.Address.Value/);
  t.regex(errorsOf(`${channels}R`)[0].message, /as a pair/);
  for (const tail of ['(big, W)', '(R, R)', '(R, W) :[commit]: R', '(R, W) :[initial]: 7'])
    t.like(check(channels + tail)[0], { verdict: 'error', error: { line: 4 } }, tail);
});

test('on random protocols, a pass has no short violation and a failure replays', (t) => {
  const STATES = 4;
  const bit = fc.nat(1);
  // Most reads return the value that their state was entered with, or few protocols would pass.
  const edge = fc.record({
    kind: fc.constantFrom('R', 'W', 'W', 'C'),
    p: bit,
    a: bit,
    v: bit,
    jump: bit,
    honest: fc.nat(5),
  });
  const seen = new Set();
  forAll(
    t,
    120,
    fc.array(fc.array(edge, { minLength: 1, maxLength: 3 }), { minLength: STATES, maxLength: STATES }),
    fc.nat(1),
    (table, addresses) => {
      const edges = table.map((out, from) =>
        out.map(({ kind, p, a, v, jump, honest }) => {
          const value = kind === 'R' && honest ? from % 2 : v;
          return {
            event: `${kind}.${p}.${a * addresses}.${value}`,
            to: 2 * jump + (kind === 'W' && honest ? value : from % 2),
          };
        }),
      );
      const script = `channel R, W, C : {0, 1}.{0, 1}.{0, 1}\n${edges.map((out, i) => `P${i} = ${out.map(({ event, to }) => `${event} -> P${to}`).join(' [] ')}\n`).join('')}`;
      const [{ verdict, counterexample }] = check(`${script}assert P0 ${SC}`, { maxStates: 3000 });
      seen.add(verdict);
      const holds = (state, trace, depth) =>
        allows('SC', trace) &&
        (depth === 0 ||
          edges[state].every(({ event, to }) =>
            holds(to, event[0] === 'C' ? trace : [...trace, event], depth - 1),
          ));
      if (verdict === 'pass') assert.ok(holds(0, [], 6));
      if (verdict !== 'fail') return;
      assert.ok(!allows('SC', counterexample.trace));
      assert.equal(
        check(`${script}assert P0 \\ {| C |} :[has trace [T]]: <${counterexample.trace}>`)[0].verdict,
        'pass',
      );
    },
  );
  t.true(seen.has('pass') && seen.has('fail'));
});

test('a predicate is tried on every trace up to the depth, and the report says so', (t) => {
  const script =
    'include "lib/traces.csp"\nchannel c : {0, 1}\nfew(tr) = count(tr, {c.1}) < 3 and carried(tr, c) != <1, 0, 1, 0>\n';
  const [short, long] = check(
    `${script}assert RUN({| c |}) :[satisfies]: few :[depth]: 2\nassert RUN({| c |}) :[satisfies]: few :[depth]: 9`,
  );
  t.like(short, { verdict: 'pass', states: 7, notes: ['This holds to depth 2 only: 7 traces tried.'] });
  t.like(long.counterexample, { kind: 'predicate', trace: ['c.1', 'c.1', 'c.1'] });
});
