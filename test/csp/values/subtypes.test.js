import test from 'ava';
import fc from 'fast-check';
import { alternative } from '../../../dist/csp/values/completions.js';
import { Constructor, dot } from '../../../dist/csp/values/dots.js';
import { ExplicitSet } from '../../../dist/csp/values/sets.js';
import { forAll } from '../../support/processes.js';
import { tuned, tunings } from '../../support/tuning.js';

const DECLARED = [0, 1, 2];
const ROWS = DECLARED.flatMap((a) => DECLARED.flatMap((b) => DECLARED.map((c) => [a, b, c])));

test('a subtype completes the fields that it does not give', (t) => {
  forAll(t, 50, fc.array(fc.subarray(DECLARED), { maxLength: 3 }), tunings(['sets']), (given, tuning) =>
    tuned(tuning, () => {
      const head = new Constructor('K', false, () => [DECLARED, DECLARED, DECLARED].map(ExplicitSet.of));
      const set = alternative(head, () => given.map(ExplicitSet.of));
      const valueOf = (row) => row.reduce(dot, head.bare);
      const expected = ROWS.filter((row) => given.every((field, i) => field.includes(row[i])));
      const held = ROWS.filter((row) => set.has(valueOf(row)));
      const listed = set.members.map(({ fields }) => fields);
      return (
        JSON.stringify([set.size, held, listed]) === JSON.stringify([expected.length, expected, expected])
      );
    }),
  );
});
