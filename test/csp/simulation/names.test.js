/** Components by what stays fixed, steps by what they change, and the prefixes behind them. */
import test from 'ava';
import { showChanges, showWait } from '../../../dist/scripts/report/steps.js';
import { check, cspmc } from '../../support/scripts.js';

const CHANNELS =
  'channel a, b, tock\nchannel c, d : {0..3}\ndatatype State = I | E\ndatatype Id = Cpu.{1, 2}\n';
const ending = (script, trace) =>
  check(`${CHANNELS}${script}\nassert Top :[satisfies]: \\ t @ t != <${trace}> :[depth]: 6`)[0]
    .counterexample;
const changesOf = ({ steps }) => steps.map(({ moves }) => moves.map(showChanges).join(' | '));

test('a component is called by the parameters that every way back hands on unchanged', (t) => {
  const names = {
    'P(i, s) = a -> P(i, E)\nTop = P(1, I) ||| P(2, I)': ['P(1)', 'P(2)'],
    'P(s, i) = a -> Q(i, E)\nQ(j, u) = b -> P(u, j)\nTop = P(I, 1) ||| STOP': ['P(1)', 'STOP'],
    'P(i, j) = a -> Q(i, j)\nQ(x, y) = b -> P(x, y) [] a -> Q(y, x)\nTop = P(1, 2) ||| P(2, 1)': [
      'P',
      'P #2',
    ],
    'P(i, I) = a -> P(i, E)\nP(i, E) = a -> P(i, I)\nTop = P(1, I) ||| P(2, E)': ['P(1)', 'P(2)'],
    'P(Cpu.i, n) = a -> P(Cpu.i, 1 - n)\nTop = P(Cpu.1, 0) ||| P(Cpu.2, 0)': ['P(Cpu.1)', 'P(Cpu.2)'],
    'P(i)(n) = a -> P(i)(0)\nTop = P(1)(2) ||| P(2)(2)': ['P(1)', 'P(2)'],
    'P(i) = c?i -> P(i)\nTop = P(1) ||| STOP': ['P', 'STOP'],
    'P(i, n) = let L = a -> P(i, 0) within L\nTop = (P(1, 1) \\ {b}) ||| STOP': ['P(1)', 'STOP'],
  };
  for (const [script, expected] of Object.entries(names))
    t.deepEqual(ending(script, '').names, expected, script);
  t.deepEqual(ending(Object.keys(names)[0], '').components, ['P(1, I)', 'P(2, I)']);
});

test('a step shows what it changed, also of a variable that the states between have dropped', (t) => {
  const script = `Idle(i, s, n) = a -> Idle(i, E, n) [] c?m -> b -> Busy(i, m)
Busy(i, n) = d?m -> b -> Idle(i, I, m)
Top = Idle(1, I, 0)`;
  t.deepEqual(changesOf(ending(script, 'a, a, c.2, b, d.3, b')), [
    's: I → E',
    '',
    'm = 2',
    'Idle → Busy, n: 0 → 2',
    'm = 3',
    'Busy → Idle, s = I, n: 2 → 3',
  ]);
});

test('a long value is cut down to where it differs', (t) => {
  const [change] = changesOf(ending('P(q) = a -> P(q ^ <0>)\nTop = P(<100..140>)', 'a'));
  t.regex(change, /^q: \.\.\.[\d, ]*140> → \.\.\.[\d, ]*140, 0>$/);
});

test('each move names the prefix that makes it', (t) => {
  const columns = (body, trace) => {
    const { steps } = ending(`Top = ${body}\nZero(_) = 0\nTimed(Zero) { T = a -> STOP }`, trace);
    return steps.map(({ moves }) =>
      moves
        .flatMap(({ prefixes }) => prefixes.map(({ from, to }) => body.slice(from.column - 7, to.column - 7)))
        .join(' '),
    );
  };
  t.deepEqual(columns('c.1 -> a -> STOP [] c?x:{1, 2} -> b -> STOP', 'c.1, b'), ['c?x:{1, 2}', 'b']);
  t.deepEqual(columns('((c!1 -> STOP) [[c <- d]]) [| {| d |} |] d?y -> STOP', 'd.1'), ['c!1 d?y']);
  t.deepEqual(columns('b -> STOP [] ((a -> SKIP) ; c$x -> STOP)', 'a, c.0'), ['a', '', 'c$x', 'c$x']);
  t.deepEqual(columns('T', 'tock'), ['']);
});

test('a deadlock ends with each component, its state and what it waits for', (t) => {
  const input = `${CHANNELS}P(i, s) = s == I & a -> P(i, E) [] s == E & c?x -> P(i, I)
Q = b -> Q
assert P(1, I) [| {| b, c |} |] Q :[deadlock free]`;
  const { stdout } = cspmc(['check', '-'], { input });
  t.regex(
    stdout,
    /1 +a +P\(1\) \[s: I → E\]\n +At the end:\n.*waits for\n +P\(1\) +P\(1, E\) +4 events of c\n +Q +Q +b\n/,
  );
  t.is(showWait({ waitsFor: ['c.1.0', 'c.1.1', 'c.1.2', 'd.0'] }), '3 events of c.1, d.0');
  t.is(showWait({ waitsFor: [] }), 'nothing');
});

test('a value that is endless, or whose text is vast, does not hold up a counterexample', (t) => {
  const tree = 'datatype Tree = L | N.Tree.Tree\ntree(0) = L\ntree(n) = let s = tree(n - 1) within N.s.s';
  const [vast] = ending(`${tree}\nP(s) = a -> P(s)\nTop = P(tree(60))`, 'a').finalStates;
  t.regex(vast.state, /^P\((N\.){60}L\.L\.N\.L\.L\.N\.N\.L\.[LN.]{250,}$/);
  t.is(ending('P(s) = a -> P(s)\nTop = P(<0..>)', 'a').steps[0].moves[0].state, 'P(...)');
});

test('a name that only leads back to a component does not become its name', (t) => {
  const names = {
    'P(i, n) = let Next(m) = P(i, m) within a -> Next(1 - n)\nTop = P(1, 0) ||| P(2, 0)': ['P(1)', 'P(2)'],
    'P(i) = a -> Back(i, 0)\nBack(i, n) = P(i)\nTop = P(1) ||| P(2)': ['P(1)', 'P(2)'],
    'P(i) = (a -> SKIP) ; Back(i)\nBack(i) = P(i)\nTop = (P(1) \\ {b}) ||| P(2)': ['P(1)', 'P(2)'],
    'P(n) = a -> Back\nBack = P(0)\nFirst = P(0)\nTop = First ||| STOP': ['First', 'STOP'],
    'P = a -> Back\nBack = P\nTop = P': ['Top'],
  };
  for (const [script, expected] of Object.entries(names))
    t.deepEqual(ending(script, 'a, a, a').names, expected, script);
});

test('a step that hands over shows the state that follows', (t) => {
  const parts = 'A = a -> SKIP\nB(n) = b -> STOP\nP(n) = A ; B(n + 1)\n';
  for (const top of ['P(0)', '(P(0) \\ {c.0}) ||| STOP']) {
    const run = ending(`${parts}Top = ${top}`, 'a, b');
    t.deepEqual(changesOf(run), ['', 'P → B, n: 0 → 1', 'B → STOP']);
    t.deepEqual(
      run.steps.map(({ moves }) => moves[0].state),
      ['SKIP ; B(1)', 'B(1)', 'STOP'],
    );
  }
  t.deepEqual(changesOf(ending(`${parts}Top = A [| {a} |> B(2)`, 'a')), ['Top → B, n = 2']);
  const { names, finalStates } = ending(`${parts}Top = (A ||| SKIP) ; (B(1) ||| B(2))`, 'a, b');
  t.deepEqual(finalStates.map(({ component }) => names[component]).sort(), ['B(1)', 'B(2)']);
});

test('a state shows no comment of the source, and keeps what only looks like one', (t) => {
  const stateAfter = (body) => ending(`f(_) = b\nTop = a -> ${body}`, 'a').finalStates[0].state;
  t.is(stateAfter(`b -> -- ${'why '.repeat(400)}\n  a {- x {- y -} -} -> STOP`), 'b -> a -> STOP');
  t.is(stateAfter('f("--{-") -> STOP'), 'f("--{-") -> STOP');
  t.is(stateAfter(`f('"') -> -- "\n  STOP`), `f('"') -> STOP`);
});

test('the steps of a long run share their places', (t) => {
  const { steps } = ending('P(n) = a -> P(n + 1)\nTop = P(0)', 'a, a');
  t.is(steps[0].moves[0].prefixes, steps[1].moves[0].prefixes);
});
