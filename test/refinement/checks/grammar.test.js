import test from 'ava';
import { PROCESS_PROPERTIES, outcomes } from '../../support/process-properties.js';
import { forAll } from '../../support/processes.js';
import { pathsMissedBy } from '../../support/tuning.js';

const missed = [];

for (const { name, runs, arbitrary, check, show } of PROCESS_PROPERTIES) {
  test.serial(name, (t) => {
    const explained = (sample) => {
      try {
        check(sample);
      } catch (error) {
        throw new Error(`${error.message}\n${show(sample)}`, { cause: error });
      }
    };
    missed.push(pathsMissedBy(['search'], () => forAll(t, runs, arbitrary, explained)));
  });
}

test.serial('the random scripts reach every path, and every kind of outcome', (t) => {
  t.deepEqual(
    missed.reduce((all, some) => all.filter((path) => some.includes(path))),
    [],
  );
  const kinds = [
    'pass',
    'error',
    'trace',
    'refusal',
    'deadlock',
    'divergence',
    'nondeterminism',
    'lasso',
    'depth 12',
  ];
  for (const kind of kinds) t.true(outcomes.get(kind) >= 20, `${kind}: ${outcomes.get(kind)}`);
});
