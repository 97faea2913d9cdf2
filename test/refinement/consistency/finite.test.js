import test from 'ava';
import { FINITE_PROPERTIES } from '../../support/finite-properties.js';
import { holds } from '../../support/processes.js';
import { pathsMissedBy } from '../../support/tuning.js';

for (const property of FINITE_PROPERTIES) {
  test(property.name, (t) =>
    t.deepEqual(
      pathsMissedBy(['exhaustion'], () => holds(t, property)),
      [],
    ),
  );
}
