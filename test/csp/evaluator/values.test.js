import test from 'ava';
import { evaluator } from '../../support/scripts.js';

const value = evaluator(`
  external transpose, relational_image, relational_inverse_image, mtransclose
  datatype Op = Rd.{0, 1} | Wr.{0, 1}.Bool
  subtype Low = Rd.{0} | Wr.{0}.{true}
  datatype Tree = Leaf | Fork.Tree.Tree
  datatype Endless = More.Endless
  nametype Grid = ({0, 1}, Bool)
  nametype Dots = {0, 1}.{2}
  channel a
  channel m : Op.{0..1}
  channel big : Int
  take(0, _) = <>
  take(n, <x> ^ xs) = <x> ^ take(n - 1, xs)
  ones = <1> ^ ones
  sieve(<p> ^ s) = <p> ^ sieve(<n | n <- s, n % p != 0>)
  add(x)(y) = x + y
  (first, second) = (1, 2)
  <lost> = <>
  ends(<x> ^ _ ^ <y>) = (x, y)
  only({x}) = x
  only({}) = 0
  both(s @@ <x> ^ _) = (s, x)
  greet("hi") = 'y'
  greet(_) = 'n'
  kind(Rd.x) = x
  kind(Wr.x._) = -1 - x
  size(Leaf) = 1
  size(Fork.l.r) = size(l) + size(r)
  itself = itself + 1
`);

const table = (title, cases) =>
  test(title, (t) => {
    for (const [text, expected] of Object.entries(cases)) t.is(value(text), expected, text);
  });

table('sets', {
  'union({3, 1}, {2..3})': '{1, 2, 3}',
  '(inter({1..5}, {4..}), diff({1..3}, {2}))': '({4, 5}, {1, 3})',
  '(Union({{1}, {2}}), Inter({{1, 2}, {2}}))': '({1, 2}, {2})',
  '{x + y, 0 | x <- {1, 2}, y <- {10}, x != 2}': '{0, 11}',
  '{x..x + 1 | x <- {0, 5}}': '{0, 1, 5, 6}',
  'Set({1, 2})': '{{}, {1}, {1, 2}, {2}}',
  '(card(Set({1..40})), card({1..1000000000}), empty({2..1}))': '(1099511627776, 1000000000, true)',
  '({1} < {1, 2}, {1} <= {2}, {1..3} == {3, 2, 1})': '(true, false, true)',
  '(member(<1, 1>, Seq({1})), member(7, {x * 7 | x <- {0..}}), member(-4, Int))': '(true, true, true)',
  '(member(5, diff(Int, {5})), member(9000, union({0..5000}, {8000..})))': '(false, true)',
  '({5..} <= {0..}, take(2, seq(diff({0..}, {0}))))': '(true, <1, 2>)',
  Grid: '{(0, false), (0, true), (1, false), (1, true)}',
  '(Dots, member(1.2, Dots))': '({0.2, 1.2}, true)',
  '{0 - 1}': '{ -1}',
});

table('large and infinite sets', {
  '(diff({0..}, {0..4}) == {5..}, diff({0..}, {3}) < {0..}, diff({0..}, {3..}))': '(true, true, {0, 1, 2})',
  '(diff(Events, {| m, big |}) == {a}, card(Char), member(Int, {union(Int, {1})}))': '(true, 1114112, true)',
  '({diff({0..}, {3})}, take(4, seq(Int)))': '({Union({{0..2}, {4..}})}, <0, -1, 1, -2>)',
  '(Set({1..40}) <= Set({2..41}), card(diff(Set({1..40}), {{1}})))': '(false, 1099511627775)',
  '(member(<1>, Union({union(Seq({0}), Seq({1})), {}})), Inter({}))': '(true, {})',
  '(empty(Endless), Endless == {}, card(Map(Int, {})))': '(true, true, 1)',
});

table('sequences and strings', {
  '(concat(<<1>, <>, <2>>), length(<1..4>), elem(2, <1, 2>), null(<>))': '(<1, 2>, 4, true, true)',
  '(<1> < <1, 2>, <2> <= <1, 2>, (1, 5) < (2, 0))': '(true, false, true)',
  '(set(<2, 1, 2>), seq({2, 1}), tail(<1, 2>))': '({1, 2}, <1, 2>, <2>)',
  '"a\\n" ^ show(12)': '"a\\n12"',
  "('a' < 'b', head(\"xy\"))": "(true, 'x')",
});

table('maps', {
  'mapUpdate((| 2 => true |), 1, false)': '(| 1 => false, 2 => true |)',
  'mapToList(mapDelete(mapFromList(<(1, 2), (3, 4)>), 1))': '<(3, 4)>',
  '(mapMember(emptyMap, 1), mapLookup(mapUpdateMultiple(emptyMap, <(1, 2), (1, 3)>), 1))': '(false, 2)',
  '((| 1 => 2 |) <= (| 1 => 2, 3 => 4 |), card(Map({0, 1}, {5, 6})))': '(true, 9)',
});

table('datatypes and events', {
  Low: '{Rd.0, Wr.0.true}',
  '{| m.Wr.1 |}': '{m.Wr.1.false.0, m.Wr.1.false.1, m.Wr.1.true.0, m.Wr.1.true.1}',
  '(card(Op), card({| m, a |}), member(big.123456, Events))': '(6, 13, true)',
  '(extensions(m.Rd.0), productions(Rd))': '({0, 1}, {Rd.0, Rd.1})',
  'size(Fork.(Fork.Leaf.Leaf).Leaf)': '3',
  '{x | m.Rd.x.1 <- {| m |}}': '{0, 1}',
});

table('patterns and functions', {
  '(ends(<1, 2, 3>), only({4}), only({}), both(<7>))': '((1, 3), 4, 0, (<7>, 7))',
  '(greet("hi"), greet("ho"), kind(Rd.1), kind(Wr.1.true))': "('y', 'n', 1, -2)",
  '(add(1)(2), (\\ x, y @ x * y)(3, 4), first + second)': '(3, 12, 3)',
  'transpose({(1, true)})': '{(true, 1)}',
  '(relational_image({(1, 2), (1, 3)})(1), relational_inverse_image({(1, 2)})(2))': '({2, 3}, {1})',
  'mtransclose({(1, 2), (3, 2)}, {1..4})': '{(1, 2), (1, 3)}',
});

table('evaluation is lazy', {
  'take(3, ones)': '<1, 1, 1>',
  'take(5, sieve(<2..>))': '<2, 3, 5, 7, 11>',
  '(#<1 / 0, head(<>)>, true or error("no"), (\\ x @ 1)(lost))': '(2, true, 1)',
  '<1..> == <2..>': 'false',
});

test('a fault in evaluation names its cause', (t) => {
  const cases = {
    '1 / 0': 'division-by-zero',
    'head(<>) + 1': 'empty-sequence',
    'lost + 1': 'no-match',
    'only({1, 2})': 'no-match',
    'm.Rd.2': 'outside-type',
    'mapLookup(emptyMap, 1) + 1': 'missing-key',
    'error("why")': 'user-error',
    '9007199254740991 + 1': 'overflow',
    'card(Set({1..2000}))': 'overflow',
    '{x | x <- {0..}} == {0..}': 'infinite',
    'member({0..}, {{x | x <- {0..}}})': 'infinite',
    'card(Int)': 'infinite',
    'card(Tree)': 'infinite',
    itself: 'unguarded-recursion',
  };
  for (const [text, code] of Object.entries(cases)) t.like(value(text), { code }, text);
  t.regex(value('m.Rd.0.7').message, /field 2 of channel m is 7, which is not in \{0..1\}/);
});

test('a finite set that is too large to list is not called infinite', (t) => {
  const large = '{x * 2 | x <- {1..10000001}}';
  for (const text of [`card(${large})`, `card(union(${large}, {1}))`, `card({x | x <- ${large}})`]) {
    t.regex(value(text).message, /limit of 10,000,000/, text);
    t.notRegex(value(text).message, /infinite/, text);
  }
  t.is(value(`member(6, ${large})`), 'true');
  t.regex(value('card({x | x <- {0..}})').message, /it is infinite/);
});
