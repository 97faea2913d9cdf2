import test from 'ava';
import { check, cspmc, model, sizes } from '../../support/scripts.js';

const symbolic = (text, options) => check(text, { engine: 'symbolic', ...options });
const tour = (name, set, assert, options) =>
  check(undefined, { file: model(`tour/${name}.csp`), set, assert, ...options });

const COUNTER = `
channel up, down, bang
channel tick : {0..29}
Count(n) = up -> Count(n + 1) [] n > 0 & down -> Count(n - 1)
Clocks = ||| i : {0..29} @ RUN({tick.i})
`;

test('counts are exact beyond what a number holds', (t) => {
  // One cycler holds the token in one of three ways, and each other's task is running or not.
  const [result] = tour('scheduler', { N: '70' }, ['Scheduler :[deadlock free]'], { engine: 'symbolic' });
  t.like(result, { verdict: 'pass', engine: 'symbolic', exactStates: String(3n * 70n * 2n ** 69n) });
  const [huge] = symbolic(
    'channel c : {0..699}.{0..2}\nassert ||| i : {0..699} @ (let P = c.i.0 -> c.i.1 -> c.i.2 -> P within P) :[deadlock free]',
  );
  t.like(huge, { verdict: 'pass', states: Number.MAX_VALUE, exactStates: String(3n ** 700n) });
});

test('lazy caching has the counts that SPIN gives it', (t) => {
  const options = {
    file: model('lazy-caching/protocol.csp'),
    set: sizes('4 1 2 1 1'),
    assert: ['Protocol :[deadlock free]'],
  };
  t.like(symbolic(undefined, options)[0], { states: 1_150_200, exactStates: undefined });
});

test('a component may be infinite, alone or in the whole', (t) => {
  const results = symbolic(`${COUNTER}
    Limit(n) = n < 5 & up -> Limit(n + 1) [] down -> Limit(n - 1)
    Fuse(n) = if n == 40 then bang -> STOP else tick.0 -> Fuse(n + 1)
    assert (Count(0) [| {up, down} |] Limit(0)) :[deadlock free]
    assert RUN(diff(Events, {bang})) [T= Fuse(0) ||| Count(0)
    assert RUN(diff(Events, {bang})) [T= Count(0) ||| Fuse(0)
    assert (Count(0) ||| Clocks) \\ {tick.3} :[divergence free]`);
  t.deepEqual(
    results.map(({ verdict, engine }) => `${verdict} ${engine}`),
    ['pass', 'fail', 'fail', 'fail'].map((verdict) => `${verdict} symbolic`),
  );
  t.is(results[0].states, 6);
  t.is(results[1].counterexample.trace.length, 41);
});

test('a fault is an error with a trace, if it can be reached', (t) => {
  const results = symbolic(`${COUNTER}
    Bad(n) = up -> (if 6 / (2 - n) > 0 then Bad(n + 1) else STOP)
    assert Bad(0) ||| Clocks :[deadlock free]
    assert (Bad(0) [| {up} |] up -> STOP) ||| Clocks :[deadlock free]`);
  t.like(results[0], { verdict: 'error', error: { trace: ['up', 'up', 'up'] } });
  t.is(results[1].verdict, 'pass');
});

test('each budget ends a search that cannot finish', (t) => {
  const text = `${COUNTER}assert Count(0) ||| Clocks :[deadlock free]`;
  t.like(symbolic(text, { maxStates: 50 })[0], {
    verdict: 'inconclusive',
    reason: 'the budget of 50 states ran out',
  });
  t.like(symbolic(text, { timeout: 0.2 })[0], {
    verdict: 'inconclusive',
    reason: 'the time budget of 0.2 s ran out',
  });
  const args = [
    '--set',
    'N=14',
    '--only',
    'divergence',
    '--engine',
    'symbolic',
    '--max-memory',
    '200M',
    '--timeout',
    '60',
  ];
  t.regex(cspmc(['check', model('tour/queens.csp'), ...args]).stdout, /memory budget of 200 MB ran out/);
});

test('where diagrams cannot serve, a note says why', (t) => {
  const results = symbolic(`${COUNTER}
    external prioritise
    assert prioritise(Clocks, <{}, {tick.0}>) :[deadlock free]
    assert bang -> Clocks :[deadlock free]
    assert Clocks |= LTL: "G F true"`);
  for (const { verdict, engine, notes } of results) {
    t.deepEqual([verdict, engine], ['pass', 'explicit']);
    t.regex(notes.join(), /in place of the symbolic one, since /);
  }
});

test('by default a small search is explicit, and a large one has one result on any number of workers', (t) => {
  t.is(tour('philosophers', { N: '4' }, ['Table :[deadlock free]'])[0].engine, 'explicit');
  const args = [
    'check',
    model('tour/philosophers.csp'),
    '--set',
    'N=40',
    '--assert',
    'Table :[deadlock free]',
    '--timeout',
    '60',
  ];
  const [one, two] = ['1', '2'].map(
    (workers) => cspmc([...args, '--workers', workers, '--format', 'json']).json.results[0],
  );
  t.deepEqual({ ...one, seconds: 0 }, { ...two, seconds: 0 });
  t.like(one, { verdict: 'fail', engine: 'symbolic' });
  // Each philosopher sits, and takes one fork.
  t.is(one.counterexample.trace.length, 80);
});

test('a budget of states that the reductions keep to is enough by default', (t) => {
  // Each ring is bisimilar to one state. Unreduced, there are 4 ** 40.
  const text = `channel tick : {0..39}
    Ring(i, n) = tick.i -> Ring(i, (n + 1) % 4)
    assert ||| i : {0..39} @ Ring(i, 0) :[deadlock free]`;
  t.like(check(text, { maxStates: 400_000 })[0], { verdict: 'pass', engine: 'explicit', states: 1 });
});

test('rows that cost ever more are not written ahead', (t) => {
  const text = `channel out : {0, 1}
    channel idle
    fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2)
    Parities(n) = out.(fib(n) % 2) -> Parities(n + 1)
    assert Parities(0) [| {| out |} |] out?_ -> out?_ -> RUN({idle}) :[deadlock free [F]]`;
  t.like(symbolic(text, { timeout: 20 })[0], { verdict: 'pass', engine: 'symbolic', states: 3 });
});
