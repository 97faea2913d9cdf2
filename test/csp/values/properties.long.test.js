import test from 'ava';
import { holds } from '../../support/processes.js';
import { pathsMissedBy } from '../../support/tuning.js';
import { VALUE_PROPERTIES } from '../../support/value-properties.js';

const missedByEach = [];

for (const property of VALUE_PROPERTIES) {
  test.serial(property.name, (t) => {
    missedByEach.push(pathsMissedBy(['sets'], () => holds(t, property)));
  });
}

test.serial('between them, the properties take every path of the sets', (t) => {
  t.deepEqual(
    missedByEach.reduce((a, b) => a.filter((path) => b.includes(path))),
    [],
  );
});
