import test from 'ava';
import { check } from '../../support/scripts.js';

const SCRIPT = `
  transparent sbisim
  channel a, b, c, bad
  channel R, W, fill : {1, 2}.{0}.{0, 1}
  channel ask, done : {1, 2}.{0}
  channel put : {1}.{0}.{0, 1}
  channel swap : {1, 2}.{0}.{0, 1}.{0, 1}
  Turns = a -> b -> Turns
  Risky = a -> Risky [] bad -> Risky
  M(v) = W?p?x?w -> M(w) [] R?p?x!v -> M(v)
  Paired(v) = W?p?x?w -> done.p.x -> Paired(w) [] ask?p?x -> R.p.x.v -> Paired(v)
  OneWriter(v) = put?p?x?w -> OneWriter(w) [] R?p?x!v -> OneWriter(v)
  Swapping(v) = W.1?x?w -> Swapping(w) [] R.1?x!v -> Swapping(v) [] swap.2?x!v?w -> Swapping(w)
  Without(P, X) = P [| X |] STOP
  costly(n) = n == 0 or (costly(n - 1) and costly(n - 1))
`;

/** Each claim passes on both engines, with just the warnings that follow it. */
function warns(t, cases) {
  const text = `${SCRIPT}${cases.map(([claim]) => `  assert ${claim}\n`).join('')}`;
  for (const options of [{ engine: 'explicit' }, { engine: 'symbolic' }, { reductions: false }])
    t.deepEqual(
      check(text, options).map(({ verdict, warnings = [] }, i) => [
        verdict === 'pass' ? cases[i][0] : verdict,
        ...warnings.map(({ message }) => message.replace('this pass may be vacuous: ', '')),
      ]),
      cases,
    );
}

test('a memory warns of a processor that never reads or never writes', (t) => {
  const SC = ':[sequentially consistent]:';
  const PAIRS = '((ask, R), (W, done))';
  warns(t, [
    [`M(0) ${SC} (R, W)`],
    [`Without(M(0), {| R.2 |}) ${SC} (R, W)`, 'processor 2 never reads'],
    [`Without(M(0), {| W.1 |}) :[consistent [TSO]]: (R, W)`, 'processor 1 never writes'],
    [`Without(M(0), {| R.1 |}) :[linearizable]: (R, W)`, 'processor 1 never reads'],
    [`M(0) \\ {| R |} ${SC} (R, W)`, 'the process never performs R, which it hides'],
    [`Paired(0) :[linearizable]: ${PAIRS}`],
    [`Without(Paired(0), {| R.2 |}) ${SC} ${PAIRS}`, 'processor 2 never completes a read'],
    [`Without(Paired(0), {| done.1 |}) :[linearizable]: ${PAIRS}`, 'processor 1 never completes a write'],
    [`OneWriter(0) ${SC} (R, put)`],
    [`Swapping(0) ${SC} (R, W) :[atomic]: swap`],
  ]);
});

test('a witness names no channel that the process never uses', (t) => {
  const [{ witness }] = check(`${SCRIPT}  assert STOP :[sequentially consistent]: (R, W)`);
  t.is(witness.commit, 'W');
});

test('a formula warns of an idle atom or a dead premise, but not of an honest never', (t) => {
  const of = (process, formula, ...warnings) => [`${process} |= LTL: "${formula}"`, ...warnings];
  warns(t, [
    of('Turns', 'G([a] => F [b])'),
    of('Turns', 'G F [c] => G F [bad]', 'c never happens'),
    of('Turns', 'G not (e(a) & e(c))', 'c is never enabled'),
    of('Turns', 'G([a] => F([b] or [c]))', 'c never happens'),
    of('Turns', 'G(e(a) & e(b) => F [c])', 'the premise e(a) & e(b) never holds'),
    of('Turns', '[b] => F [a]', 'the premise [b] is false at the start, and no G applies it to later steps'),
    of('Turns', 'G not (e(a) & e(b))'),
    of('Turns', 'G not [bad] & not F([c] or e(bad))'),
    of('Turns', 'G([bad] => false)'),
    of('Turns', 'WF(c) => G not [bad]'),
    // The search for a counterexample ends before c.
    of('a -> b -> c -> STOP', '[a] or F [c]'),
    of('Risky \\ {bad}', 'G not [bad]', 'the formula names bad, which the process hides'),
    of('(Risky \\ {bad}) ||| RUN({bad})', 'G([bad] => F true)'),
    of('(Turns |\\ {a}) ||| RUN({c})', 'G not [bad]'),
  ]);
});

test('a specification or an invariant warns of an event that the process hides', (t) => {
  const constrains = 'the specification constrains b, which the implementation hides';
  const Spec = '(let S = a -> (S [] b -> S) within S)';
  const asks = (events) => `the predicate asks about ${events}, which the process hides`;
  warns(t, [
    [`${Spec} [T= Turns \\ {b}`, constrains],
    [`${Spec} [T= sbisim(Turns |\\ {a})`, constrains],
    [`${Spec} [T= (Turns \\ {b}) ||| STOP`, constrains],
    [`${Spec} [T= (Turns \\ {b}) [[a <- a, a <- a]]`, constrains],
    [`${Spec} [T= (a -> b -> c -> STOP) [[b <- bad]] \\ {bad, c}`],
    [`Turns [T= ((a -> b -> c -> STOP) \\ {b}) [[c <- b]]`],
    ['M(0) [T= M(0) \\ {| R.2 |}'],
    ['CHAOS({a, b}) [FD= Turns \\ {b}'],
    ['Risky \\ {bad} :[invariant]: \\ s @ not member(bad, s)', asks('bad')],
    ['M(0) \\ {| R |} :[invariant]: \\ s @ empty(inter(s, {| R.2 |}))', asks('R.2.0.0 and R.2.0.1')],
    ['Turns \\ {b} :[invariant]: \\ s @ not member(bad, s)'],
  ]);
});

test('a fault or endless work where the check never went costs no pass', (t) => {
  warns(t, [
    ['(a -> STOP [] b -> (1 / 0 == 0 & c -> STOP)) [T= (a -> c -> STOP) \\ {c}'],
    ['a -> b -> b -> (costly(60) & c -> STOP) |= LTL: "[a] or F [c]"'],
  ]);
});

test('a formula with very many letters is soon searched for idle parts', (t) => {
  const [{ verdict, seconds, warnings }] = check(`channel a, b
channel c, d : {0..11}
P(i) = c.i -> d.i -> P(i)
assert ||| i : {0..11} @ P(i) |= LTL: "(SF(a) & SF({ {c.i} | i <- {0..11} }) & F [b]) => F [a]"`);
  t.is(verdict, 'pass');
  t.regex(warnings[0].message, /b never happens/);
  t.true(seconds < 15, `${seconds} s`);
});
