import test from 'ava';
import { FLAWS, check, model, sizes } from '../support/scripts.js';

const run = (size, assertion, options) =>
  check(undefined, {
    file: model('lazy-caching/sc.csp'),
    set: sizes(size),
    assert: [assertion],
    ...options,
  })[0];

test('the protocol has the states and transitions that SPIN and Rumur count', (t) => {
  const counts = {
    '2 1 2 1 1': [1404, 6744],
    '2 1 2 2 2': [102312, 562240],
    '2 2 2 1 1': [83200, 534880],
    '4 1 2 1 1': [1150200, 10864800],
  };
  for (const [size, [states, transitions]] of Object.entries(counts)) {
    t.like(
      run(size, 'Protocol :[deadlock free [F]]', { reductions: false }),
      { verdict: 'pass', states, transitions },
      size,
    );
  }
});

test('the protocol needs one snapshot more than its in queue holds', (t) => {
  t.like(run('2 1 2 2 1', 'CommitLog(3, 1) [T= Committing(Protocol)', { reductions: false }), {
    verdict: 'pass',
    states: 49248,
  });
  t.is(run('2 1 2 2 1', 'CommitLog(2, 1) [T= Committing(Protocol)').verdict, 'fail');
});

test('each broken variant fails against the commit log', (t) => {
  for (const [flaw, size] of Object.entries(FLAWS))
    t.is(run(size, `Consistent [T= Committing(Broken(${flaw}))`).verdict, 'fail', flaw);
});
