import test from 'ava';
import { check, cspmc, errorsOf, verdicts } from '../../support/scripts.js';

test('not binds in an assertion as it does in any expression', (t) => {
  for (const p of [true, false]) {
    for (const q of [true, false]) {
      const values = {
        [p]: p,
        [`not ${p}`]: !p,
        [`not not ${p}`]: p,
        [`not ${p} or ${q}`]: !p || q,
        [`not ${p} and ${q}`]: !p && q,
        [`not (${p} or ${q})`]: !(p || q),
        [`not ${p} == ${q}`]: p !== q,
      };
      for (const [text, value] of Object.entries(values))
        t.deepEqual(verdicts(`assert ${text}`), [value ? 'pass' : 'fail'], text);
    }
  }
});

test('a condition may stand wherever an assertion may', (t) => {
  const text = `channel tock
    S = {1, 2, 3}
    assert card(S) == 3
    assert card(S) < 3
    assert card(S) > 2
    assert let n = 1 within member(n, S)
    Timed { assert empty(S) }
    assert not STOP :[deadlock free]`;
  t.deepEqual(verdicts(text), ['pass', 'fail', 'pass', 'pass', 'fail', 'pass']);
  t.deepEqual(verdicts(text, { assert: ['not empty(S)', 'assert empty(S)'] }), ['pass', 'fail']);
});

test('a condition with no value has no verdict, also under not', (t) => {
  t.like(check('assert not head(<>)')[0], { verdict: 'error', error: { line: 1 } });
  t.deepEqual(verdicts('assert not elem(-1, <0..>)', { timeout: 0.2 }), ['inconclusive']);
});

test('what is no Boolean is pointed out', (t) => {
  const messages = {
    P: /a process needs a claim, such as Spec \[T= Impl/,
    'not P': /a process needs a claim/,
    'c.1 -> P': /a process needs a claim/,
    'not c.1 -> P': /not c is a boolean/,
    '1 + 1': /an assertion with no claim must be a boolean/,
    'c.1 == c.1': /put each dotted value here in parentheses/,
    'true :[depth]: 1': /is an option/,
    not: /something is missing/,
  };
  for (const [text, message] of Object.entries(messages)) {
    const [error] = errorsOf(`channel c : {1}\nP = STOP\nassert ${text}`);
    t.regex(error.message, message);
    t.is(error.line, 3);
  }
});

test('a false condition is reported with a reason, and no run', (t) => {
  const input = 'assert 1 == 2';
  const { status, stdout } = cspmc(['check', '-'], { input });
  t.is(status, 1);
  t.regex(stdout, /^fail {2}1 == 2 {2}\(line 1: [\d.]+ s\)\n +The condition is false\.\n/);
  t.like(cspmc(['check', '-', '--format', 'json'], { input }).json.results, [
    { process: '', verdict: 'fail', reason: 'the condition is false', states: 0, counterexample: undefined },
  ]);
});
