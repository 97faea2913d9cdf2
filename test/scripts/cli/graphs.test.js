import test from 'ava';
import { Checker } from '../../../dist/refinement/session/checker.js';
import { cspmc, folderWith, open, resources } from '../../support/scripts.js';

const input =
  'channel a, i\nchannel say : {"\\"<b>&"}\nP = a -> (i -> SKIP |~| P)\nQ = say?s -> STOP\nC(n) = a -> C(n + 1)';
const graph = (...args) => cspmc(['graph', '-', ...args], { input });

test('graph writes Aldebaran, keeping an event named i visible', (t) => {
  const { stdout, stderr } = graph('P', '--format', 'aut');
  t.is(stdout, 'des (0,5,5)\n(0,"a",1)\n(1,"tau",2)\n(1,"tau",0)\n(2,"i\'",3)\n(3,"✓",4)\n');
  t.regex(stderr, /written as i'/);
});

test("graph keeps the user's text as text in DOT", (t) => {
  t.true(graph('Q', '--format', 'dot').stdout.includes(String.raw`[label="say.\"\\\"<b>&amp;\""]`));
});

test('graph draws SVG, and refuses a picture that is too large to read unless a part will do', (t) => {
  t.regex(graph('Q').stdout, /<svg[^]*&lt;b&gt;&amp;/);
  t.like(graph('C(0)'), { status: 2, stdout: '' });
  t.is(graph('C(0)', '--partial').stdout.match(/class="node"/g).length, 150);
});

test('graph refuses what is not a finite process', (t) => {
  t.deepEqual([graph('a').status, graph('C(0)', '--format', 'aut', '--max-states', '50').status], [2, 3]);
});

test('compare tells the three models apart', (t) => {
  const cwd = folderWith(t, {
    spec: 'des (0, 1, 2)\n(0, "a", 1)\n',
    lazy: 'des(2,2,3)\r\n(2,a,1)\r\n(2,i,0)',
    spinning: 'des (0,2,2)\n(0,"a",1)\n(0,"tau",0)\n',
    broken: 'des (0,1,2)\n(0,"a",7)\n',
  });
  const statuses = (impl) =>
    ['T', 'F', 'FD'].map((model) => cspmc(['compare', 'spec', impl, '--model', model], { cwd }).status);
  t.deepEqual(
    [statuses('lazy'), statuses('spinning')],
    [
      [0, 1, 1],
      [0, 0, 1],
    ],
  );
  t.like(cspmc(['compare', 'spec', 'broken', '--model', 'T', '--format', 'json'], { cwd }).json.errors, [
    { file: 'broken', line: 2 },
  ]);
});

test('a picture has only characters that XML allows', (t) => {
  const { checker } = open('channel say : {"\x01\ud800 \udc00\ufffe\uffff😀"}\nP(s) = say!s -> STOP');
  const { text } = checker.graph(resources(), 'say?s -> P(s)', 'picture').value;
  t.regex(text, /^[\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]*$/u);
  t.true(text.includes('😀'));
});

test('compare warns if both tau and i are hidden, unless it is told which labels are', (t) => {
  const files = ['tau', 'i'].map((label) => ({ file: label, text: `des (0,1,2)\n(0,"${label}",1)` }));
  const compare = (pair, hidden) => new Checker().compare(resources(), pair, 'T', hidden);
  t.like(compare(files), { verdict: 'pass', warnings: [{ code: 'ambiguous-label', file: 'i', line: 2 }] });
  t.like(compare([files[1], files[1]]), { verdict: 'pass', warnings: undefined });
  t.like(compare(files, ['tau']), { verdict: 'fail', warnings: undefined, counterexample: { trace: ['i'] } });
  t.like(compare(files, ['i', 'tau']), { verdict: 'pass', warnings: undefined });
  t.like(compare(files.toReversed(), ['i', 'tua']), {
    verdict: 'fail',
    warnings: [{ code: 'unused-label' }],
  });
});
