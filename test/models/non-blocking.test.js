import test from 'ava';
import { check, model } from '../support/scripts.js';

const REDUCED = ':[symmetry reduce]: Cpu';
const results = (set, assert, options) =>
  check(undefined, { file: model('directory/non-blocking.csp'), set, assert, ...options });
const countsOf = ({ states, transitions }) => [states, transitions];

// Rumur gives these for scripts/bench/non-blocking.m, with its symmetry reduction off and exhaustive.
test('the non-blocking directory has the states and the orbits that Rumur counts', (t) => {
  const assertion = 'Protocol :[deadlock free [F]]';
  const [plain] = results({ N: '2' }, [assertion], { engine: 'explicit', reductions: false });
  t.deepEqual(countsOf(plain), [972, 2738]);
  const [reduced] = results({ N: '3' }, [`${assertion} ${REDUCED}`], { engine: 'explicit' });
  t.deepEqual(countsOf(reduced), [4924, 19470]);
  t.like(reduced, { verdict: 'pass', warnings: undefined, symmetry: [{ name: 'Cpu', size: 3 }] });
});

for (const [variant, claim] of [
  ['Hasty', ':[invariant]: singleWriter'],
  ['Trusting', ':[sequentially consistent]: (R, W)'],
  ['Overtaking', ':[deadlock free]'],
]) {
  test(`with two caches, ${claim} holds of Right and fails of ${variant}, reduced or not`, (t) => {
    for (const option of ['', REDUCED]) {
      const assert = ['Right', variant].map((each) => `System(${each}) ${claim} ${option}`);
      const [right, broken] = results({ N: '2' }, assert);
      t.like(right, { verdict: 'pass', warnings: undefined });
      t.like(broken, { verdict: 'fail', warnings: undefined });
    }
  });
}

test('a write-back can cross a forwarded request, and an upgrade can lose its copy', (t) => {
  const traces = [
    `request.1.1.GetM, grant.1.1.GetM.0.0, fill.1.1.0.0, W.1.1.1, request.1.1.PutM.1, request.1.2.GetS,
     forward.1.2.GetS.1, release.1.1.PutM.1, supply.1.1.GetS.2.1, retire.1.1, fill.1.2.1.0, R.2.1.1`,
    `request.1.1.GetS, grant.1.1.GetS.0.0, fill.1.1.0.0, request.1.1.GetM, request.1.2.GetM, grant.1.2.GetM.0.1,
     invalidate.1.2.1, forward.1.1.GetM.2, acknowledge.1.1.2, fill.1.2.0.1, collect.1.2, W.2.1.1,
     supply.1.2.GetM.1.1, fill.1.1.1.0, R.1.1.1`,
  ];
  const assert = traces.map((trace) => `Protocol :[has trace [T]]: <${trace}>`);
  t.deepEqual(
    results({ N: '2' }, assert).map(({ verdict }) => verdict),
    ['pass', 'pass'],
  );
});
