import test from 'ava';
import { ENGINE_PROPERTIES, outcomes } from '../../support/engine-properties.js';
import { holds } from '../../support/processes.js';
import { countOf } from '../../support/samples.js';
import { pathsMissedBy } from '../../support/tuning.js';

const [property] = ENGINE_PROPERTIES;

test(property.name, (t) => {
  t.deepEqual(
    pathsMissedBy(['symbolic'], () => holds(t, property)),
    [],
  );
  for (const kind of ['pass', 'error', 'trace', 'refusal', 'deadlock', 'divergence', 'nondeterminism'])
    t.true(outcomes.get(kind) >= countOf([5, 10]), `${kind}: ${outcomes.get(kind)}`);
});
