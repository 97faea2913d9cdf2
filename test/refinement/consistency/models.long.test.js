import test from 'ava';
import { allows } from '../../support/memory-oracles.js';
import { MEMORY_PROPERTIES, outcomes } from '../../support/memory-properties.js';
import { holds } from '../../support/processes.js';
import { IS_THOROUGH } from '../../support/samples.js';
import { check, errorsOf } from '../../support/scripts.js';

const [property] = MEMORY_PROPERTIES;

test(property.name, (t) => {
  holds(t, property);
  if (!IS_THOROUGH) return;
  for (const subject of ['linearizable', 'SC', 'TSO', 'PSO', 'coherence', 'plain'])
    t.true(
      outcomes.has(`${subject} fail`) && (subject === 'linearizable' || outcomes.has(`${subject} pass`)),
      subject,
    );
});

const CHANNELS = `
channel R, W, got, give : {1, 2}.{1, 2}.{0, 1}
channel ask, done : {1, 2}.{1, 2}
channel X : {1, 2}.{1, 2}.{0, 1}.{0, 1}
channel F : {1, 2}
`;
const PAIRS = '((ask, got), (give, done))';
const single = (trace, claim) =>
  check(`${CHANNELS}assert ${trace.split(' ').join(' -> ')} -> STOP ${claim}`)[0];

test('the classic executions part the models', (t) => {
  const strongest = {
    'W.1.1.1 R.2.1.0 R.2.1.1': 'SC',
    'W.1.1.1 W.2.2.1 R.1.2.0 R.2.1.0': 'TSO',
    'W.1.1.1 W.1.2.1 R.2.2.1 R.2.1.0': 'PSO',
    'W.1.1.1 X.1.2.0.1 R.2.2.1 R.2.1.0': 'PSO',
    'W.1.1.1 W.2.2.1 F.1 F.2 R.1.2.0 R.2.1.0': 'coherence',
    'X.1.1.0.1 X.2.2.0.1 R.1.2.0 R.2.1.0': 'coherence',
    'X.1.1.0.1 X.2.1.0.1': 'none',
  };
  const models = ['SC', 'TSO', 'PSO', 'coherence'];
  for (const [trace, first] of Object.entries(strongest)) {
    const results = models.map((model) =>
      single(trace, `:[consistent [${model}]]: (R, W) :[atomic]: X :[fence]: F`),
    );
    const failures = first === 'none' ? 4 : models.indexOf(first);
    t.deepEqual(
      results.map(({ verdict }) => verdict),
      models.map((_, i) => (i < failures ? 'fail' : 'pass')),
      trace,
    );
    if (failures % 4 > 0) t.true(results[0].notes.at(-1).endsWith(`try :[consistent [${first}]].`), trace);
  }
});

test('program order is that of the requests, and time counts only for linearizability', (t) => {
  const verdicts = (trace) =>
    ['linearizable', 'sequentially consistent'].map(
      (claim) => single(trace, `:[${claim}]: ${PAIRS}`).verdict,
    );
  t.deepEqual(verdicts('give.1.1.1 ask.2.1 got.2.1.1'), ['pass', 'pass']);
  t.deepEqual(verdicts('give.1.1.1 done.1.1 ask.2.1 got.2.1.0'), ['fail', 'pass']);
  t.deepEqual(verdicts('ask.2.2 ask.2.1 got.2.1.0 give.1.1.1 done.1.1 give.1.2.1 done.1.2 got.2.2.1'), [
    'pass',
    'fail',
  ]);
});

test('a reply with no request is an error that shows the request', (t) => {
  for (const claim of ['linearizable', 'sequentially consistent', 'consistent [coherence]']) {
    const { error } = single('ask.1.1 got.1.2.0', `:[${claim}]: ${PAIRS}`);
    t.like(error, { code: 'reply-without-request', line: 6, trace: ['ask.1.1', 'got.1.2.0'] });
    t.regex(error.message, /ask\.1\.2 must come first/);
  }
});

test('a channel of the wrong shape is shown the right one', (t) => {
  const mistakes = {
    ':[linearizable]: ((got, ask), W)':
      /got, as a read request, must carry a processor and an address, as in channel got : Processor.Address,/,
    ':[linearizable]: (R, (give, F))': /F, as a write reply, must carry/,
    ':[consistent [TSO]]: (R, W) :[fence]: ask': /ask must carry a processor, as in channel ask : Processor,/,
    ':[consistent [SC]]: (R, W) :[atomic]: got': /channel got : Processor.Address.Value.Value/,
    ':[consistent [SC]]: (R, W, X)': /:\[atomic\]: X/,
    ':[consistent]: (R, W)': /name the model/,
  };
  for (const [claim, message] of Object.entries(mistakes))
    t.regex(errorsOf(`${CHANNELS}assert STOP ${claim}`)[0].message, message);
});

test('a write that overtakes an open one fails once that is answered', (t) => {
  const overtaking = 'give.1.1.1 give.1.2.1 done.1.2 ask.2.2 got.2.2.1 ask.2.1 got.2.1.0';
  // So many other operations put the end out of the reach of the test of short executions.
  const verdictOn = (trace) =>
    check(`${CHANNELS}P = ask?p?a -> got.p.a.0 -> P [] give?p?a!0 -> done.p.a -> P [] X?p?a!0!0 -> P
      [] ${trace.split(' ').join(' -> ')} -> STOP
      assert P :[sequentially consistent]: ${PAIRS} :[atomic]: X`)[0].verdict;
  t.is(verdictOn(overtaking), 'pass');
  t.is(verdictOn(`${overtaking} done.1.1`), 'fail');
});

test('a pipeline that lets an operation overtake one at another address fails', (t) => {
  const script = `${CHANNELS}channel load, store : {1, 2}.{1, 2}.{0, 1}
Cell(a, v) = load?_!a!v -> Cell(a, v) [] store?_!a?w -> Cell(a, w)
Port(p, q) = #q < 2 & (ask.p?a -> Port(p, q ^ <(a, -1)>) [] give.p?a?v -> Port(p, q ^ <(a, v)>))
  [] #q > 0 & Serve(p, head(q), tail(q))
  [] card({a | (a, _) <- set(q)}) == 2 & Serve(p, head(tail(q)), <head(q)>)
Serve(p, (a, v), q) = if v < 0 then load.p.a?w -> got.p.a.w -> Port(p, q) else store.p.a.v -> done.p.a -> Port(p, q)
System = (Port(1, <>) ||| Port(2, <>)) [| {| load, store |} |] (Cell(1, 0) ||| Cell(2, 0))
assert System :[sequentially consistent]: ${PAIRS}`;
  const [{ verdict, counterexample, notes }] = check(script);
  t.is(verdict, 'fail');
  t.false(allows('SC', counterexample.trace));
  // The shortest has four operations, each of two events.
  t.true(
    counterexample.trace.length === 8 || notes.includes('This counterexample may not be a shortest one.'),
  );
});

test('the threads of a linearizable object may finish', (t) => {
  const results = check(`include "lib/linearizability.csp"
    channel call, return, apply : {0, 1}.{0, 1}
    Echo = apply?x!x -> Echo
    assert Linearized(Echo, {0, 1}, call, apply, return) [T= call.0.1 -> return.0.1 -> SKIP
    assert Linearized(Echo, {0, 1}, call, apply, return) [T= call.0.1 -> return.0.0 -> SKIP`);
  t.deepEqual(
    results.map(({ verdict }) => verdict),
    ['pass', 'fail'],
  );
});
