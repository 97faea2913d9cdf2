import test from 'ava';
import { forAll } from '../../support/processes.js';
import { pathsMissedBy } from '../../support/tuning.js';
import { VALUE_PROPERTIES } from '../../support/value-properties.js';

const missedByEach = [];

for (const { name, runs, arbitrary, check, show } of VALUE_PROPERTIES) {
  test.serial(name, (t) => {
    const holds = (sample) => {
      try {
        check(sample);
      } catch (error) {
        throw new Error(`${error.message}\n${show(sample)}`, { cause: error });
      }
    };
    missedByEach.push(pathsMissedBy(['sets'], () => forAll(t, runs, arbitrary, holds)));
  });
}

test.serial('between them, the properties take every path of the sets', (t) => {
  t.deepEqual(
    missedByEach.reduce((a, b) => a.filter((path) => b.includes(path))),
    [],
  );
});
