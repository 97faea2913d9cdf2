import test from 'ava';
import { EVERY_SIZE_PROPERTIES, outcomes } from '../../support/every-size-properties.js';
import { holds } from '../../support/processes.js';
import { pathsMissedBy } from '../../support/tuning.js';

const [refinements, ...memories] = EVERY_SIZE_PROPERTIES;

test.serial(refinements.name, (t) => {
  t.deepEqual(
    pathsMissedBy(['every size'], () => holds(t, refinements)),
    [],
  );
  const total = [...outcomes.values()].reduce((sum, count) => sum + count);
  t.log(Object.fromEntries(outcomes));
  for (const outcome of ['spare identities', 'views', 'fails above 3'])
    t.true(outcomes.get(outcome) >= total / 40, outcome);
});

for (const property of memories)
  test.serial(property.name, (t) => {
    outcomes.clear();
    holds(t, property);
    t.log(Object.fromEntries(outcomes));
    t.true(outcomes.has('spare identities') || outcomes.has('views'));
  });
