/** Scripts of the size and shape that generators write. They need the deep stack of the real command. */
import test from 'ava';
import { cspmc } from '../../support/scripts.js';

const check = (input, ...flags) =>
  cspmc(['check', '-', '--format', 'json', ...flags], { input: `channel a\n${input}` }).json;

test('a chain of 10,000 prefixes', (t) => {
  t.is(
    check(`P = ${'a -> '.repeat(10_000)}STOP\nassert P :[deadlock free]`).results[0].counterexample.trace
      .length,
    10_000,
  );
});

test('5,000 equations', (t) => {
  const equations = Array.from({ length: 5000 }, (_, i) => `P${i} = a -> P${(i + 1) % 5000}\n`).join('');
  t.like(check(`${equations}assert P0 :[deadlock free]`, '--no-reductions').results[0], {
    verdict: 'pass',
    states: 5000,
  });
});

test('recursion 50,000 calls deep', (t) => {
  t.is(
    check('sum(n) = if n == 0 then 0 else n + sum(n - 1)\nprint sum(50000)').prints[0].value,
    '1250025000',
  );
});

test('an endless function ends with an error', (t) => {
  t.like(check('f(n) = 1 + f(n + 1)\nassert (f(0) > 0 & STOP) :[deadlock free]').results[0], {
    verdict: 'error',
    error: { code: 'endless-recursion' },
  });
});
