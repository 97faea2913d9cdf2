import { readFileSync } from 'node:fs';
import test from 'ava';
import { check, model } from '../support/scripts.js';

const verdictsOf = (name, options) =>
  check(undefined, { file: model(name), ...options }).map(({ verdict }) => verdict);

test('with a queue of one, the write-through cache is still right and the stale fill does not show', (t) => {
  const results = check(undefined, { file: model('lamport/write-through.csp'), set: { QLEN: '1' } });
  t.deepEqual(
    results
      .filter(({ verdict }) => verdict !== 'pass')
      .map(({ assertion }) => assertion.includes('StaleFill')),
    [true, true],
  );
});

test('the complete cache and the lazy cache have the sizes that an independent enumeration found', (t) => {
  // There, an update shows only whether it is the node's own.
  const node = model('lazy-caching/parts/node.inc');
  const texts = { [node]: readFileSync(node, 'utf8').replace('inq ^ <(j, a, d)>', 'inq ^ <(0, a, d)>') };
  const assert = ['Complete :[deadlock free [F]]', 'Protocol :[deadlock free [F]]'];
  const results = check(undefined, {
    file: model('lazy-caching/complete-cache.csp'),
    texts,
    assert,
    reductions: false,
  });
  t.deepEqual(
    results.map(({ states }) => states),
    [1674, 9576],
  );
});

test('the window checker allows only sequentially consistent executions, whatever moves are made', (t) => {
  const assert = [
    'Checker :[sequentially consistent]: (R, W)',
    'Checker \\ Moves :[has trace [T]]: <W.1.0.1, R.2.0.0, R.2.0.1>',
  ];
  t.deepEqual(verdictsOf('checkers/window.csp', { set: { STORES: '2' }, assert }), ['pass', 'pass']);
});
