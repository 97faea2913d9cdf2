import test from 'ava';
import { paths } from '../../../dist/csp/base/tuning.js';
import { check, cspmc, folderWith, verdicts } from '../../support/scripts.js';

const ENGINES = [{}, { engine: 'explicit' }, { engine: 'symbolic' }, { reductions: false }];

test('the look for a vacuous pass does not multiply out a specification', (t) => {
  const [result] = check(
    `channel start
     channel left, right : {1..12}
     Either(i) = start -> (left.i -> Either(i) |~| right.i -> Either(i))
     Left(i) = start -> left.i -> Left(i)
     assert ([| {start} |] i : {1..12} @ Either(i)) [T= ([| {start} |] i : {1..12} @ Left(i))`,
    { maxStates: 10_000 },
  );
  t.is(result.verdict, 'pass');
});

test('determinism that follows from the components does not wait for a count', (t) => {
  const script = (size) => `channel flip : {1..${size}}.Bool
    Coin(i, side) = flip.i.side -> Coin(i, not side)
    assert (||| i : {1..${size}} @ Coin(i, true)) :[deterministic]`;
  const [counted] = check(script(5));
  t.like(counted, { verdict: 'pass', states: 32, notes: undefined });
  const [uncounted] = check(script(40), { maxStates: 1000 });
  t.is(uncounted.verdict, 'pass');
  t.regex(uncounted.notes[0], /not counted/);
});

test('a process with finitely many executions passes once each is tested', (t) => {
  // Processor 1 reads 1 from address 0 before processor 2 writes it, which only a later order explains.
  const early = 'W.0.1.1 -> W.0.0.1 -> R.1.0.1 -> W.2.0.1 -> R.1.1.0';
  const script = (rest) => `channel R, W : {0..2}.{0, 1}.{0, 1}
    Reads(0) = ${rest}
    Reads(n) = R.2.0.1 -> Reads(n - 1)
    assert ${early} -> Reads(40) :[sequentially consistent]: (R, W)`;
  const exhausted = paths.get('exhaustion: every execution tested');
  const before = exhausted.taken;
  for (const options of ENGINES) {
    t.like(check(script('STOP'), options)[0], { verdict: 'pass', witness: { kind: 'every execution' } });
    t.deepEqual(verdicts(script('R.2.0.0 -> STOP'), options), ['fail']);
  }
  t.is(exhausted.taken - before, ENGINES.length);
});

test('endless recursion is an error only in a state that is reached', (t) => {
  const script = `channel a, b
    channel c : {0..99}
    spin(n) = spin(n + 1)
    Bad(n) = if spin(n) then STOP else b -> STOP
    Prefixed = a -> Bad(0) [] b -> STOP
    Wide = c?x -> Bad(x) [] b -> STOP
    Late = (a -> SKIP ||| b -> SKIP) ; Bad(0)
    Blocked(P) = P [| {| a, c |} |] STOP
    assert b -> STOP [T= Blocked(Prefixed)
    assert b -> STOP [T= Blocked(Wide)
    assert b -> STOP [T= Blocked(Late)
    assert RUN(Events) [T= Prefixed
    assert RUN(Events) [T= Wide
    assert RUN(Events) [T= Late`;
  // Only the command's own thread has a stack that is deep enough.
  const cwd = folderWith(t, { 'spin.csp': script });
  for (const engine of ['auto', 'symbolic']) {
    t.deepEqual(
      cspmc(['check', 'spin.csp', '--engine', engine, '--format', 'json'], { cwd }).json.results.map(
        ({ verdict, error }) => error?.code ?? verdict,
      ),
      [...Array(3).fill('pass'), ...Array(3).fill('endless-recursion')],
    );
  }
});

test('the engines count the steps of two components apart, beneath any operator', (t) => {
  const head = 'external prioritise\nchannel a, b, c\nA = a -> A\nB = b -> B\n';
  const counts = [
    ['((A ||| A) ; STOP) ||| B', 3],
    ['((A ||| A ||| A) [| {c} |> STOP) ||| B', 4],
    ['(c -> (A ||| A)) ||| B', 5],
    ['prioritise(A ||| A, <{}, {a}>) ||| B', 3],
    ['(A [] A) ||| B', 2],
  ];
  for (const options of [{ engine: 'symbolic' }, { reductions: false }]) {
    const results = check(head + counts.map(([p]) => `assert ${p} :[deadlock free [F]]\n`).join(''), options);
    t.deepEqual(
      results.map(({ transitions }) => transitions),
      counts.map(([, count]) => count),
    );
  }
});

test('pruning by antichains does not pass by a fault of the specification', (t) => {
  const script = (way) => `channel a, b
    Spec = a -> Spec [] ${way} -> a -> a -> (head(<>) & STOP)
    assert Spec [T= RUN({a})`;
  for (const options of ENGINES) {
    t.deepEqual(verdicts(script('a'), options), ['error']);
    t.deepEqual(verdicts(script('a -> Spec [] a -> b'), options), ['pass']);
  }
});
