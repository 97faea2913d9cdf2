import test from 'ava';
import { load, mergeCoverage } from '../../../dist/index.js';
import { coverageOf as spread } from '../../../dist/refinement/coverage/report.js';
import { cspmc, model, open, resources } from '../../support/scripts.js';

const PRELUDE = `channel a, b, c, d, e, tock
channel n : {0..2}
transparent chase, normal, sbisim
external prioritise, loop, deter, trace_watchdog
`;

function coverageOf(text, options = {}) {
  const { checker, assertions, errors } = open(text, options);
  if (errors.length > 0) throw new Error(JSON.stringify(errors));
  const shared = checker.prefixes();
  return mergeCoverage(
    assertions.map((_, i) => ({ coverage: spread(shared, checker.coverage(resources(options), i)) })),
  );
}

const untakenIn = ({ prefixes }) => prefixes.filter(({ taken }) => !taken).map(({ text }) => text);
const free = (process) => `assert ${process} :[deadlock free]`;

/** Each with the prefixes that are never taken. */
const CASES = {
  'a partner that never joins in': [free('(a -> b -> STOP [] c -> STOP) [| {a} |] STOP'), 'a b'],
  'one event from two states': [free('(a -> b -> a -> STOP) [| {a} |] (a -> STOP)'), 'a'],
  'hiding and renaming': [free('((a -> b -> c -> STOP) [[b <- d]] \\ {a}) [| {b, c} |] STOP'), 'c'],
  'runs beyond a failure': [free('STOP |~| a -> b -> c -> STOP'), ''],
  'a value that is chosen and then refused': [free('(n$x -> STOP) [| {| n |} |] STOP'), 'n$x'],
  'fields in brackets': [
    free('false & (n.1) -> (n)!(1 + 1) -> n?x:{0} -> STOP'),
    '(n.1) (n)!(1 + 1) n?x:{0}',
  ],
  'priority over a network': [`P = a -> P\n${free('prioritise(P ||| b -> STOP, <{a}, {b}>)')}`, 'b'],
  'tau priority': ['P = a -> P\nassert (P \\ {a}) ||| b -> STOP :[deadlock free] :[tau priority]: {b}', 'b'],
  'the hidden steps of a chase': [free('chase((a -> c -> STOP [] b -> d -> STOP) \\ {a, b})'), 'b d'],
  'a chase over a network': [
    free('chase(((a -> c -> STOP [] b -> STOP) [| {a, b} |] RUN({a, b})) \\ {a, b})'),
    'b',
  ],
  'a chase beneath another': [
    free('chase(((a -> STOP [] b -> STOP) [| {a} |] chase((c -> a -> STOP) \\ {c})) \\ {a, b})'),
    'b',
  ],
  'a chase beside an endless one': [free('chase((a -> STOP ||| chase(DIV)) \\ {a})'), ''],
  deter: [free('deter(a -> b -> STOP [] a -> c -> STOP)'), 'a c'],
  'a compression in a context': [free('normal(a -> b -> STOP [] c -> STOP) [| {b} |] STOP'), 'b'],
  'an interrupt of a network': [
    free('((a -> STOP ||| b -> STOP) /\\ (c -> STOP [] d -> STOP)) [| {d} |] STOP'),
    'd',
  ],
  'an event that is thrown': [free('(a -> b -> STOP) [| {a} |> c -> STOP'), 'b'],
  'a loop': [free('loop(a -> SKIP [] b -> SKIP) [| {b} |] STOP'), 'b'],
  'time that passes at a prefix': [`Timed(\\ _ @ 0) { P = a -> STOP }\n${free('P [| {a} |] STOP')}`, 'a'],
  'instances of a module': [
    `module M(k, Next) exports P = k == 1 & a -> Next [] k == 2 & b -> STOP [] k == 3 & c -> STOP endmodule
instance A = M(1, d -> STOP)\ninstance B = M(2, e -> STOP)\n${free('A::P ||| B::P')}`,
    'c e',
  ],
  'a local definition': [free('let P = a -> P\n Q = b -> Q within P'), 'b'],
  'a specification': ['assert a -> (b -> STOP [] c -> STOP) [] d -> STOP [T= a -> b -> STOP', 'c d'],
  'what a specification forbids': ['assert STOP [T= a -> b -> STOP', ''],
  'a watchdog': [free('trace_watchdog(a -> STOP [] false & b -> STOP, {a}, e)'), 'b'],
  'several assertions': [
    `P = a -> P [] b -> P [] c -> P\n${free('P [| {a, c} |] STOP')}\n${free('P [| {b, c} |] STOP')}`,
    'c',
  ],
  'an infinite process that takes all': [
    `P(k) = a -> P(k + 1) [] k == 50 & b -> STOP\n${free('P(0) ||| c -> STOP')}`,
    '',
  ],
};

for (const [title, [text, untaken]] of Object.entries(CASES)) {
  test(`coverage of ${title}`, (t) => {
    for (const engine of ['explicit', 'symbolic']) {
      const coverage = coverageOf(PRELUDE + text, { engine, timeout: 10 });
      t.deepEqual([untakenIn(coverage).join(' '), coverage.partial], [untaken, undefined], engine);
    }
  });
}

test('coverage is partial after a budget or an error, unless that leaves nothing in doubt', (t) => {
  const endless = `${PRELUDE}P(k) = a -> P(k + 1) [] k < 0 & b -> STOP\n${free('P(0) ||| STOP')}`;
  for (const engine of ['explicit', 'symbolic']) {
    t.like(coverageOf(endless, { engine, maxStates: 50 }), { partial: 'the budget of 50 states ran out' });
    t.is(coverageOf(`${endless}\n${free('P(-1)')}`, { engine, maxStates: 50 }).partial, undefined);
    const faulty = coverageOf(PRELUDE + free('a -> n!3 -> STOP [] b -> c -> d -> STOP'), { engine });
    t.deepEqual(untakenIn(faulty), ['n!3']);
    t.regex(faulty.partial, /^a run meets an error: /);
  }
});

test('the diagrams cover a system that is too large to walk', (t) => {
  const text = `channel up, down, stuck : {1..40}
P(i) = up.i -> down.i -> P(i) [] stuck.i -> STOP
${free('(||| i : {1..40} @ P(i)) [| {| stuck |} |] STOP')}`;
  t.like(coverageOf(text, { engine: 'symbolic' }), {
    prefixes: [{ taken: true }, { taken: true }, { taken: false }],
    partial: undefined,
  });
});

test("a script's own includes are listed whole, and a bundled one as far as it is used", (t) => {
  const listed = (text, options) => coverageOf(text, options).prefixes;
  const texts = { 'part.csp': 'channel a\nP = a -> P\nQ = a -> Q' };
  t.like(listed(`include "part.csp"\n${free('P')}`, { texts }), [
    { file: 'part.csp', line: 2, column: 5, endLine: 2, endColumn: 6, used: true, taken: true },
    { file: 'part.csp', line: 3, used: false, taken: false },
  ]);
  const assert = ['STOP :[deadlock free]'];
  t.deepEqual(listed('include "tour/clock.csp"', { assert }), []);
  t.true(listed(undefined, { file: model('tour/clock.csp'), assert }).length > 0);
});

test('results carry coverage on request, and an interruption leaves the verdict', async (t) => {
  const text = `${PRELUDE}P(k) = a -> P(k + 1) [] k < 0 & b -> STOP\nassert STOP [T= P(0)\n${free('c -> STOP')}`;
  const script = await load('memo.csp', { text });
  t.teardown(() => script.close());
  const stopper = new AbortController();
  const results = [];
  await script.check({ coverage: true, signal: stopper.signal }).forEach(({ result, progress }) => {
    if (progress?.states > 100) stopper.abort();
    if (result) results.push(result);
  });
  t.like(results, [{ verdict: 'fail' }, { verdict: 'inconclusive' }]);
  t.is(mergeCoverage(results).partial, 'interrupted');
  t.deepEqual(untakenIn(mergeCoverage(results)), ['b', 'c']);
});

test('--coverage in text and in JSON', (t) => {
  const input = `channel a, b\nP(k) = a -> P(k + 1) [] k < 0 & b -> STOP\nQ = b -> Q\nassert STOP [T= P(0)`;
  const args = ['check', '-', '--coverage', '--max-states', '20'];
  const { stdout, status } = cspmc(args, { input });
  t.is(status, 1);
  t.regex(
    stdout,
    /partial, since the budget of 20 states ran out\.\n.*\n-:2:33: b\n.*uses them:\n-:3:5: b\n/,
  );
  const { coverage, warnings, results } = cspmc([...args, '--format', 'json'], { input }).json;
  t.deepEqual(coverage, [
    { file: '-', line: 2, column: 8, text: 'a', taken: true },
    { file: '-', line: 2, column: 33, text: 'b', taken: false },
    { file: '-', line: 3, column: 5, text: 'b', taken: false },
  ]);
  t.like(warnings, [{ code: 'partial-coverage' }]);
  t.false('coverage' in results[0]);
});

test('a result lists every prefix of the script, though only those that it uses are sent for it', async (t) => {
  const text = 'channel a, b, c\nP = a -> P\nQ = b -> STOP ; c -> Q\nassert P [T= P\nassert Q [T= Q';
  t.is(open(text).checker.coverage(resources(), 0).own.length, 1);
  const script = await load('m.csp', { text });
  t.teardown(() => script.close());
  const results = [];
  await script.check({ coverage: true }).forEach(({ result }) => result && results.push(result));
  const marksIn = ({ prefixes }) =>
    prefixes.map(({ text, used, taken }) => `${text}${+used}${+taken}`).join(' ');
  const merged = mergeCoverage(results);
  const stored = JSON.parse(JSON.stringify(results));
  t.deepEqual([...stored.map(({ coverage }) => coverage), merged].map(marksIn), [
    'a11 b00 c00',
    'a00 b11 c10',
    'a11 b11 c10',
  ]);
  t.deepEqual([mergeCoverage(stored), mergeCoverage(results)], [merged, merged]);
  t.deepEqual(structuredClone(results), stored);
});
