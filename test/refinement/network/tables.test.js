import test from 'ava';
import { workDone } from '../../../dist/csp/base/interrupts.js';
import { check } from '../../support/scripts.js';
import { tuned } from '../../support/tuning.js';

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
