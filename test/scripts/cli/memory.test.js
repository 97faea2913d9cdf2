import test from 'ava';
import { cspmc, folderWith, model } from '../../support/scripts.js';

const SB =
  'X86 SB\n{ }\nP0 | P1 ;\nMOV [x],$1 | MOV [y],$1 ;\nMOV EAX,[y] | MOV EAX,[x] ;\nexists (0:EAX=0 /\\ 1:EAX=0)\n';

test('execution gives a witness or a cycle, however the file was saved', (t) => {
  const cwd = folderWith(t, {
    plain: '<W.1.x.1, R.1.y.0, W.2.y.1, R.2.x.0>',
    odd: Buffer.from('\ufeff-- é\r\nw . 1.x.01\tr.1.y.0\r\nW.2.Y.1,,R.2.X.0', 'utf16le'),
  });
  const [plain, odd] = ['plain', 'odd'].map((file) =>
    cspmc(['execution', file, '--model', 'SC,tso'], { cwd }),
  );
  t.regex(
    plain.stdout,
    /^sc: forbidden[^]*W\.1\.x\.1 \(1\) before R\.1\.y\.0 \(2\): program order[^]*^tso: allowed\n {2}In this order/m,
  );
  t.deepEqual([odd.stdout, odd.status], [plain.stdout, 0]);
  t.is(cspmc(['execution', 'plain', '--model', 'all', '--format', 'json'], { cwd }).json.results.length, 21);
});

test('an empty execution is allowed, with a warning', (t) => {
  t.like(cspmc(['execution', '-', '--format', 'json'], { input: '-- nothing' }).json, {
    warnings: [{ code: 'vacuous-pass' }],
    results: [{ allowed: true }],
  });
});

test('a malformed execution gets a located error, and a hard one is inconclusive', (t) => {
  const { json, status } = cspmc(['execution', '-', '--format', 'json'], { input: 'W.1.x.1\n  R.2.x' });
  t.like([status, ...json.errors], [2, { line: 2, column: 3 }]);
  // Thirteen changes are seen, where there are writes for only twelve.
  const writers = Array.from({ length: 12 }, (_, p) => `W.${p}.x.1 W.${p + 12}.x.2`).join(' ');
  const hard = cspmc(['execution', '-', '--model', 'tso', '--timeout', '0.3', '--format', 'json'], {
    input: `${writers} ${'R.r.x.1 R.r.x.2 '.repeat(13)}`,
  });
  t.like([hard.status, ...hard.json.results], [3, { allowed: null }]);
});

test('litmus lists outcomes, goes on past a bad file, and runs against a script', (t) => {
  const cwd = folderWith(t, { sb: SB, arm: 'ARM T\n' });
  const { stdout, stderr, status } = cspmc(['litmus', 'arm', 'sb'], { cwd });
  t.regex(
    stdout,
    /^sc: does not hold; 0 of 3 outcomes[^]*^tso: holds; 1 of 4 outcomes matches\n {2}\* 0:EAX=0 {2}1:EAX=0$/m,
  );
  t.regex(stderr, /^arm:1:1: error: the architecture ARM/);
  t.is(status, 2);
  const against = ['--against', model('memory-models/hierarchy.csp'), 'Blocking(Tso)'];
  t.like(cspmc(['litmus', 'sb', ...against, '--model', 'sc', '--format', 'json'], { cwd }).json.results, [
    { model: 'sc', holds: false },
    { model: 'Blocking(Tso)', holds: true },
  ]);
});

test('a model with no atomic operations is refused by name, and left out of all', (t) => {
  const judged = (models) =>
    cspmc(['execution', '-', '--model', models, '--format', 'json'], { input: 'W.1.x.1 X.2.x.1.2' });
  t.like(judged('all,PC'), { status: 2, json: { errors: [{ code: 'unsupported-operation', column: 9 }] } });
  const { results, warnings } = judged('all').json;
  t.is(results.map(({ model, allowed }) => allowed && model).join(' '), 'sc tso pso coherence alpha');
  t.like(warnings, [{ code: 'unsupported-operation' }]);
});
