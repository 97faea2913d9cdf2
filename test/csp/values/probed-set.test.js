import test from 'ava';
import { check } from '../../support/scripts.js';

test('an invariant may ask about thousands of events, one by one', (t) => {
  const results = check(
    `channel c : {1..5000}
    P = c.1 -> c?x:{4999, 5000} -> STOP
    atMost(n) = \\ S @ card({e | e <- {| c |}, member(e, S)}) <= n
    assert P :[invariant]: atMost(2)
    assert P :[invariant]: atMost(1)`,
    { timeout: 20 },
  );
  t.deepEqual(
    results.map(({ verdict }) => verdict),
    ['pass', 'fail'],
  );
});
