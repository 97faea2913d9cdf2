import test from 'ava';
import { genericityOf } from '../../dist/csp/generic/genericity.js';
import { Program } from '../../dist/csp/program/program.js';
import { Source } from '../../dist/csp/syntax/source.js';

function sortOf(definitions) {
  const text = `N = 2\nId = {1..N}\nchannel a : Id\nchannel m : Id.Id\nchannel t\n${definitions}\nassert P [T= P :[for all]: N`;
  const program = new Program(new Source('test.csp', text));
  const [assertion] = program.assertions;
  return genericityOf(assertion, program, [assertion.forAll[0].binding], new Map()).sorts[0];
}

test('the width adds up the identities that are bound together, and one for the target', (t) => {
  const widths = {
    'P = t -> P': 1,
    'P = a?_ -> P': 2,
    'P = m?_ -> P': 3,
    'P = a?i -> m.i?_ -> P': 2,
    'P = [] i : Id, j : Id @ m.i.j -> P': 3,
    'P = ||| i : Id @ a.i -> m.i?_ -> STOP': 2,
    'Q(s) = a?i -> Q(<j | j <- s, j != i>)\nP = Q(<>)': 2,
    'Q(X) = [] i : Id, j : Id @ (X ; m.i.j -> STOP)\nP = Q(m?_?_ -> SKIP)': 5,
    'Q(Xs) = [] i : Id @ (head(Xs) ; a.i -> STOP)\nP = Q(<m?_?_ -> SKIP>)': 4,
  };
  for (const [definitions, width] of Object.entries(widths))
    t.is(sortOf(definitions).width, width, definitions);
});

test('literals in the range are named, and those below it are not members', (t) => {
  t.like(sortOf('Q(h) = a?i -> Q(i) [] h == 0 & t -> STOP\nP = Q(0)'), { literals: [], least: 1 });
  t.like(sortOf('P = a.3 -> STOP'), { literals: [3], least: 3, anonymousAtLeast: 2 });
  t.like(sortOf('channel o : {0..N}\nP = a?i -> o.i -> P'), { literals: [0], least: 1, anonymousAtLeast: 1 });
});

test('a definition that the assertion cannot reach may do anything', (t) => {
  t.like(sortOf('Other = card(Id) > N & t -> STOP\nP = a?_ -> P'), { tested: 'none' });
});
