/** `refines`, read as the tools that wrap FDR read it. */
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import test from 'ava';
import { translate } from '../../../dist/scripts/cli/refines/behaviours.js';
import { fromFdr } from '../../../dist/scripts/cli/refines/options.js';
import { CLI, cspmc, folderWith, ROOT } from '../../support/scripts.js';

const HEADING = `channel a, b, c
channel R, W : {0, 1}.{0}.{0, 1}
Left = a -> b -> STOP
Right = b -> c -> STOP [] c -> STOP
Both = (Left [| {b, c} |] Right) \\ {a}
Spin = b -> c -> Spin
Up(n) = a -> Up(n + 1)
`;
const scriptOf = (assertions) => HEADING + assertions.map((text) => `assert ${text}\n`).join('');
const refines = (input, ...args) => cspmc(['refines', '-', '--timeout', '60', ...args], { input });
const linesOf = (stdout) =>
  stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

/** A behaviour with its events looked up, and a dot at each step in which it takes no part. */
function named(behaviour, map) {
  const name = (event) => {
    if (Array.isArray(event)) return event.map(name);
    if (!Number.isInteger(event) || !(String(event) in map)) throw new Error(`no event ${event}`);
    return event === 0 ? '.' : map[String(event)];
  };
  const copy = { ...behaviour };
  for (const key of ['trace', 'revealed_trace', 'error_event', 'acceptance', 'acceptances', 'initials'])
    if (key in copy) copy[key] = name(copy[key]);
  if (copy.child_behaviours) copy.child_behaviours = copy.child_behaviours.map((child) => named(child, map));
  return copy;
}

const doing = (trace, event) => ({ type: 'trace', trace, error_event: event });
const offering = (trace, acceptance) => ({ type: 'min_acceptance', trace, acceptance });
const looping = (trace, start) => ({ type: 'loop', trace, loop_start: start });

const KINDS = [
  ['c -> STOP [T= Both', 'trace', doing(['τ'], 'b'), { trace: ['.'], initials: ['c'] }],
  [
    'b -> (a -> STOP |~| (a -> STOP [] c -> STOP)) [F= Both',
    'failure',
    offering(['τ', 'b'], []),
    { trace: ['.', 'b'], initials: ['a', 'c'], acceptances: [['a']] },
  ],
  ['Right [F= c -> STOP', 'failure', offering([], ['c']), { acceptances: [['b', 'c']] }],
  [
    'STOP |~| (a -> STOP [] b -> STOP) [V= a -> STOP',
    'failure',
    { ...offering([], ['a']), error_event: 'a' },
    doing([], 'a'),
  ],
  ['a -> STOP [RD= a -> Spin \\ {b, c}', 'divergence', looping(['a', 'τ', 'τ'], 1)],
  ['Right [R= c -> STOP', 'failure', offering([], ['c']), { acceptances: [['b', 'c']] }],
  ['Both :[deadlock free [F]]', 'deadlock', offering(['τ', 'b'], [])],
  ['a -> SKIP :[deadlock free]', 'deadlock', offering(['a', '✓'], [])],
  ['a -> Spin \\ {b, c} :[divergence free]', 'divergence', looping(['a', 'τ', 'τ'], 1)],
  ['a -> STOP [FD= a -> Spin \\ {b, c}', 'divergence', looping(['a', 'τ', 'τ'], 1)],
  ['a -> STOP [] Left :[deterministic]', 'determinism', offering(['a'], []), doing(['a'], 'b')],
  ['Left :[has trace [T]]: <a, c>', 'trace', doing(['a'], 'c'), { initials: ['b'] }],
  ['Left :[invariant]: \\ s @ not member(b, s)', 'failure', offering(['a'], ['b']), { trace: ['a'] }],
  ['Left :[satisfies]: (\\ s @ #s < 2) :[depth]: 3', 'trace', doing(['a'], 'b'), { trace: ['a'] }],
  ['Left :[satisfies]: (\\ s @ false) :[depth]: 3', 'trace', doing([], '.'), { trace: [] }],
  ['a -> Spin |= LTL: "G F [a]"', 'divergence', looping(['a', 'b', 'c'], 1)],
  ['Left |= LTL: "F [c]"', 'deadlock', offering(['a', 'b'], [])],
  [
    'W.0.0.1 -> R.0.0.0 -> STOP :[sequentially consistent]: (R, W)',
    'trace',
    doing(['W.0.0.1'], 'R.0.0.0'),
    { trace: ['W.0.0.1'] },
  ],
];

test('each kind of counterexample is read from results, through event_map, to names', (t) => {
  const { status, json } = refines(scriptOf(KINDS.map(([text]) => text)), '--format', 'json');
  t.is(status, 0);
  t.like(json, { file_name: '-', errors: [], event_map: { 1: 'τ', 2: '✓' } });
  KINDS.forEach(([text, type, implementation, specification], i) => {
    const [found] = json.results[i].counterexamples;
    t.like(json.results[i], { assertion_string: text, result: 0, is_negated: 0, errors: [] });
    t.is(found.type, type, text);
    t.deepEqual(named(found.implementation_behaviour, json.event_map), implementation, text);
    if (specification) t.like(named(found.specification_behaviour, json.event_map), specification, text);
    else t.false('specification_behaviour' in found);
  });
});

test('a counterexample with no steps has a shape, even if its kind is not known', (t) => {
  const shape = (outline) => {
    const found = translate({ components: [], steps: [], ...outline }, { process: 'P' }, {});
    return [found.type, found.implementation_behaviour];
  };
  t.deepEqual(shape({ kind: 'prefix', trace: ['a', 'b'] }), ['trace', doing(['a'], 'b')]);
  t.deepEqual(shape({ kind: 'other', trace: ['a'] }), ['trace', doing(['a'], '')]);
  t.deepEqual(shape({ kind: 'divergence', trace: ['a'], loop: ['τ'], loopStart: 4 }), [
    'divergence',
    looping(['a', 'τ'], 1),
  ]);
});

test('--divide gives what each component did and offers, and --reveal-taus what was hidden', (t) => {
  const script = scriptOf(['Both :[deadlock free]', 'STOP [T= Both']);
  const { json } = refines(script, '--format=json', '--divide', '--reveal-taus', '--q');
  const [stuck, wrong] = json.results.map(({ counterexamples }) =>
    named(counterexamples[0].implementation_behaviour, json.event_map),
  );
  t.like(stuck, { machine_name: 'Both', trace: ['τ', 'b'], revealed_trace: ['a', 'b'] });
  t.like(stuck.child_behaviours[0].child_behaviours, [
    { machine_name: 'Left', ...offering(['a', 'b'], []) },
    { machine_name: 'Right', ...offering(['.', 'b'], ['c']), states: ['Right', '<unchanged>', 'c -> STOP'] },
    undefined,
  ]);
  t.like(wrong.child_behaviours[0].child_behaviours, [doing(['a'], 'b'), doing(['.'], 'b')]);
});

const MIXED = `${scriptOf([
  'Spin :[deadlock free [F]]',
  'not STOP [T= Left',
  'not Left [T= STOP',
  'not Up(0) :[deadlock free]',
  'not head(<>) :[deadlock free]',
  '1 == 2',
])}print 1 + 1\nprint head(<>) + 1\n{-# assert_ltl "true" #-}`;

test('framed_json has a line for each assertion, and only a proof is a 1', (t) => {
  const { status, stdout } = refines(MIXED, '--format', 'framed_json', '--max-states', '200');
  const frames = linesOf(stdout);
  const results = frames.flatMap((frame) => frame.results);
  t.deepEqual([status, frames.length], [0, 6]);
  t.deepEqual(
    results.map((each) => [each.result, each.is_negated, each.errors.length, each.counterexamples.length]),
    [
      [1, 0, 0, 0],
      [1, 1, 0, 1],
      [0, 1, 0, 0],
      [0, 1, 1, 0],
      [0, 1, 1, 0],
      [0, 0, 0, 0],
    ],
  );
  t.like(results[0], { visited_states: 2, visited_transitions: 2 });
  t.true(results[3].visited_plys > 100);
  t.regex(results[3].errors[0], /^-:11:1: inconclusive: /);
  t.regex(results[4].errors[0], /^-:12:\d+: /);
  t.deepEqual(
    named(results[1].counterexamples[0].implementation_behaviour, frames[1].event_map),
    doing([], 'a'),
  );
  const [sum, broken] = frames[0].print_statement_results;
  t.like(sum, { print_statement: '1 + 1', result: '2', errors: [] });
  t.regex(broken.errors[0], /^-:15:/);
  t.regex(frames[0].warnings[0], /^-:16:/);
});

test('plain says Passed only of a proof, and its status tells an error from an answer', (t) => {
  const { status, stdout } = refines(MIXED, '--max-states', '200', '--brief');
  t.is(stdout.match(/(?<=Result: )\w+/g).join(' '), 'Passed Passed Failed Failed Failed Failed');
  t.notRegex(stdout, /Counterexample/);
  t.is(status, 2);
  t.is(refines(scriptOf(['STOP [T= Left', 'Up(0) :[deadlock free]']), '--max-states', '200').status, 3);
});

test('each file has its own object, errors have places, and --typecheck checks nothing', (t) => {
  const cwd = folderWith(t, { 'a.csp': '\ninclude "gone.csp"', 'b.csp': 'assert SKIP [T= STOP' });
  const args = ['refines', '--format', 'framed_json', '--typecheck', 'a.csp', 'b.csp', 'c.csp'];
  const { status, stdout } = cspmc(args, { cwd });
  t.is(status, 0);
  t.deepEqual(
    linesOf(stdout).map(({ file_name, results, errors }) => [file_name, results, errors[0]?.slice(0, 8)]),
    [
      ['a.csp', [], 'a.csp:2:'],
      ['b.csp', [], undefined],
      ['c.csp', [], 'c.csp:1:'],
    ],
  );
});

test('tuning options are dropped with their values, and what we lack is refused by name', (t) => {
  for (const [given, kept] of [
    ['--compiler-reuse-machines=off a --refinement-storage-file-path /x b', 'a b'],
    ['--refinement-bfs-workers 3 - --refinement-bfs-workers=0', '--workers=3 -'],
    ['--cluster-homogeneous a.csp --cspm-profiling-active --q', 'a.csp --quiet'],
    ['--form=json --t -v -- --q', '--format=json --typecheck --version -- --q'],
  ])
    t.is(fromFdr(given.split(' ')).join(' '), kept);
  for (const [args, message] of [
    [['--format', 'yaml'], /does not write yaml/],
    [['--archive', 'out'], /--archive.*archives/],
  ]) {
    const { status, stdout, stderr } = refines('', ...args);
    t.deepEqual([status, stdout], [2, '']);
    t.regex(stderr, message);
  }
});

test('the wrapper in the docs serves as refines, which exits with 0 when an assertion fails', (t) => {
  const [, wrapper] = /```sh\n(#![^`]*)```/.exec(readFileSync(join(ROOT, 'docs/fdr.md'), 'utf8'));
  const cwd = folderWith(t, {
    refines: wrapper,
    cspmc: `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"`,
    'my model.csp': scriptOf(['c -> STOP [T= Both']),
  });
  for (const name of ['refines', 'cspmc']) chmodSync(join(cwd, name), 0o755);
  const { status, stdout } = spawnSync('refines', ['--refinement-bfs-workers', '1', 'my model.csp'], {
    cwd,
    env: { ...process.env, PATH: cwd + delimiter + process.env.PATH },
    encoding: 'utf8',
  });
  t.is(status, 0);
  t.regex(stdout, /^c -> STOP \[T= Both:\n[^]*Result: Failed\n[^]*\(Trace Counterexample\)/);
  t.regex(stdout, /Available Events: \{c\}\n[^]*Trace: <τ>\n +Error Event: b\n/);
});
