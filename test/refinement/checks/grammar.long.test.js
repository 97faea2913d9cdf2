import test from 'ava';
import { PROCESS_PROPERTIES, outcomes } from '../../support/process-properties.js';
import { holds } from '../../support/processes.js';
import { IS_THOROUGH } from '../../support/samples.js';
import { pathsMissedBy } from '../../support/tuning.js';

const missed = [];

for (const property of PROCESS_PROPERTIES)
  test.serial(property.name, (t) => void missed.push(pathsMissedBy(['search'], () => holds(t, property))));

test.serial('the random scripts reach every kind of outcome, and in a thorough run every path', (t) => {
  if (IS_THOROUGH)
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
  for (const kind of kinds)
    t.true(outcomes.get(kind) >= (IS_THOROUGH ? 20 : 3), `${kind}: ${outcomes.get(kind)}`);
});
