import test from 'ava';
import { errorsOf } from '../../support/scripts.js';

const PRELUDE =
  'datatype Op = Rd.{0, 1} | Wr.{0, 1}.Bool | Nop\nchannel a\nchannel c : {0..3}\nchannel m : Op.{0..2}\n';

test('polymorphic and dotted definitions are accepted', (t) => {
  const scripts = [
    'id(x) = x\ny = (id(1), id(true))',
    'Copy(in, out) = in?x -> out!x -> Copy(in, out)\nP = Copy(c, c) ||| Copy(m, m)',
    'send(ch, v) = ch.v -> STOP\nP = send(c, 1) [] send(m, Wr.0.true.2) [] send(m.Rd, 1.2)',
    'P = m?Wr.x.v?n -> (v & c!x + n -> P)',
    'of(k) = {| m.k |}\nA = union(of(Rd), of(Wr.0))',
    'nametype Pair = {0, 1}.Bool\nchannel p : Pair\nP = p?x?y -> (y & c.x -> STOP)',
    'datatype Tree = Leaf | Fork.Tree.Tree\nsize(Leaf) = 1\nsize(Fork.l.r) = size(l) + size(r)',
    'pick :: Eq a => (a, <(a, b)>) -> <b>\npick(k, s) = <v | (j, v) <- s, j == k>',
    'f :: (a =>* Event) -> {Event}\nf(ch) = {| ch |}\nA = union(f(c), f(m))',
    'g :: (Int => Event) -> Proc\ng(ch) = ch.0 -> STOP\nP = g(c) [] g(m.Nop)',
    'P = STOP [[m.Nop <- c]]\nS = {STOP, SKIP}',
    'subtype Read = Rd.{0}\nx = member(Nop, Read)',
    'h :: (Op, (| Int => Bool |)) -> Int.Bool\nh(_, t) = 1.mapLookup(t, 1)',
  ];
  for (const script of scripts) t.deepEqual(errorsOf(PRELUDE + script), [], script);
});

test("type errors speak the user's terms", (t) => {
  const cases = {
    'P = c.true -> STOP': /field 1 of c must be an integer, but true is a boolean/,
    'P = m.Nop.true -> STOP': /field 2 of m must be an integer/,
    'P = c -> STOP': /c is an unfinished event that still needs .Int/,
    'P = m.Rd.0 -> STOP': /still needs .Int/,
    'P = c?x?y -> STOP': /c\?x is a whole event, so it has no field left for y/,
    'P = a -> a': /write a -> STOP/,
    'P = STOP -> STOP': /use ;/,
    'P = STOP \\ c': /write \{\| c \|\}/,
    'P = STOP [| {c} |] STOP': /write \{\| \.\.\. \|\}/,
    'P(n) = a -> P': /give it its arguments/,
    'P(n) = a -> P(n, 1)': /takes 1 argument, but is given 2/,
    'P = c(1) -> STOP': /fields follow a dot/,
    'x = STOP == STOP': /a process cannot be compared/,
    'x = Nop < Nop': /has no order/,
    'x = {\\ y @ y}': /cannot be a member of a set/,
    'x = <1, true>': /each member of this sequence must be an integer/,
    'x = if true then 1 else <>': /else branch must be an integer/,
    'x = {y | y <- <1>}': /must be a set/,
    'f(x) = f(<x>)': /contains its own type/,
    'f :: (a, a) -> Bool\nf(x, y) = x == y': /needs Eq a/,
    'f :: (a) -> b\nf(x) = x': /any type b/,
    'f :: Eq z => Int\nf = 1': /not a variable of this type/,
    'send(ch) = ch.true -> STOP\nP = send(c)': /in this use of send/,
    'channel d : {}': /ambiguous/,
    'x = {| 1 |}': /not made by a channel/,
    'x = extensions(a)': /lacks a field/,
    'P = STOP [[a <- c]]': /must be an event/,
    'assert a [T= STOP': /specification must be a process/,
    'channel tock\nTimed(\\ e @ 1) { P = c$x -> STOP }': /cannot be used in a timed section/,
    'datatype B = Box.Proc\nx = (Box.STOP) == (Box.STOP)': /cannot be compared/,
  };
  for (const [text, pattern] of Object.entries(cases)) {
    const [error] = errorsOf(PRELUDE + text);
    t.regex(error?.message ?? '', pattern, text);
    t.true(error.line >= 5, text);
  }
});

test('one run reports an error in each faulty definition', (t) => {
  t.deepEqual(
    errorsOf('x = 1 + true\ny = x + 1\nz = not 2\nw = #3').map(({ line }) => line),
    [1, 3, 4],
  );
});

test('a type that doubles at each step is refused, not built', (t) => {
  const script = Array.from({ length: 40 }, (_, i) => `x${i + 1} = (x${i}, x${i})`).join('\n');
  t.is(errorsOf(`x0 = 1\n${script}`)[0].code, 'limit');
});

test('a dotted value in a comparison gets one message, about its parentheses', (t) => {
  for (const condition of ['x == K.1', 'K.1 != x', 'true and x == K.1'])
    t.regex(
      errorsOf(`datatype T = K.{0, 1}\nf(x) = if ${condition} then 1 else 2`)
        .map(({ message }) => message)
        .join('\n'),
      /^a dot binds .*parentheses.*$/,
    );
});

test('a subtype may leave out fields, and be recursive with others', (t) => {
  const accepted = [
    'subtype S = Rd | Wr.{0} | Nop\nx = member(Wr.0.true, S)',
    'subtype S = m.{Nop} | c\nP = STOP \\ S',
    'datatype N = Z | Up.N\nsubtype Odd = Up.Even\nsubtype Even = Up.Odd | Z\nx = member(Z, Odd)',
    'datatype T = K.A | J.B | E\nsubtype A = J.B\nsubtype B = K.A | E\nx = (K.J.E) == E',
    'datatype T = K.A.Bool | E\nsubtype A = K | E',
  ];
  for (const script of accepted) t.deepEqual(errorsOf(PRELUDE + script), [], script);
  const refused = [
    'subtype S = Rd.{0}.{1}',
    'subtype S = Wr.Bool',
    'subtype S = Rd | c',
    'subtype S = Rd\nx = member(1, S)',
    'n = 1\nsubtype S = n',
    'datatype T = K.A | J.Bool\nsubtype A = K.B\nsubtype B = J.A',
  ];
  for (const script of refused) t.is(errorsOf(PRELUDE + script)[0]?.code, 'type-mismatch', script);
});

const NOTES = `${PRELUDE}channel op : Op\ndatatype Box = Boxed.Op\nchannel log : {| c |}\nchannel three : Bool.Bool.Bool\n`;

test('a constructor that is passed as an argument is completed by the fields after it', (t) => {
  const scripts = [
    'P(k) = op.k.1 -> STOP\nQ = P(Rd)',
    'P(k) = op!k!1!true -> STOP\nQ = P(Wr)',
    'P(k) = op.k?x -> STOP\nQ = P(Rd) [] P(Wr) [] P(Wr.0)',
    'P(k) = op.k$x:{0} -> c!x -> STOP\nQ = P(Rd)',
    'P(k) = m.k?x!2 -> c!x -> P(k)\nQ = P(Rd)',
    'P(k, x) = op.k.x -> STOP\nQ = P(Rd, 0) [] P(Wr.0, true)',
    'P(k) = op.k.1 -> m.k?rest -> STOP\nR(k) = m.k?rest -> op.k.1 -> STOP\nQ = P(Rd) [] R(Rd)',
    'P(o, k) = m.k.0.o -> STOP\nQ = P(1, Rd)',
    'P(k) = let R(x) = op.k.x -> R(x) within R(0)\nQ = P(Rd)',
    'P(k) = let R = op.k?x -> R within R\nQ = P(Rd)',
    'Q = (\\ k @ op.k.1 -> STOP)(Rd)',
    'P(k)(ch) = ch.k.1 -> STOP\nR(k) = P(k)(op)\nQ = R(Rd)',
    'P :: (Int => Op) -> Proc\nP(k) = R(k)\nR(k) = op.k.1 -> P(k)',
    'Q = [] k : {Rd} @ op.k.1 -> STOP',
    'P(ks) = ; k : ks @ op.k.1 -> SKIP\nQ = P(<Rd, Rd>)',
    'P(k) = STOP \\ {op.k.x | x <- {0, 1}}\nQ = P(Rd)',
    'P(k) = STOP [[c <- op.k]] [[op.k.0 <- a]]\nQ = P(Rd)',
    'P(k) = STOP [c <-> op.k] STOP\nQ = P(Rd)',
    'f(k) = member(Boxed.k.1, Box)\nx = f(Rd)',
    'P(ch) = log.ch.1 -> STOP\nQ = P(c)',
    'module M(k)\nexports\nP = op.k.1 -> op.k?x -> P\nendmodule\ninstance I = M(Rd)',
  ];
  for (const script of scripts) t.deepEqual(errorsOf(NOTES + script), [], script);
});

test('an argument that does not fit the fields after it is refused', (t) => {
  const scripts = [
    'P(k) = op.k.1 -> STOP\nQ = P(Nop)',
    'P(k) = op.k.1 -> STOP\nQ = P(Wr)',
    'P(k) = op.k.true -> STOP\nQ = P(Rd)',
    'P(k) = op.k?x -> (x & STOP)\nQ = P(Rd)',
    'P(k) = let R = op.k?x -> R within R\nQ = P(1)',
    'P(x) = three.x.true -> STOP\nQ = P(true.false)',
    'P(x) = c.x.1 -> STOP',
    'P(x) = m.x.true -> STOP',
    'module M(k)\nexports\nP = op.k.1 -> P\nendmodule\ninstance I = M(Nop)',
  ];
  for (const script of scripts) t.is(errorsOf(NOTES + script)[0]?.code, 'type-mismatch', script);
});

test('no value hides a type from an annotation', (t) => {
  const body = 'P :: (Op) -> Proc\nP(x) = op.x -> STOP';
  const scripts = [
    `module M(Op)\nexports\n${body}\nendmodule\ninstance I = M({Nop})`,
    `module M(Op)\nmodule N\nexports\n${body}\nendmodule\nexports\nendmodule\ninstance I = M(1)`,
    `module M\nOp = 1\nexports\n${body}\nendmodule`,
    `Q(Op) = let\n${body}\nwithin P(Nop)`,
  ];
  for (const script of scripts) t.deepEqual(errorsOf(NOTES + script), [], script);
  t.regex(errorsOf(`${NOTES}${scripts[0]}\nQ = I::P(1)`)[0].message, /must be a value of Op/);
  t.regex(errorsOf(`${NOTES}module M\ndatatype Op = Own\nexports\n${body}\nendmodule`)[0].message, /M::Op/);
});

test('an input that is named like a channel is said to bind nothing', (t) => {
  for (const fields of ['c?a', 'c$a', 'c?a:{0}', 'm?x?a', 'm?x.a', 'm?Rd.a!0', 'c?Nop'])
    t.regex(errorsOf(`${PRELUDE}P = ${fields} -> STOP`)[0].message, /binds nothing/, fields);
});
