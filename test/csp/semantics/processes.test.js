import test from 'ava';
import { check } from '../../support/scripts.js';

const PRELUDE = `
  transparent chase
  external prioritise, prioritisepo, deter, loop, trace_watchdog, failure_watchdog
  datatype Op = Rd.{0, 1} | Wr.{0, 1}.Bool
  channel a, b, c, tock, bang
  channel x, y : {0, 1}
  channel m : Op.{0, 1}
`;

function claims(title, assertions, definitions = '') {
  test(title, (t) => {
    for (const result of check(
      `${PRELUDE}${definitions}\n${assertions
        .flat()
        .map((text) => `assert ${text}\n`)
        .join('')}`,
    )) {
      t.is(result.verdict, 'pass', JSON.stringify(result));
    }
  });
}

const equal = (p, q) => [`(${p}) [FD= (${q})`, `(${q}) [FD= (${p})`];

claims('fields of a prefix read and write as the reference says', [
  equal('x?v -> y!v -> STOP', 'x.0 -> y.0 -> STOP [] x.1 -> y.1 -> STOP'),
  equal('x$v -> y!v -> STOP', 'x.0 -> y.0 -> STOP |~| x.1 -> y.1 -> STOP'),
  equal('x?v:{1} -> STOP', 'x.1 -> STOP'),
  equal('x?v:{} -> STOP', 'STOP'),
  equal('m.Rd?v!1 -> STOP', 'm.Rd.0.1 -> STOP [] m.Rd.1.1 -> STOP'),
  equal('m?Wr.v.true?n -> STOP', '[] v : {0, 1}, n : {0, 1} @ m.Wr.v.true.n -> STOP'),
  equal('m?all -> m!all -> STOP', '[] e : {| m |} @ e -> e -> STOP'),
  equal('m$o:{Rd.0}?n -> STOP', 'm.Rd.0?n -> STOP'),
]);

claims('replicated operators fold their binary forms', [
  equal('; v : <0, 1> @ x.v -> SKIP', 'x.0 -> x.1 -> SKIP'),
  equal('||| v : {0, 1} @ a -> SKIP', 'a -> a -> SKIP'),
  equal('[| {a} |] v : {0, 1} @ x.v -> a -> STOP', 'x.0 -> x.1 -> a -> STOP [] x.1 -> x.0 -> a -> STOP'),
  equal('|| v : {0} @ [{a}] (a -> SKIP [] b -> SKIP)', 'a -> SKIP'),
  equal('|~| v : {0, 1} @ x.v -> STOP', 'x$v -> STOP'),
  equal('[y <-> x] v : <0, 1> @ x?n -> y!n -> STOP', 'x?n -> y!n -> STOP'),
  equal('[+ {a} +] v : {0, 1} @ a -> x.v -> STOP', 'a -> x?v -> STOP'),
  equal('([] v : {} @ SKIP) [] ((||| v : {} @ STOP) ; a -> STOP)', 'a -> STOP'),
  equal('(x?v -> STOP) [[x.v <- y.1 - v | v <- {0, 1}]]', 'y?v -> STOP'),
]);

claims(
  'recursion may pass through any operator',
  [
    equal('Hidden', 'RUN({a})'),
    equal('Swapped', 'a -> Ba'),
    equal('Rounds', '(a -> b -> Rounds) [] (b -> a -> Rounds)'),
    equal('loop(a -> SKIP)', 'RUN({a})'),
    'Spawn :[has trace]: <a, a, a, b, b, b>',
    'not Spawn :[has trace [T]]: <a, b, b>',
    'Silent :[deadlock free [F]]',
    'not Silent :[divergence free]',
  ],
  `Hidden = (a -> b -> Hidden) \\ {b}
   Swapped = a -> (Swapped [[a <- b, b <- a]])
   Ba = b -> a -> Ba
   Rounds = ((a -> SKIP) ||| (b -> SKIP)) ; Rounds
   Spawn = a -> (Spawn ||| b -> STOP)
   Silent = SKIP ; Silent`,
);

claims('the predefined processes', [
  equal('CHAOS({a})', 'let P = STOP |~| a -> P within P'),
  equal('BUFFER(1, {(x.v, y.v) | v <- {0, 1}})', 'let P = x?v -> y!v -> P within P'),
  'WEAK_BUFFER(1, bang, {(a, b)}) :[has trace [T]]: <a, a, bang>',
  'SIGNAL_BUFFER(1, bang, c, {(a, b)}) :[has trace]: <c, a, bang, b, c>',
]);

claims('priority blocks an event while a higher one, or a hidden step, is possible', [
  equal('prioritise(a -> STOP [] b -> STOP [] c -> STOP, <{a}, {b}>)', 'a -> STOP [] c -> STOP'),
  equal('prioritise((a -> STOP) [> (b -> STOP), <{}, {a}>)', 'b -> STOP'),
  equal('prioritisepo(a -> STOP [] b -> STOP, {a, b}, {(a, b)}, {a})', 'a -> STOP'),
  equal('chase((a -> STOP) [> (b -> STOP))', 'b -> STOP'),
  'deter(a -> STOP |~| b -> STOP) :[deterministic]',
  'b -> STOP [T= (tock -> STOP) [> (b -> STOP) :[tau priority]: {tock}',
  'not b -> STOP [T= (tock -> STOP) [> (b -> STOP)',
]);

claims(
  'in a timed section, time passes while a process waits',
  [
    'P :[has trace]: <tock, a, tock, tock, tock, b>',
    'not P :[has trace [T]]: <a, tock, tock, b>',
    'Either :[has trace]: <tock, tock, b>',
    'Both :[has trace [T]]: <tock, a, b>',
    'not Both :[has trace [T]]: <a>',
  ],
  `Timed(\\ e @ if e == a then 1 else 0) {
     P = timed_priority(a -> WAIT(2) ; b -> STOP)
     Either = a -> STOP [] b -> STOP
     Both = (WAIT(1) ; a -> STOP) ||| b -> SKIP
   }`,
);

claims(
  'a watchdog turns refinement into a simple property',
  [
    'STOP [T= (trace_watchdog(Spec, {a, b}, bang) [| {a, b} |] a -> b -> STOP) \\ {a, b}',
    'not STOP [T= (trace_watchdog(Spec, {a, b}, bang) [| {a, b} |] b -> STOP) \\ {a, b}',
    'failure_watchdog(Spec, {a, b}, bang) [| {a, b} |] Good :[deadlock free [F]]',
    'not failure_watchdog(Spec, {a, b}, bang) [| {a, b} |] a -> STOP :[deadlock free [F]]',
  ],
  'Spec = a -> (a -> Spec |~| b -> Spec)\nGood = a -> b -> Good',
);

test('a fault met in the search is located and comes with its trace', (t) => {
  const [result] = check('channel c : {0..2}\nP(n) = c.n -> P(n + 1)\nassert P(0) :[deadlock free]');
  t.like(result, {
    verdict: 'error',
    error: { code: 'outside-type', line: 2, trace: ['c.0', 'c.1', 'c.2'] },
  });
});

test('a fault that the whole system never reaches is no error', (t) => {
  const [result] = check(
    'channel c : {0..2}\nP(n) = c.n -> P(n + 1)\nassert RUN({| c |}) [T= P(0) [| {| c |} |] c.0 -> STOP',
  );
  t.is(result.verdict, 'pass');
});

test('faulty processes are errors, not verdicts', (t) => {
  const cases = {
    'P = P': 'unguarded-recursion',
    'P = Q [] a -> STOP\nQ = P': 'unguarded-recursion',
    'P = P ||| STOP': 'unguarded-recursion',
    'P = |~| v : {} @ STOP': 'empty-choice',
    'P = STOP [a <-> b, a <-> c] STOP': 'ambiguous-link',
    'P = BUFFER(0, {(a, b)})': 'bad-argument',
  };
  for (const [text, code] of Object.entries(cases)) {
    t.like(
      check(`${PRELUDE}${text}\nassert not P :[deadlock free]`)[0],
      { verdict: 'error', error: { code } },
      text,
    );
  }
});
