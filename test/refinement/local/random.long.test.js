import test from 'ava';
import { LOCAL_PROPERTIES, outcomes } from '../../support/local-properties.js';
import { holds } from '../../support/processes.js';
import { IS_THOROUGH } from '../../support/samples.js';
import { pathsMissedBy } from '../../support/tuning.js';

const [networks, protocols] = LOCAL_PROPERTIES;

test.serial(networks.name, (t) =>
  t.deepEqual(
    pathsMissedBy(['local'], () => holds(t, networks)),
    [],
  ),
);

test.serial(protocols.name, (t) => {
  const missed = pathsMissedBy(['consistency'], () => holds(t, protocols));
  if (!IS_THOROUGH) return;
  t.deepEqual(missed, []);
  for (const outcome of ['local pass', 'fail']) t.true(outcomes.get(outcome) >= 3, outcome);
});
