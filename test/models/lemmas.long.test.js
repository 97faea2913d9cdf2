import test from 'ava';
import { model, open, resources } from '../support/scripts.js';

/** For each section of the proof, a part that is broken in the way that its lemma guards against. */
const SABOTAGE = {
  '§6 (1)': { Subject: 'Flawed(StackedIn, 2, 1)' },
  '§6 (2)': { Subject: 'Flawed(StackedOut, 1, 2)' },
  '§6 (3)': { Subject: 'Flawed(IgnoresOut, 1, 1)' },
  '§6 (4)': { Subject: 'Flawed(IgnoresIn, 1, 1)' },
  '§6 (5)': { Subject: 'Flawed(StaleCache, 1, 1)' },
  '§6.2 (9)': { Subject: 'Flawed(StackedOut, 1, 2)' },
  '§6.2 (10)': { Subject: 'Flawed(StackedIn, 2, 1)' },
  '§6.1': { Subject: 'Flawed(IgnoresIn, 1, 1)' },
  '§6.3 (15)': { Store: 'Forgetful' },
  '§7 (21)': { Store: 'Forgetful' },
  '§7:': { Store: 'Forgetful' },
  '§8': { Subject: 'Flawed(StaleCache, 1, 1)' },
  // These three hold of any trace, so it is the reordering that must be broken.
  '§6.2 (6)': { reordered: '\\ i, tr @ conceal(tr, {| CI |})' },
  '§6.2 (7)': { reordered: '\\ i, tr @ drop(1, tr) ^ take(1, tr)' },
  '§6.2 (8)': { reordered: '\\ i, tr @ drop(1, tr) ^ take(1, tr)' },
};

for (const [section, set] of Object.entries(SABOTAGE)) {
  test(`the claims of ${section} fail with ${Object.values(set)}`, (t) => {
    const { checker, assertions } = open(undefined, { file: model('lazy-caching/proof.csp'), set });
    const verdicts = assertions.flatMap(({ label }, index) =>
      label.startsWith(section) ? checker.check(resources(), index).verdict : [],
    );
    t.deepEqual(new Set(verdicts), new Set(['fail']));
  });
}
