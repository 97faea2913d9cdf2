import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { CLI, cspmc, folderWith } from '../../support/scripts.js';

const SCRIPT = `channel a, b
channel n : Int
N = 2
P = a -> P
Count(k) = n.k -> Count(k + 1)
print N + 1
assert P :[deadlock free]
assert P [T= b -> STOP
`;
const piped = (args, input = SCRIPT) => cspmc(args, { input });

test('check gives JSON in the documented form, and status 1 for a failure', (t) => {
  const { status, json } = piped(['check', '-', '--format', 'json']);
  t.is(status, 1);
  t.like(json, { version: 1, file: '-', errors: [], warnings: [], prints: [{ value: '3' }] });
  t.like(json.results, [
    { assertion: 'P :[deadlock free]', line: 7, verdict: 'pass', states: 1, transitions: 1 },
    {
      assertion: 'P [T= b -> STOP',
      line: 8,
      verdict: 'fail',
      counterexample: { kind: 'trace', trace: ['b'] },
    },
  ]);
});

test('each kind of failure is explained in words', (t) => {
  const claims = [
    'STOP [T= P',
    'P [F= STOP',
    'a -> SKIP :[deadlock free]',
    'P \\ {a} :[divergence free]',
    'P |~| STOP :[deterministic]',
    'P :[has trace]: <b>',
    'not P [T= P',
    'P [T= STOP',
  ];
  const { stdout, stderr } = piped(['check', '-', ...claims.flatMap((claim) => ['--assert', claim])]);
  for (const words of [
    'can do a, but',
    'must offer all of {a}',
    'terminated',
    'for ever',
    'may also refuse',
    'cannot do b',
    'negation',
    '1 passed, 7 failed',
  ]) {
    t.true(stdout.includes(words), words);
  }
  t.regex(stderr, /warning: this pass may be vacuous/);
});

test('--only picks by line or text, and no match is an error', (t) => {
  t.deepEqual(
    ['7', 'deadlock', '[T=', '99'].map((selector) => piped(['check', '-', '--only', selector]).status),
    [0, 0, 1, 2],
  );
});

test('a budget gives status 3, and later assertions are still checked', (t) => {
  const endless = ['--assert', 'Count(0) :[deadlock free]', '--assert', 'P [T= P', '--format', 'json'];
  for (const budget of [
    ['--max-states', '100'],
    ['--timeout', '0.5'],
    ['--max-memory', '200M'],
  ]) {
    const { status, json } = piped(['check', '-', ...endless, ...budget]);
    t.deepEqual(
      [status, ...json.results.map(({ verdict }) => verdict)],
      [3, 'inconclusive', 'pass'],
      budget[0],
    );
  }
});

test('bad input gives a place, a caret and status 2', (t) => {
  const { status, stderr } = piped(
    ['check', '-'],
    'channel c : {0, 1}\nP(k) = c.k -> P(k + 1)\nassert P(0) :[deadlock free]',
  );
  t.is(status, 2);
  t.regex(
    stderr,
    /^-:2:10: error: .*\n {2}2 \| P\(k\) = c.k -> P\(k \+ 1\)\n {4}\| {10}\^\n.*\n {4}c.0, c.1\n$/,
  );
  t.like(cspmc(['check', 'nowhere.csp', '--format', 'json']).json, {
    errors: [{ code: 'unreadable-file' }],
    results: [],
  });
});

test('a wrong command line gives status 2', (t) => {
  for (const args of [
    ['frob'],
    ['check'],
    ['check', '-', '--workers', '0'],
    ['check', '-', '--set', 'N'],
    ['check', '-', '--max-memory', 'lots'],
    ['check', '-', '--set', 'M=1'],
  ]) {
    t.is(piped(args).status, 2, args.join(' '));
  }
});

test('several files give one line each, and the worst status', (t) => {
  const cwd = folderWith(t, {
    'good.csp': 'assert STOP [T= STOP',
    'bad.csp': 'x = y',
    'fails.csp': 'assert STOP [T= SKIP',
  });
  const { status, stdout } = cspmc(['check', 'fails.csp', 'bad.csp', 'good.csp', '--format', 'json'], {
    cwd,
  });
  t.deepEqual([status, stdout.trim().split('\n').length], [2, 3]);
  t.like(cspmc(['typecheck', 'good.csp', 'fails.csp'], { cwd }), { status: 0 });
  t.deepEqual(
    [[], ['--syntax-only']].map((flags) => cspmc(['typecheck', 'bad.csp', ...flags], { cwd }).status),
    [2, 0],
  );
});

test('Ctrl-C prints what is known so far', async (t) => {
  const child = spawn(process.execPath, [
    CLI,
    'check',
    '-',
    '--assert',
    'P [T= P',
    '--assert',
    'Count(0) :[deadlock free]',
  ]);
  child.stdin.end(SCRIPT);
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk)).once('data', () => child.kill('SIGINT'));
  t.deepEqual(await once(child, 'close'), [3, null]);
  t.regex(output, /^pass[^]*inconclusive[^]*Interrupted/);
});

test('eval prints each value on its own line', (t) => {
  t.like(piped(['eval', '-', 'N * 2', '{a, b}', '--set', 'N=5']), { status: 0, stdout: '10\n{a, b}\n' });
  t.like(piped(['eval', '-', '1 / 0', 'N']), { status: 2, stdout: '2\n' });
});

test('examples lists the models, copies them, and overwrites nothing', (t) => {
  const cwd = folderWith(t);
  t.regex(cspmc(['examples']).stdout, /lazy-caching\/sc.csp +Lazy caching is/);
  t.is(cspmc(['examples', 'm'], { cwd }).status, 0);
  t.is(cspmc(['check', 'm/tour/buffers.csp'], { cwd }).status, 0);
  writeFileSync(join(cwd, 'm/tour/buffers.csp'), 'mine');
  t.is(cspmc(['examples', 'm'], { cwd }).status, 2);
  t.is(readFileSync(join(cwd, 'm/tour/buffers.csp'), 'utf8'), 'mine');
});

test('a pass under not takes one line, unless it is asked for', (t) => {
  const claim = 'not a -> STOP :[deadlock free]';
  const run = (...options) => cspmc(['check', '-', ...options], { input: `channel a\nassert ${claim}` });
  t.regex(run().stdout, /^pass {2}not .*; --only 2 shows why\)\n\n1 assertion: 1 passed\.\n$/);
  t.regex(run('--only', '2').stdout, /After the trace\s+a\s+the process can do nothing more/);
  t.regex(run('--assert', claim).stdout, /After the trace\s+a\s+the process can do nothing more/);
  t.deepEqual(run('--format', 'json').json.results[0].counterexample.trace, ['a']);
});
