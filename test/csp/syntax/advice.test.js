/** Each mistake, with advice that mends it and advice that would not. */
import test from 'ava';
import { check, errorsOf } from '../../support/scripts.js';

const HEAD = 'channel a, b\nchannel c, d : {0..3}\n';

function advises(t, rows, wrap = (text) => text) {
  for (const [text, right] of rows) t.regex(errorsOf(HEAD + wrap(text))[0]?.message ?? '', right, text);
}

test('advice on an unknown name suits its place', (t) =>
  advises(t, [
    ['P = c?x -> Q\nQ = d!x -> P', /^x is not defined; the input on line 3 binds it only/],
    ['P = (c?x -> SKIP) ; d.x -> P', /the input on line 3/],
    ['P = [| {c.i} |] i : {0} @ STOP', /the generator on line 3 does not reach here$/],
    ['P = d.v -> P', /^v is not defined$/],
    ['P = d!1+v -> P', /^v is not defined$/],
    ['P = c?x:S -> P', /^S is not defined$/],
    ['P = up -> P\nop = 1', /write channel up$/],
    ['P = loop -> P', /write channel loop$/],
    ['P = coin.1 -> P', /as in channel coin : /],
    ['channel coin\nP = cion -> P', /did you mean coin\?$/],
    ['N = max(1, 2)', /^max is not defined$/],
    ['Lock = STOP\nP = Unlock', /^Unlock is not defined$/],
    ['module M\nexports\nFoo = STOP\nendmodule\nP = Foo', /did you mean M::Foo\?$/],
  ]));

test('a bracket that is closed is not said to be open', (t) =>
  advises(t, [
    ['P = STOP [[a -> b]]', /a renaming is written with <-/],
    ['P = STOP [[a <- b, b = a]]', /a renaming is written with <-/],
    ['P = STOP [a <- b]', /double brackets/],
    ['P = STOP [{a}] STOP', /P \[A \|\| B\] Q/],
    ['N = (| 1 -> 2 |)', /key => value/],
    ['N = let x == 1 within x', /a definition needs '='/],
    ['P = ([] x : {0} -> STOP)', /the '\[\]' on line 3 .* needs '@'/],
    ['N = (\\ x -> x)', /a lambda/],
    ['N = (1, 2}', /the '\(' on line 3 still needs its '\)'/],
  ]));

test('a token that spaces have split is put together', (t) =>
  advises(t, [
    ['assert STOP [T = STOP', /remove the space, and write \[T=$/],
    ['assert STOP [ FD= STOP', /remove the space, and write \[FD=$/],
    ['P = a - > STOP', /remove the space, and write ->$/],
    ['P = STOP [ ] STOP', /remove the space, and write \[\]$/],
    ['N = if 1 < = 2 then 1 else 2', /remove the space, and write <=$/],
  ]));

test('one symbol draws different advice in different places', (t) =>
  advises(t, [
    ['P = (a -> P | b -> P)', /choice is written/],
    ['P = if true | false then STOP else STOP', /for booleans/],
    ['P = a -> P [] (1 == 1 || 2 == 2) & STOP', /for booleans/],
    ['P = STOP || STOP', /parallel needs alphabets/],
    ['N = {1} | {2}', /union/],
    ['datatype T = A || B', /alternatives are separated/],
    ['P(x) = a -> STOP []\n  x = 1 & STOP', /write ==$/],
    ['P = a ->\nQ(x) = b -> STOP', /line 3 ends with '->'/],
    ['P = a -> P; Q = b -> Q', /a line of its own/],
    ['channel e,\nP = STOP', /line 3 ends with ','/],
    ['channel e : {0},\nP = STOP', /^unexpected ','$/],
    ['N = <1> = <1>', /write ==$/],
    ['channel e = {0}', /fields follow a colon/],
    ['assert STOP [t= STOP', /a refinement is written/],
    ['N = if 1 /= 2 then 1 else 2', /write != for \/=$/],
    ['N = if 1 => 2 then 1 else 2', /write >=/],
    ['P = a => STOP', /a prefix is written with ->/],
    ['N = if 1 in {1} then 1 else 2', /member\(x, S\)/],
    ['N = let s = {y | y in {1}} within s', /to draw from a set/],
    ['N = let x = 1 in x', /within/],
    ['P = c.!x -> P', /after '\.'$/],
    ['P = STOP assert P [T= P', /a line of its own/],
    ['P = print -> P', /it is a keyword/],
    ['asert STOP [T= STOP', /did you mean assert/],
    ['P = a STOP', /: an operator is missing/],
    ['channel e f', /: a comma is missing/],
  ]));

test('advice on types is given only if following it could help', (t) =>
  advises(t, [
    ['P = SKIP -> STOP', /use ;$/],
    ['P = STOP [[a <- STOP]]', /is a process$/],
    ['P = STOP \\ c', /write \{\| c \|\}$/],
    ['N = member(1, c)', /still needs \.Int$/],
    ['F(x) = STOP\nP = a -> F', /give it its arguments$/],
    ['P = a -> card', /-> Int$/],
  ]));

test("ProB's forms that we lack are named", (t) =>
  advises(
    t,
    [
      ...['WEF', 'SEF', 'sink', 'current'].map((atom) => [
        `G ${atom}`,
        RegExp(`^ProB's ${atom} is not supported`),
      ]),
      ...['deadlock', 'controller', 'deterministic', 'Av'].map((atom) => [
        `G not ${atom}(a, b)`,
        RegExp(`^ProB's ${atom}\\(...\\) is not supported`),
      ]),
      ['G {x > 1}', /^ProB's \{predicate\} is not supported/],
      ['!x.({x : S} => true)', /^ProB's quantifier/],
      ['G([a] => O [b])', /past-time operator O is not supported/],
      ['GY[a]', /past-time operator Y is not supported/],
      ['[a] S [b]', /past-time operator S is not supported/],
      ['G([a] since [b])', /past-time operator since is not supported/],
      ['always [a]', /not supported: write G$/],
      ['[a] until [b]', /not supported: write U$/],
      ['F [c._]', /^ProB's patterns/],
      ['F e(c?x)', /^ProB's patterns/],
      ['AG e(a)', /AG belongs to CTL/],
      ['G F next', /such as \[next\]/],
      ['G F c.1', /such as \[c\.1\]/],
      ['G -> [a]', /^expected a formula, but found ->$/],
      ['G or [a]', /^expected a formula, but found or$/],
    ],
    (formula) => `assert STOP |= LTL: "${formula}"`,
  ));

test('a CTL assertion is an error, and the others are checked', (t) => {
  const claims = ['P |= CTL: "AG e(a)"', 'not P |= CTL: "EF {x}"', 'P :[deadlock free]'];
  t.like(check(`${HEAD}P = a -> P\n${claims.map((claim) => `assert ${claim}`).join('\n')}`), [
    { verdict: 'error', error: { code: 'unsupported', line: 4 } },
    { verdict: 'error' },
    { verdict: 'pass' },
  ]);
});
