/** Every reduction, and every number of workers, against the plain search. */
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';

import { CHANNELS, calls, definitions, forAll, recursions, terms, text } from '../../support/processes.js';
import { check, model, sizes } from '../../support/scripts.js';
import { poolOf } from '../../support/pools.js';
import { countOf } from '../../support/samples.js';
import { pathsMissedBy, tuned } from '../../support/tuning.js';

const CLAIMS = [
  'Spec [T= Impl',
  'Spec [F= Impl',
  'Spec [FD= Impl',
  'Impl :[deadlock free [F]]',
  'Impl :[deadlock free]',
  'Impl :[divergence free]',
  'Impl :[deterministic]',
];

const networks = terms(2, {
  operators: ['interleave', 'parallel', 'parallel', 'alphabetised', 'linked', 'hide', 'rename'],
  leaves: calls(4),
  prefixes: false,
});
const scripts = fc
  .tuple(
    recursions(4),
    networks,
    networks,
    terms(1, { leaves: calls(4) }),
    fc.constantFrom('{}', '{a}', '{a, b}'),
    fc.constantFrom('Other', 'Other |~| Impl', 'CHAOS({b, c}) ||| Other'),
  )
  .map(([bodies, left, right, other, hidden, spec]) => {
    const impl = `(${text(left)} [| {a} |] ${text(right)}) \\ ${hidden}`;
    return `${CHANNELS}${definitions(bodies)}Impl = ${impl}\nOther = ${text(other)}\nSpec = ${spec}\n`;
  });
const asserting = (script, option = '') =>
  script + CLAIMS.map((claim) => `assert ${claim} ${option}\n`).join('');
const LIMITS = { maxStates: 3000 };

const EAGER = {
  'search: states before lumping is tried': 1,
  'search: shrinkage that repays lumping': 1,
  'search: states for each specialised row': 0,
  'search: states before hidden cycles are sought in components': 1,
};
const eagerly = (script, pool) => tuned(EAGER, () => check(asserting(script), { ...LIMITS, pool }));

/** Compares the answers wherever both searches finished, and counts those that the other made smaller. */
function comparing(t, runs, other, answerOf, arbitrary = scripts) {
  let smaller = 0;
  forAll(t, runs, arbitrary, (script) => {
    const [plain, results] = [check(asserting(script), { ...LIMITS, reductions: false }), other(script)];
    plain.forEach((expected, i) => {
      if (expected.verdict === 'inconclusive' || results[i].verdict === 'inconclusive') return;
      const mayBeLong = /may not be a shortest/.test(results[i].notes);
      assert.deepEqual(
        answerOf(results[i], mayBeLong),
        answerOf(expected, mayBeLong),
        `${script}assert ${CLAIMS[i]}`,
      );
      smaller += Number(results[i].states < expected.states);
    });
  });
  return smaller;
}

test('lumping and antichains keep the verdict, and the length of the counterexample', (t) => {
  // The way from a divergent state to its loop is not a shortest one.
  const lengthOf = ({ kind, steps }) => kind === 'divergence' || steps.length - Number(kind === 'trace');
  const answerOf = ({ verdict, counterexample }, mayBeLong) => [
    verdict,
    mayBeLong || (counterexample && lengthOf(counterexample)),
  ];
  t.true(comparing(t, [16, 120], (script) => eagerly(script), answerOf) > countOf([4, 40]));
});

test.serial('leaving out forced hidden steps keeps the verdict, in components that start late too', (t) => {
  const slowed = fc
    .tuple(scripts, fc.boolean())
    .map(([script, isLate]) =>
      script.replaceAll(' -> ', ' -> SKIP ; ').replace(/^Impl = (.*)/m, isLate ? 'Impl = c -> ($1)' : '$&'),
    );
  const missed = pathsMissedBy(['search'], () => {
    t.true(
      comparing(
        t,
        [10, 80],
        (script) => eagerly(script),
        ({ verdict }) => verdict,
        slowed,
      ) > countOf([4, 40]),
    );
  });
  t.deepEqual(
    missed.filter((name) => /forced hidden|start late/.test(name)),
    [],
  );
});

test('partial order reduction keeps the verdict', (t) => {
  t.true(
    comparing(
      t,
      [30, 120],
      (script) => check(asserting(script, ':[partial order reduce]'), LIMITS),
      ({ verdict }) => verdict,
    ) > countOf([10, 40]),
  );
});

const timeless = (result) => ({ ...result, seconds: 0 });

for (const size of [2, 3]) {
  test(`${size} workers give the same verdicts, counts and counterexamples as one`, (t) => {
    const pool = poolOf(size);
    comparing(
      t,
      [2, 15],
      (script) => check(asserting(script), { ...LIMITS, reductions: false, pool }),
      timeless,
    );
    forAll(t, [2, 10], scripts, (script) => {
      const [alone, shared] = [undefined, pool].map((pool) => eagerly(script, pool));
      const isFinished = (_, i) => alone[i].verdict !== 'inconclusive';
      assert.deepEqual(
        shared.filter(isFinished).map(timeless),
        alone.filter(isFinished).map(timeless),
        script,
      );
    });
    const options = {
      file: model('lazy-caching/sc.csp'),
      set: sizes('2 1 2 2 1'),
      assert: ['External :[sequentially consistent]: (R, W)', 'CommitLog(2, 1) [T= Committing(Protocol)'],
    };
    t.deepEqual(
      check(undefined, { ...options, pool }).map(timeless),
      check(undefined, options).map(timeless),
    );
  });
}

test('a hidden loop is found though only one worker meets it, in one search after another', (t) => {
  const lengths = Array.from({ length: 16 }, (_, i) => 8 + i);
  const script = `channel a\nP(n) = if n == 0 then DIV else a -> P(n - 1)\n${lengths.map((n) => `assert P(${n}) :[divergence free]\n`).join('')}`;
  t.deepEqual(
    check(script, { pool: poolOf(2) }).map(({ counterexample }) => counterexample?.trace.length),
    lengths,
  );
});

test('partial order reduction makes a chain of buffers and a scheduler small', (t) => {
  const reduced = (file, assertion) =>
    check(undefined, {
      file: model(file),
      set: { N: '40' },
      assert: [`${assertion} :[partial order reduce]`],
      maxStates: 50_000,
    })[0];
  t.is(reduced('tour/scheduler.csp', 'Scheduler :[deadlock free]').verdict, 'pass');
  t.is(reduced('tour/scheduler.csp', 'InTurn(0) [FD= Scheduler \\ {| finish |}').verdict, 'pass');
  t.regex(reduced('tour/buffers.csp', 'Lossy :[deadlock free]').notes[0], /No partial order reduction/);
});

test('states wider than 64 bits are stored whole', (t) => {
  // The token is with one of 80 two-state cells, so the states differ in every word.
  const ring = 'channel pass : {0..79}\nOn(i) = pass.(i + 1) % 80 -> Off(i)\nOff(i) = pass.i -> On(i)\n';
  const network = 'Ring = || i : {0..79} @ [{pass.i, pass.(i + 1) % 80}] if i == 0 then On(i) else Off(i)\n';
  t.like(check(`${ring}${network}assert Ring ||| Ring :[deadlock free]`, { reductions: false })[0], {
    verdict: 'pass',
    states: 6400,
  });
});
