import test from 'ava';
import { paths } from '../../../dist/csp/base/tuning.js';
import { SHARES } from '../../../dist/refinement/scheduler/weights.js';
import { allows } from '../../support/memory-oracles.js';
import { check, model, sizes } from '../../support/scripts.js';
import { tuned } from '../../support/tuning.js';

test('a failure among a few processors is a forbidden run of them all', (t) => {
  SHARES.smallGroups = { weight: 1000 };
  const found = paths.get('refuters: a failure among a few processors');
  const [{ verdict, counterexample }] = tuned({ 'scheduler: length of a turn': 300 }, () =>
    check(undefined, {
      file: model('lazy-caching/sc.csp'),
      set: sizes('4 1 2 1 1'),
      assert: ['Broken(IgnoresIn) :[sequentially consistent]: (R, W)'],
      timeout: 60,
    }),
  );
  t.deepEqual([verdict, found.taken, allows('SC', counterexample.trace)], ['fail', 1, false]);
});
