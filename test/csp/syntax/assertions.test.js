import test from 'ava';
import { check, errorsOf, open, verdicts } from '../../support/scripts.js';

const warningsOf = (text, options) => open(text, options).warnings;
const ltl = (formula) => `channel a\nassert STOP |= LTL: "${formula}"`;

test('any property or option may end in a colon', (t) => {
  const lines = `
    assert P :[deadlock free [F]]:
    Q = STOP
    assert Q :[deadlock-free]: -- a comment
    assert P :[divergence free]: :[partial order reduce [fast]]:
    assert P :[deterministic]:
      :[tau priority over]:
      {a}
    assert P [T= Q :[partial order reduce]:
    assert Q :[has trace]:
      <a>
    assert P :[livelock free]:`;
  const expected = ['pass', 'fail', 'pass', 'pass', 'pass', 'fail', 'pass'];
  t.deepEqual(verdicts(`channel a\nP = a -> P${lines}`), expected);
  t.deepEqual(errorsOf(`channel a, tock\nP = STOP\nTimed {${lines}\n}`), []);
});

test('symmetry reduce is read in each of its forms, and changes no verdict', (t) => {
  const heading = 'datatype T = A | B\ndatatype U = Null | C | D\nchannel c : T\nP = c?x -> P\n';
  const results = check(`${heading}
    assert P :[deadlock free] :[symmetry reduce]
    assert STOP [T= P :[symmetry reduce]:
    Q = STOP
    assert Q :[deadlock free] :[symmetry reduce]:
    f, g :: (T) -> T
    assert P [F= P :[symmetry reduce]:
    f(x) = x
    g(x) = x
    assert P [FD= P :[symmetry reduce]: T, diff(U, {| Null |}) :[partial order reduce]
    assert not P [F= Q :[symmetry reduce]:
      T, diff(U, {Null})
    assert Q [T= P :[symmetry reduce]:
      T
    assert P [T= Q :[symmetry reduce]:`);
  t.is(results.map(({ verdict }) => verdict).join(' '), 'pass fail fail pass pass pass fail pass');
  t.deepEqual(results[0].symmetry, [
    { name: 'T', size: 2 },
    { name: 'U', size: 2 },
  ]);
  for (const [ending, message] of [
    [':[symmetry reduce]: T, Missing', /Missing/],
    [':[symmetry reduce]: 3', /symmetric type/],
    [':[tau priority]: {}, {}', /takes one argument/],
  ])
    t.regex(errorsOf(`${heading}assert P [T= P ${ending}`)[0].message, message);
});

test('a pragma that ProB would check is pointed out', (t) => {
  const text = `{-# assert_ltl "F [a]" #-}
    -- {-# assert_ltl "true" #-}
    {- {-# assert_ltl "true" #-} -} {-# other #-} {- assert_ltl -}
    include "part.inc"`;
  t.like(warningsOf(text, { texts: { 'part.inc': '\n {-#\n assert_ctl "EF e(a)" #-}' } }), [
    { code: 'skipped-pragma', file: 'test.csp', line: 1, column: 1 },
    { code: 'skipped-pragma', file: 'part.inc', line: 2, column: 2 },
    undefined,
  ]);
});

/** Brackets a chain of operators by levels, loosest first. Chains of & alone, or of or alone, need none. */
function grouped(operators, levels, toTheLeft) {
  for (const level of levels) {
    const isHere = (operator) => level.includes(operator);
    const at = toTheLeft ? operators.findLastIndex(isHere) : operators.findIndex(isHere);
    if (at < 0) continue;
    const operator = operators[at];
    const operands = [operators.slice(0, at), operators.slice(at + 1)]
      .map((side) => grouped(side, levels, toTheLeft))
      .flatMap((side) =>
        side.operator === operator && ['&', 'or', '<=>'].includes(operator) ? side.operands : [side],
      );
    return { operator, operands };
  }
  return {};
}

test('a formula draws a warning exactly when ProB groups it otherwise', (t) => {
  const all = ['<=>', '=>', 'or', '&', 'U', 'R'];
  const ours = [['<=>'], ['=>'], ['or'], ['&'], ['U', 'R']];
  const theirs = [['<=>'], ['=>'], ['or', '&'], ['U', 'R']];
  let chains = [[]];
  for (let length = 1; length <= 4; length++) {
    chains = chains.flatMap((chain) => all.map((operator) => [...chain, operator]));
    for (const chain of chains) {
      const formula = ['[a]', ...chain.map((operator) => `${operator} not [a]`)].join(' ');
      const differs =
        JSON.stringify(grouped(chain, ours, false)) !== JSON.stringify(grouped(chain, theirs, true));
      t.is(warningsOf(ltl(formula)).length > 0, differs, formula);
    }
  }
});

test("brackets settle a formula, and a fairness premise has ProB's own grouping", (t) => {
  const counts = {
    '[a] or ([a] & [a])': 0,
    '([a] U [a]) U [a]': 0,
    'G([a] or [a] & [a])': 1,
    'WF(a) & SF(a) => [a] => [a]': 0,
    'WF(a) => [a] => [a] => [a]': 1,
    'WF(a) => [a] <=> [a]': 1,
    'SF(a) & WF(a) or WF(a) => [a]': 1,
    'WF(a) & WF(a) or WF(a) => [a]': 0,
  };
  for (const [formula, count] of Object.entries(counts))
    t.is(warningsOf(ltl(formula)).length, count, formula);
  t.like(warningsOf('channel a', { assert: ['STOP |= LTL: "[a] W [a] U [a]"'] }), [
    { code: 'ambiguous-formula', file: '--assert', line: 1, column: 19 },
  ]);
});
