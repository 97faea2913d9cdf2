import test from 'ava';
import { Budget } from '../../../dist/refinement/budget/budget.js';
import { interruption } from '../../../dist/refinement/budget/halt.js';
import { Ledger } from '../../../dist/refinement/scheduler/ledger.js';
import { judgementOf } from '../../../dist/refinement/session/script.js';
import { Stopped } from '../../../dist/refinement/session/session.js';
import { check, open } from '../../support/scripts.js';

const only = (text, options) => check(`channel a, b, c\nchannel n : Int\n${text}`, options)[0];

test('each kind of counterexample says what went wrong', (t) => {
  t.like(only('assert a -> b -> STOP [T= a -> c -> STOP').counterexample, {
    kind: 'trace',
    trace: ['a', 'c'],
    allowed: ['b'],
  });
  t.like(only('assert a -> STOP [] b -> STOP [F= a -> STOP').counterexample, {
    kind: 'refusal',
    offered: ['a'],
    required: [['a', 'b']],
  });
  t.like(only('P = b -> c -> P\nassert a -> P \\ {b, c} :[divergence free]').counterexample, {
    kind: 'divergence',
    trace: ['a'],
    loop: ['b', 'c'],
  });
  t.like(only('assert a -> (b -> STOP |~| STOP) :[deterministic]').counterexample, {
    kind: 'nondeterminism',
    trace: ['a'],
    event: 'b',
  });
  t.like(only('assert a -> STOP :[has trace]: <a, b>').counterexample, {
    kind: 'missing-trace',
    trace: ['a'],
    event: 'b',
  });
  t.like(only('assert (a -> STOP) [] DIV :[has trace]: <a>').counterexample, {
    kind: 'divergence',
    trace: [],
  });
});

test('a counterexample is a shortest one', (t) => {
  const script =
    'P(k) = if k == 37 then STOP else a -> P((k + 1) % 100) [] b -> P(k * 2 % 100)\nassert P(1) :[deadlock free]';
  // 37 is 100101 in binary: five doublings and two increments.
  t.is(only(script).counterexample.trace.length, 7);
});

test('termination fails deadlock freedom, and the report gives the remedy', (t) => {
  const result = only('assert a -> SKIP :[deadlock free]');
  t.deepEqual(result.counterexample.trace, ['a', '✓']);
  t.regex(result.notes[0], /RUN/);
});

test('a bug in an infinite process is found, and no bug is inconclusive', (t) => {
  const counter = 'C(k) = n.k -> C(k + 1) [] k == 500 & a -> STOP\n';
  t.is(only(`${counter}assert C(0) :[deadlock free]`).counterexample.trace.length, 501);
  t.is(only(`${counter}assert C(0) ||| (b -> DIV) :[divergence free]`).verdict, 'fail');
  for (const claim of [
    'C(501) :[deadlock free]',
    'not C(501) :[deadlock free]',
    '(C(0) \\ {| n |}) [T= STOP',
  ]) {
    t.like(
      only(`${counter}assert ${claim}`, { maxStates: 300 }),
      { verdict: 'inconclusive', reason: 'the budget of 300 states ran out' },
      claim,
    );
  }
  t.regex(only(`${counter}assert C(501) :[deadlock free]`, { timeout: 0.05 }).reason, /time budget/);
});

test('a budget that just fits is enough', (t) => {
  const script = 'P(k) = a -> P((k + 1) % 10)\nassert P(0) :[deadlock free]';
  t.deepEqual(
    [9, 10].map((maxStates) => only(script, { maxStates }).verdict),
    ['inconclusive', 'pass'],
  );
});

test('a component that is infinite alone is checked in its context', (t) => {
  const script =
    'C(k) = a -> C(k + 1) [] k > 0 & b -> C(k - 1)\nL = a -> a -> b -> b -> L\nassert C(0) [| {a, b} |] L :[deadlock free]';
  t.like(only(script), { verdict: 'pass', states: 4 });
});

test('a pass that looks vacuous carries a warning', (t) => {
  const warned = (claim) => only(`assert ${claim}`).warnings?.[0].code === 'vacuous-pass';
  t.deepEqual(
    ['a -> STOP [T= STOP', 'DIV [FD= a -> STOP', 'DIV :[deadlock free [F]]', 'a -> STOP [T= a -> STOP'].map(
      warned,
    ),
    [true, true, true, false],
  );
});

test('networks under other operators have the states of their terms', (t) => {
  const cells = 'Cell = a -> b -> Cell\nCells = ||| i : {1..10} @ Cell\n';
  const sizes = {
    'c -> Cells': 1025,
    '(SKIP ||| SKIP) ; Cells': 1025,
    'Cells /\\ c -> DIV': 1025,
    'Cells [| {b} |> DIV': 1025,
  };
  for (const [process, states] of Object.entries(sizes)) {
    t.like(
      only(`${cells}assert ${process} :[deadlock free [F]]`, { reductions: false }),
      { verdict: 'pass', states },
      process,
    );
  }
});

/** Checks a claim about a long run, and is interrupted once the budget's figures meet a condition. */
function interrupted(assertion, isDue) {
  const { checker } = open(`channel a\nP(k) = k < 30000 & a -> P(k + 1)\nassert ${assertion}`);
  const ledger = new Ledger(new Budget({}, () => isDue({ ...ledger, ...ledger.statistics })));
  return checker.check({ ledger, reductions: true }, 0);
}

test('a failure that has been found outlasts its budget', (t) => {
  const found = ({ isRefuted }) => isRefuted;
  const result = interrupted('P(0) :[deadlock free]', found);
  t.is(result.verdict, 'fail');
  t.regex(result.notes.at(-1), /could not be finished: interrupted/);
  t.is(interrupted('not P(0) :[deadlock free]', found).verdict, 'pass');
  t.is(interrupted('P(0) :[deadlock free]', ({ depth }) => depth > 100).verdict, 'inconclusive');
});

test('a run that cannot be explained in time keeps its trace', (t) => {
  const result = interrupted('P(0) :[has trace [T]]: <a | _ <- <0..30000>>', ({ states }) => states > 30000);
  t.like(result, { verdict: 'fail', counterexample: { kind: 'missing-trace', steps: [] } });
  t.is(result.counterexample.trace.length, 30000);
});

test('a thread that is stopped after its verdict was known still gives that verdict', async (t) => {
  const stopped = (progress) => judgementOf(Promise.reject(new Stopped(interruption(), progress)));
  t.is((await stopped({ states: 5, refuted: true })).verdict, 'fail');
  t.like(await stopped({ states: 5, proved: true }), { verdict: 'pass', states: 5 });
  t.is((await stopped({ states: 5 })).verdict, 'inconclusive');
});
