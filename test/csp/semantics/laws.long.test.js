/** The algebraic laws of CSP, from chapters 1 to 6 of Roscoe's "Theory and Practice of Concurrency". */
import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { CHANNELS, braces, forAll, terms, text } from '../../support/processes.js';
import { verdicts } from '../../support/scripts.js';

const LAWS = [
  ['P [] P', 'P'],
  ['P |~| P', 'P'],
  ['P [] Q', 'Q [] P'],
  ['P [] (Q [] R)', '(P [] Q) [] R'],
  ['P [] STOP', 'P'],
  ['P [] (Q |~| R)', '(P [] Q) |~| (P [] R)'],
  ['P |~| (Q [] R)', '(P |~| Q) [] (P |~| R)'],
  ['a -> (P |~| Q)', '(a -> P) [] (a -> Q)'],
  ['P [| A |] Q', 'Q [| A |] P'],
  ['P [| A |] (Q [| A |] R)', '(P [| A |] Q) [| A |] R'],
  ['P [| A |] (Q |~| R)', '(P [| A |] Q) |~| (P [| A |] R)'],
  ['P ||| SKIP', 'P'],
  ['P [Events || Events] Q', 'P [| Events |] Q'],
  ['(P \\ A) \\ B', 'P \\ union(A, B)'],
  ['(P ||| Q) \\ A', '(P \\ A) ||| (Q \\ A)'],
  ['(P ; Q) \\ A', '(P \\ A) ; (Q \\ A)'],
  ['P |\\ A', 'P \\ diff(Events, A)'],
  ['(P [] Q) [[a <- b]]', 'P [[a <- b]] [] Q [[a <- b]]'],
  ['SKIP ; P', 'P'],
  ['(P ; SKIP) ; SKIP', 'P ; SKIP'],
  ['P ; (Q ; R)', '(P ; Q) ; R'],
  ['P [> Q', '(P [] Q) |~| Q'],
  ['P /\\ STOP', 'P'],
  ['P /\\ (Q /\\ R)', '(P /\\ Q) /\\ R'],
  ['P [| {} |> Q', 'P'],
  ['P |~| DIV', 'DIV'],
];

const set = fc.subarray(['a', 'b', 'c']);

function outcomes(laws, [p, q, r], a, b) {
  const names = `P = ${text(p)}\nQ = ${text(q)}\nR = ${text(r)}\nA = ${braces(a)}\nB = ${braces(b)}\n`;
  return verdicts(
    CHANNELS +
      names +
      laws.map(([x, y]) => `assert (${x}) [FD= (${y})\nassert (${y}) [FD= (${x})\n`).join(''),
  );
}

test('the standard laws hold of random processes', (t) => {
  forAll(t, [12, 90], fc.tuple(terms(2), terms(2), terms(2)), set, set, (...args) => {
    outcomes(LAWS, ...args).forEach((verdict, i) => assert.equal(verdict, 'pass', LAWS[i >> 1].join(' = ')));
  });
});

test('a false law is caught', (t) => {
  const law = ['(P [] Q) \\ A', '(P \\ A) [] (Q \\ A)'];
  const holds = fc.property(
    fc.tuple(terms(1), terms(1), terms(0)),
    set,
    set,
    (...args) => !outcomes([law], ...args).includes('fail'),
  );
  t.true(fc.check(holds, { seed: 1, numRuns: 300, endOnFailure: true }).failed);
});
