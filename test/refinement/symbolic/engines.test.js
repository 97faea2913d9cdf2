import test from 'ava';
import { ENGINE_PROPERTIES, outcomes } from '../../support/engine-properties.js';
import { forAll } from '../../support/processes.js';
import { pathsMissedBy } from '../../support/tuning.js';

const [{ name, runs, arbitrary, check, show }] = ENGINE_PROPERTIES;

test(name, (t) => {
  const explained = (sample) => {
    try {
      check(sample);
    } catch (error) {
      throw new Error(`${error.message}\n${show(sample)}`, { cause: error });
    }
  };
  t.deepEqual(pathsMissedBy(['symbolic'], () => forAll(t, runs, arbitrary, explained)), []);
  for (const kind of ['pass', 'error', 'trace', 'refusal', 'deadlock', 'divergence', 'nondeterminism'])
    t.true(outcomes.get(kind) >= 10, `${kind}: ${outcomes.get(kind)}`);
});
