import test from 'ava';
import { holds } from '../../support/processes.js';
import { hiddenLoops, layouts, successors } from '../../support/table-properties.js';
import { pathsMissedBy } from '../../support/tuning.js';

for (const [area, property] of Object.entries({ tables: successors, loops: hiddenLoops })) {
  test(property.name, (t) => {
    t.deepEqual(
      pathsMissedBy([area], () => holds(t, property)),
      [],
    );
  });
}

test(layouts.name, (t) => holds(t, layouts));
