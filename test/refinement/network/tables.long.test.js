import test from 'ava';
import { holds } from '../../support/processes.js';
import { layouts, successors } from '../../support/table-properties.js';
import { pathsMissedBy } from '../../support/tuning.js';

test(successors.name, (t) => {
  t.deepEqual(
    pathsMissedBy(['tables'], () => holds(t, successors)),
    [],
  );
});

test(layouts.name, (t) => holds(t, layouts));
