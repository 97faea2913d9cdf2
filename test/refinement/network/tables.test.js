import test from 'ava';
import { workDone } from '../../../dist/csp/base/interrupts.js';
import { check } from '../../support/scripts.js';
import { TWINS } from '../../support/table-properties.js';
import { pathsMissedBy, tuned } from '../../support/tuning.js';

test('rows that are written ahead of a narrow search cost in proportion to it, though it takes none of them', (t) => {
  const script = `channel put : {0, 1}
channel a, b
Hash(h) = put?x -> Hash((3 * h + x + 1) % 1000000007)
Driver(n) = n < 3000 & put.(n % 2) -> Driver(n + 1)
Wide(n) = put?_ -> Wide(n + 1) [] b -> Later(n)
Later(n) = b -> Endless(n)
Endless(n) = STOP |~| Endless(n + 1)
assert Hash(0) [T= Driver(0)
assert Wide(0) [T= Driver(0)
assert CHAOS(Events) [T= Hash(0) [| {| put |} |] Driver(0)
assert CHAOS(Events) [T= Wide(0) [| Events |] Driver(0)`;
  const [plain, ahead] = [Infinity, 1000].map((depth) => {
    const before = workDone();
    const results = tuned({ 'search: depth at which a narrow search writes rows ahead': depth }, () =>
      check(script, { reductions: false, maxStates: 20_000 }),
    );
    for (const result of results) t.like(result, { verdict: 'pass', states: 3001 });
    return workDone() - before;
  });
  t.true(ahead < 3 * plain, `${ahead} for ${plain}`);
});

test('a loop in the last ply is found, though the sieve has been given up', (t) => {
  const script = `${TWINS}channel a
Count(n) = if n == 60 then DIV else a -> Count(n + 1)
assert Count(0) ||| Twins ||| Twins :[divergence free]`;
  const tuning = {
    'search: states before the first look for loops': 2,
    'search: states before hidden steps are sieved': 20,
    'search: states before a sieve may be given up': 1,
  };
  const missed = pathsMissedBy(['loops'], () => {
    const [{ counterexample }] = tuned(tuning, () => check(script, { reductions: false }));
    t.deepEqual(counterexample?.trace, Array(60).fill('a'));
  });
  t.deepEqual(missed, []);
});
