import { readFileSync } from 'node:fs';
import test from 'ava';
import { check, model } from '../support/scripts.js';

const file = model('lazy-caching/every-size.csp');

/** Each flaw, with the test that its own runs must fail. A broken tie alone would not show that the tests see it. */
const CAUGHT_BY = {
  IgnoresOut: 'WriteTest',
  IgnoresIn: 'ReadTest',
  SameAddress: 'WriteTest',
  StackedOut: 'WriteTest',
  StackedIn: 'ReadTest',
  DirectFill: 'ReadTest',
  StaleCache: 'ReadTest',
};

/** The specifications of the assertions that fail, by name. */
function broken(options) {
  return check(undefined, { file, ...options })
    .filter(({ verdict }) => verdict === 'fail')
    .map(({ assertion }) => assertion.match(/\w+/)[0]);
}

for (const [flaw, name] of Object.entries(CAUGHT_BY)) {
  test(`the ${flaw} node is no chain of cells, and fails ${name}`, (t) => {
    const names = broken({ set: { Subject: `Flawed(${flaw}, IN, OUT)` } });
    t.true(names.includes('AbstractNode'));
    t.true(names.includes(name));
  });
}

test('a flaw edited into the bundled node breaks the proof', (t) => {
  const node = model('lazy-caching/parts/node.inc');
  const edited = readFileSync(node, 'utf8').replace(' and not awaitsOwn(i, inq)', '');
  t.true(broken({ texts: { [node]: edited } }).includes('ReadTest'));
});
