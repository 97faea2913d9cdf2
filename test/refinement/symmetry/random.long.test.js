import test from 'ava';
import { holds } from '../../support/processes.js';
import { SYMMETRY_PROPERTIES } from '../../support/symmetry-properties.js';
import { pathsMissedBy } from '../../support/tuning.js';

const NEEDED = [
  [
    'a search among orbits',
    'a search among orbits, of a network that starts late',
    'a set dropped',
    'another guess at the fields',
    'a choice between targets',
    'a tie split by choice',
  ],
  ['a search among orbits'],
  ["one processor's proof standing for all"],
  ['a search among orbits, of a network that starts late', 'forced hidden steps left out'],
  ['forced hidden steps left out'],
];

SYMMETRY_PROPERTIES.forEach((property, i) =>
  test.serial(property.name, (t) => {
    const missed = pathsMissedBy(['symmetry', 'search'], () => holds(t, property));
    t.deepEqual(
      NEEDED[i].filter((name) => missed.some((path) => path.endsWith(`: ${name}`))),
      [],
    );
  }),
);
