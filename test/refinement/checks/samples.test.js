import test from 'ava';
import { check, errorsOf, model, open, resources, verdicts } from '../../support/scripts.js';

const SCRIPT = `include "lib/traces.csp"
channel up, down, idle
channel c : {0..2}
Counter(n) = up -> Counter(n + 1) [] n > 0 & down -> Counter(n - 1) [] idle -> Counter(n)
Clock = idle -> Clock
height(tr) = count(tr, {up}) - count(tr, {down})
`;
const sampling = (process, predicate, depth = 2, samples = 200) =>
  `${SCRIPT}assert ${process} :[satisfies]: (\\ tr @ ${predicate}) :[depth]: ${depth} :[samples]: ${samples}`;

test('a pass gives both figures', (t) => {
  t.like(check(sampling('Counter(0)', 'height(tr) >= 0'))[0], {
    verdict: 'pass',
    notes: ['This holds to depth 2 only: 8 traces tried, and 200 random traces of up to 20 events.'],
  });
});

test('samples have every length up to ten times the depth, and no more', (t) => {
  for (let length = 0; length <= 21; length++) {
    const [{ counterexample }] = check(sampling('Clock', `#tr != ${length}`));
    t.is(counterexample?.trace.length, length <= 20 ? length : undefined);
  }
  t.deepEqual(verdicts(sampling('Clock', '#tr < 3', 2, 0)), ['pass']);
  t.deepEqual(verdicts(sampling('Clock', 'null(tr)', 0)), ['pass']);
  t.deepEqual(verdicts(sampling('up -> up -> up -> SKIP', '#tr <= 3')), ['pass']);
  t.deepEqual(verdicts(sampling('not Clock', '#tr < 3')), ['pass']);
});

test('what is found is shrunk to a trace of the process', (t) => {
  const traceOf = (...claim) => check(sampling(...claim))[0].counterexample.trace.join(' ');
  t.is(traceOf('Counter(0)', 'height(tr) < 5'), 'up up up up up');
  t.is(traceOf('Counter(0) \\ {idle}', 'height(tr) < 5'), 'up up up up up');
  // Three downs alone break it too, but the process cannot do them.
  const text = traceOf('Counter(0)', 'count(tr, {down}) < 3');
  t.true(['up up up', 'up up down', 'up down up'].some((start) => text.startsWith(start)));
  t.deepEqual(text.split(' ').sort(), ['down', 'down', 'down', 'up', 'up', 'up']);
});

test('the samples do not depend on what was checked before', (t) => {
  const text = sampling('RUN({| c |})', 'count(tr, {c.0}) < 3 or count(tr, {c.2}) < 3');
  const [alone] = check(text);
  const [, second] = check(text.replace('assert', 'assert STOP [T= c.2 -> c.1 -> c.0 -> STOP\nassert'));
  t.deepEqual([second.counterexample.trace, second.notes], [alone.counterexample.trace, alone.notes]);
  t.regex(alone.notes[0], /holds to depth 2: 13 traces tried\. It failed on random trace \d+/);
});

test('a fault in a sample is an error, and one met in shrinking leaves the failure', (t) => {
  const [faulty] = check(sampling('Clock', '1 / (#tr - 7) < 2'));
  t.is(faulty.verdict, 'error');
  t.is(faulty.error.trace.length, 7);
  const [failed] = check(sampling('Clock', '1 / (#tr - 7) < 2 and #tr < 9'));
  t.is(failed.counterexample.trace.length, 9);
});

test('sampling keeps to the budget', (t) => {
  for (const limit of [{ timeout: 0.2 }, { maxStates: 100 }])
    t.deepEqual(verdicts(sampling('STOP', 'true', 2, 10 ** 15), limit), ['inconclusive']);
});

test('a bad number of samples is pointed out', (t) => {
  const claim = 'assert STOP :[satisfies]: null';
  const messages = {
    [`${claim} :[depth]: 1 :[samples]`]: /write it as :\[samples\]: 1000/,
    [`${claim} :[depth]: 1 :[samples]: true`]: /a number of samples/,
    [`${claim} :[depth]: 1 :[samples]: 1 :[samples]: 2`]: /given twice/,
    [`${claim} :[samples]: 1`]: /adding :\[depth\]/,
    'assert STOP :[deadlock free] :[samples]: 1': /not an option of this assertion/,
  };
  for (const [text, message] of Object.entries(messages)) {
    const [error] = errorsOf(text);
    t.regex(error.message, message);
    t.is(error.line, 1);
  }
  t.like(check(`${claim} :[samples]: -1 :[depth]: 1`)[0].error, {
    message: 'the number of samples cannot be negative',
    line: 1,
    column: 44,
  });
});

test("the proof's samples catch a flawed node that its depth misses", (t) => {
  const resultWith = (more) => {
    const set = { Subject: 'Flawed(StackedOut, 1, 2)', ...more };
    const { checker, assertions } = open(undefined, { file: model('lazy-caching/proof.csp'), set });
    const index = assertions.findIndex(({ assertion }) => assertion.includes('readsAfterCommits'));
    return checker.check(resources(), index);
  };
  t.is(resultWith({ SAMPLES: '0' }).verdict, 'pass');
  // Two writes must each be made, committed and delivered, in the wrong order, before a read.
  t.deepEqual(
    resultWith({}).counterexample.trace.map((event) => event.split('.')[0]),
    ['W', 'W', 'MW', 'CU', 'MW', 'CU', 'R'],
  );
});
