import test from 'ava';
import { paths } from '../../../dist/csp/base/tuning.js';
import { holds } from '../../support/processes.js';
import { SCHEDULER_PROPERTIES } from '../../support/scheduler-properties.js';

const PATHS = [
  [
    'scheduler: a step cut off and tried again',
    'scheduler: a later method answers first',
    'scheduler: a violation on a random run',
    'search: a monitor that may refuse what it allows',
  ],
  ['local: a component bounded beside its neighbours'],
  ['refuters: a failure on a random run'],
];

SCHEDULER_PROPERTIES.forEach((property, i) =>
  test.serial(property.name, (t) => {
    const before = PATHS[i].map((name) => paths.get(name).taken);
    holds(t, property);
    t.deepEqual(
      PATHS[i].filter((name, at) => paths.get(name).taken === before[at]),
      [],
    );
  }),
);
