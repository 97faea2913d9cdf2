import test from 'ava';
import fc from 'fast-check';
import { readRecording } from '../../../dist/csp/simulation/recording.js';
import { simulate } from '../../../dist/csp/simulation/simulation.js';
import { CHANNELS, terms, text } from '../../support/processes.js';
import { check, open, resources } from '../../support/scripts.js';

/** With `forgetful`, each request goes to a new checker. */
function start(script, process, forgetful = false) {
  const { checker } = open(script);
  return simulate(process, async (request) => {
    const { value, error } = (forgetful ? open(script).checker : checker).simulate(
      resources(),
      process,
      request,
    );
    if (error) throw new Error(error.message);
    return value;
  });
}

const offered = ({ choices }) => choices.map(({ event, hidden }) => (hidden ? `(${event})` : event));
const refusal = (simulation, event) =>
  simulation.step(event).then(
    () => 'taken',
    ({ message }) => message,
  );

const SHOP = `
channel coin, tea, coffee, brew, kick
channel n : Int
Machine = coin -> brew -> (tea -> Machine |~| coffee -> Machine)
Customer = coin -> tea -> Customer
Shop = (Machine [| {coin, tea, kick} |] Customer) \\ {brew}
Count(k) = n.k -> Count(k + 1)`;

test('steps are taken by name or number, undone and redone, wherever the evaluator is', async (t) => {
  const simulation = await start(SHOP, 'Shop', true);
  const positions = [];
  simulation.snapshots.subscribe(({ position }) => positions.push(position));
  t.deepEqual(offered(await simulation.step('coin')), ['(brew)']);
  t.deepEqual(offered(await simulation.step(0)), ['(τ)', '(τ)']);
  await simulation.step(1);
  t.like(await simulation.step('coffee'), { status: 'deadlocked', trace: ['coin', 'coffee'] });
  t.like(await simulation.undo(3), {
    trace: ['coin'],
    states: [{ component: 0 }, { state: 'tea -> Customer' }],
  });
  t.deepEqual((await simulation.redo(9)).components, ['Machine', 'Customer']);
  t.deepEqual(positions, [0, 1, 2, 3, 4, 1, 4]);
});

test('with hidden steps skipped, an earlier hidden choice is made again to suit a later event', async (t) => {
  const simulation = await start('channel a, b, c\nP = a -> b -> STOP |~| a -> c -> SKIP', 'P');
  t.deepEqual(offered(await simulation.skipHidden(true)), ['a']);
  await simulation.step('a');
  await simulation.step('c');
  t.like(await simulation.step('tick'), { status: 'terminated', trace: ['a', 'c', '✓'] });
  t.like(await simulation.undo(3), { position: 0 });
});

test('a refused event names the component that refuses it', async (t) => {
  const shop = await start(SHOP, 'Shop');
  await shop.step('coin');
  t.regex(
    await refusal(shop, 'tea'),
    /^tea is not offered: Machine refuses it .*Ready for it: Customer. It is offered after 2 hidden steps$/,
  );
  t.regex(await refusal(shop, 'kick'), /Machine refuses it .* every later state; Customer refuses it/);
  const script =
    'channel a, b, c : {0..9}\nP(i) = a.i -> b.i -> P(i)\nAll = (||| i : {0..9} @ P(i)) [[b <- c]]';
  const all = await start(script, 'All');
  t.is(await refusal(all, 'c.7'), 'c.7 is not offered: P(7) refuses b.7 in the state P(7)');
  t.regex(await refusal(all, 'b.7'), /renamed away/);
  t.regex(await refusal(all, 'a'), /^a could be a.0, a.1/);
  t.is(await refusal(all, 'a.(1 + 1)'), 'taken');
});

test('an infinite process can be walked, and a fault can be backed out of', async (t) => {
  t.is((await (await start(SHOP, 'Count(0)')).random(500, 1)).trace.at(-1), 'n.499');
  const simulation = await start('channel c : {0..1}\nP(k) = c.k -> P(k + 1)', 'P(0)');
  t.like(await simulation.random(9, 1), { status: 'error', error: { line: 2, trace: ['c.0', 'c.1'] } });
  t.is((await simulation.undo()).status, 'running');
});

test('a seed fixes a walk, and a saved walk replays to the same place', async (t) => {
  const script = 'channel c : {0..3}\nP(k) = |~| j : {0..3} @ c.0 -> P(j + k % 5)';
  const walks = await Promise.all([1, 1, 2].map(() => start(script, 'P(0) ||| P(1)')));
  const [first, again, other] = await Promise.all(walks.map((walk, i) => walk.random(40, i === 2 ? 2 : 1)));
  t.deepEqual(first.steps, again.steps);
  t.notDeepEqual(first.steps, other.steps);
  t.deepEqual(
    (await walks[2].replay(readRecording(JSON.stringify(walks[0].save()), 'saved'))).states,
    first.states,
  );
});

test('a trace that the process lacks is replayed as far as it goes', async (t) => {
  const simulation = await start(SHOP, 'Shop');
  await t.throwsAsync(simulation.replay(readRecording('-- mine\n<coin, tea,\n tea>', 'plain')), {
    message: /stops at event 3 of 3: tea is not offered/,
  });
  t.deepEqual(simulation.snapshot.trace, ['coin', 'tea']);
  for (const damaged of [
    '{',
    '{"version": 2, "trace": []}',
    '{"trace": [1]}',
    '{"trace": [], "steps": [1]}',
    '{"results": [null]}',
  ])
    t.is(t.throws(() => readRecording(damaged, 'f'), { any: true }).code, 'bad-recording');
});

test('a trace saved in format 1 opens', async (t) => {
  const saved =
    '{"version":1,"process":"Shop","trace":["coin"],"components":["Machine","Customer"],"steps":[{"event":"coin","hidden":false,"moves":[]},{"event":"brew","hidden":true,"moves":[]}]}';
  t.like(await (await start(SHOP, 'Shop')).replay(readRecording(saved, 'f')), {
    position: 2,
    trace: ['coin'],
  });
});

test('an execution replays with the events that only its check hides', async (t) => {
  const script = `channel R, W : {0}.{0}.{0, 1}
    channel ask, lose
    P = (ask -> W.0.0.1 -> lose -> R.0.0.0 -> STOP) \\ {lose}
    assert P :[sequentially consistent]: (R, W)`;
  const results = check(script);
  for (const recording of [results[0].counterexample, readRecording(JSON.stringify({ results }), 'json')]) {
    const { steps } = await (await start(script, 'P')).replay(recording);
    t.deepEqual(offered({ choices: steps }), ['ask', 'W.0.0.1', '(lose)', 'R.0.0.0']);
  }
});

test('the deadlocks that check finds in random processes replay to a deadlock', async (t) => {
  for (const term of fc.sample(terms(3), { seed: 1, numRuns: 150 })) {
    const script = `${CHANNELS}P = ${text(term)}\nassert P :[deadlock free [F]]`;
    const results = check(script);
    if (results[0].verdict !== 'fail') continue;
    const recording = readRecording(JSON.stringify({ results }), 'json');
    const { status, trace } = await (await start(script, recording.process)).replay(recording);
    t.deepEqual(
      [status, trace],
      [trace.at(-1) === '✓' ? 'terminated' : 'deadlocked', results[0].counterexample.trace],
      script,
    );
  }
});
