import test from 'ava';
import { ENGINE_PROPERTIES, outcomes } from '../../support/engine-properties.js';
import { holds } from '../../support/processes.js';
import { IS_THOROUGH } from '../../support/samples.js';
import { pathsMissedBy } from '../../support/tuning.js';

const [property] = ENGINE_PROPERTIES;

test(property.name, (t) => {
  const missed = pathsMissedBy(['symbolic'], () => holds(t, property));
  if (IS_THOROUGH) t.deepEqual(missed, []);
  for (const kind of ['pass', 'error', 'trace', 'refusal', 'deadlock', 'divergence', 'nondeterminism'])
    t.true(outcomes.get(kind) >= (IS_THOROUGH ? 10 : 1), `${kind}: ${outcomes.get(kind)}`);
});
