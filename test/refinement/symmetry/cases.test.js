import test from 'ava';
import { check, cspmc, folderWith } from '../../support/scripts.js';
import { comparingProcessorsFirst } from '../../support/symmetry-properties.js';
import { pathsMissedBy, tuned } from '../../support/tuning.js';

const REDUCE = ':[symmetry reduce]: Id';
const only = (text) => check(text, { engine: 'explicit' })[0];
const counted = (script, option = REDUCE) => {
  const { verdict, states, symmetry, warnings } = only(`${script}\nassert P :[divergence free] ${option}`);
  return { verdict, states, sizes: symmetry?.map(({ size }) => size), warnings };
};
const passes = (states, ...sizes) => ({ verdict: 'pass', states, sizes, warnings: undefined });

/** The counts are those of the structures up to isomorphism. */
const ORBITS = {
  'switches, by how many are on': [
    9,
    8,
    'channel c : Id\nS(i, on) = c.i -> S(i, not on)\nP = ||| i : Id @ S(i, false)',
  ],
  'switches that are renamed copies': [
    7,
    6,
    'channel c : Id\nchannel k\nT = k -> STOP\nP = ||| i : Id @ T [[k <- c.i]]',
  ],
  'switches with a private part each': [
    10,
    3,
    'channel c : Id\nchannel k\nS(i) = c.i -> k -> STOP\nP = ||| i : Id @ (S(i) [| {k} |] k -> STOP) \\ {k}',
  ],
  'a queue of distinct members, by its length': [
    6,
    5,
    'channel c : Id\nQ(q) = c?i:diff(Id, set(q)) -> Q(q ^ <i>)\nP = Q(<>)',
  ],
  'a set in a message, by its size': [
    5,
    4,
    'channel c : Set(Id)\nQ(s) = c.s -> Q(s) [] c?t -> Q(t) [] ([] i : s @ k.i -> Q(s))\nchannel k : Id\nP = Q({})',
  ],
  'partial functions on three points': [
    16,
    3,
    'channel c : Id.{0..3}\nS(i, j) = c.i.j -> S(i, j) [] j == 0 & c.i?k:Id -> S(i, k)\nP = ||| i : Id @ S(i, 0)',
  ],
  'digraphs on three points, with a component for each edge': [
    16,
    3,
    'channel c : (Id, Id)\nP = ||| i : Id, j : diff(Id, {i}) @ c.(i, j) -> STOP',
  ],
  'a counter whose values look like members': [
    4,
    3,
    'channel c : Id\nchannel n : {0..3}\nC(k) = n.k -> C(k) [] k < 3 & c?_ -> C(k + 1)\nP = (||| i : Id @ c.i -> STOP) [| {| c |} |] C(0)',
  ],
  'a component that is infinite alone': [
    4,
    3,
    'channel c : Id\nC(q) = c?i -> C(q ^ <i>)\nP = (||| i : Id @ c.i -> STOP) [| {| c |} |] C(<>)',
  ],
  'a network that starts late, and ends': [
    94,
    12,
    'channel c, d : Id\nchannel go\nP = (go -> SKIP) ; (||| i : Id @ c.i -> d.i -> SKIP)',
  ],
  'a network in which only some parts can terminate': [
    8,
    3,
    'channel c : Id\nchannel k\nS(i) = c.i -> SKIP\nP = (S(1) ||| k -> STOP) ||| (S(2) ||| S(3))',
  ],
  'a network that terminates': [5, 3, 'channel c : Id\nP = ||| i : Id @ c.i -> SKIP'],
};
for (const [name, [orbits, size, script]] of Object.entries(ORBITS))
  test(`orbits: ${name}`, (t) => {
    const { states, ...rest } = counted(`Id = {1..${size}}\n${script}`);
    t.deepEqual({ states, ...rest }, passes(orbits, size));
  });

test('several sets are permuted at once', (t) => {
  // There are 13 binary matrices of 2 by 3, up to the order of rows and of columns.
  const script = 'Id = {1..2}\nCol = {1..3}\nchannel c : Id.Col\nP = ||| i : Id, j : Col @ c.i.j -> STOP';
  t.deepEqual(counted(script, `${REDUCE}, Col`), passes(13, 2, 3));
});

test('with no list, the constructors that can be permuted are found', (t) => {
  const script = `datatype Id = Null | A | B | C\ndatatype Mode = Up | Down\nchannel c : Id.Mode
    P = ||| i : diff(Id, {Null}) @ c.i.Up -> c.i.Down -> STOP`;
  t.deepEqual(counted(script, ':[symmetry reduce]'), passes(10, 3));
});

/** In each, only the last member or only the first leads to the failure, so a search that trusted the script might pass. */
const ASYMMETRIES = {
  'a row': [/can do alarm after/, 'STOP [T= (||| i : Id @ c.i -> (i == ODD & alarm -> STOP)) |\\ {alarm}'],
  'an alphabet': [
    /operators above/,
    'STOP [T= ((||| i : Id @ c.i -> Ring(i)) [| {d.i | i <- Id, i != ODD} |] STOP) |\\ {alarm}',
  ],
  'a hiding': [/operators above/, 'RUN({| c |}) [T= Once \\ {d.i | i <- Id, i != ODD}'],
  'a renaming': [/operators above/, 'RUN({| c, d |}) [T= Once [[d.ODD <- alarm]]'],
  'a priority': [
    /operators above/,
    'prioritise(||| i : Id @ c.i -> (d.i -> STOP [] alarm -> STOP), <{d.i | i <- Id, i != ODD}, {alarm}>) :[invariant]: \\ o @ not member(alarm, o)',
  ],
  'a specification': [/the specification can do/, 'RUN(diff(Events, {d.ODD})) [T= Once'],
  "a specification's refusals": [
    /may refuse other events/,
    'c?i -> (if i == ODD then d.i -> STOP else (d.i -> STOP |~| STOP)) [F= First',
  ],
  "a specification's divergence": [
    /can do|may refuse/,
    'c?i -> (if i == ODD then STOP else DIV) [FD= c?i -> alarm -> STOP',
  ],
  'the alphabets of a specification': [
    /the specification treats/,
    '(RUN({| c |}) ||| RUN({| d |})) [| {d.ODD} |] STOP [T= Once',
  ],
  'an invariant': [/the invariant holds of/, 'First :[invariant]: \\ o @ not member(e.ODD, o)'],
};
for (const [name, [difference, claim]] of Object.entries(ASYMMETRIES))
  test(`members are told apart by ${name}`, (t) => {
    for (const odd of [1, 2, 3]) {
      const { verdict, symmetry, warnings } =
        only(`Id = {1..3}\nODD = ${odd}\nchannel c, d, e : Id\nchannel alarm
external prioritise
Ring(i) = d.i -> alarm -> STOP
Once = ||| i : Id @ c.i -> d.i -> STOP
First = ${name === 'an invariant' ? 'c?i -> e.i -> STOP' : 'c?i -> STOP'}
assert ${claim} ${REDUCE}`);
      t.deepEqual([verdict, symmetry], ['fail', undefined]);
      t.like(warnings, [{ code: 'not-symmetric', line: 9 }]);
      t.regex(warnings[0].message, /^Id is not permuted, since the script tells \d and \d apart/);
      t.regex(warnings[0].message, difference);
    }
  });

test('a set that is symmetric is kept when another is dropped', (t) => {
  const script = 'Id = {1..3}\nCol = {1..2}\nchannel c : Id.Col\nP = ||| i : Id @ c.i.1 -> c.i.2 -> STOP';
  t.like(counted(script, `${REDUCE}, Col`), {
    states: 10,
    sizes: [3],
    warnings: [{ code: 'not-symmetric' }],
  });
});

test('a loop is gone round until the real state repeats', (t) => {
  const { counterexample, symmetry } = only(`Id = {1..3}\nchannel c : Id
    Last(i, j) = c?k:diff(Id, {i, j}) -> Last(j, k)
    assert (c?i -> c?j:diff(Id, {i}) -> Last(i, j)) \\ {| c |} :[divergence free] ${REDUCE}`);
  t.truthy(symmetry);
  t.is(counterexample.steps.length, 5);
});

test('a fault is reported as it is with no symmetry', (t) => {
  const [ours, plain] = [REDUCE, ''].map((option) =>
    only(
      `Id = {1..3}\nchannel c : Id\nassert ||| i : Id @ c.i -> (head(<>) & STOP) :[deadlock free] ${option}`,
    ),
  );
  t.is(ours.verdict, 'error');
  t.deepEqual(ours.error, plain.error);
});

test('LTL is searched unreduced, and says so', (t) => {
  const result = only(`Id = {1..2}\nchannel c : Id\nP = c?_ -> P\nassert P |= LTL: "G F [c.1]" ${REDUCE}`);
  t.like(result, { verdict: 'fail', symmetry: undefined });
  t.regex(result.notes.join(), /No symmetry is used/);
});

test('an infinite set is left alone', (t) => {
  const result = only('assert STOP :[divergence free] :[symmetry reduce]: Int');
  t.like(result, { verdict: 'pass', notes: ['Int is not permuted, since it has more than 1,000 members.'] });
});

test('a target that cannot be compared is not taken for the initial state', (t) => {
  const { verdict } = only(`datatype Id = A | B\nchannel c : Id
    P(n) = c?x -> Q(<n..>)
    Q(s) = 1 / (head(s) - 1) == 0 & c?x -> P(0)
    assert P(1) :[deadlock free] ${REDUCE}`);
  t.is(verdict, 'error');
});

test('a member that is part of another hides no failure', (t) => {
  const { verdict } = only(`datatype M = Nil | W.M\nId = {Nil, W.Nil}
channel c : {Nil, W.Nil, W.W.Nil}\nchannel l : Id\nchannel bad
Q(i) = l.i -> c?x -> (if x == (W.W.Nil) and i == (W.Nil) then bad -> STOP else Q(i))
assert RUN({| c, l |}) [T= Q(Nil) ||| Q(W.Nil) ${REDUCE}`);
  t.is(verdict, 'fail');
});

test('an endless chain of states that behave alike is given up', (t) => {
  const { verdict, notes } = only(`datatype Id = A | B\nchannel c : Id
Count(n) = c.A -> Count(n + 1) [] c.B -> Count(n)
assert Count(0) [| {| c |} |] c?_ -> c?_ -> STOP :[deadlock free] ${REDUCE}`);
  t.is(verdict, 'fail');
  t.regex(notes[0], /^No symmetry is used, since Count.* has too many states that behave alike/);
});

test("one processor's proof stands for all only if they are alike", (t) => {
  const proved = (odd) =>
    comparingProcessorsFirst(() =>
      only(`Cpu = {1..5}\nchannel R, W : Cpu.{0}.{0, 1}
Port(p) = R.p.0?_ -> Port(p) [] W.p.0?_ -> Port(p)
Memory(v) = R?p!0!(if p == ${odd} then 0 else v) -> Memory(v) [] W?_!0?w -> Memory(w)
assert (||| p : Cpu @ Port(p)) [| {| R, W |} |] Memory(0) :[sequentially consistent]: (R, W)`),
    );
  const alike = proved(0);
  t.like(alike, { verdict: 'pass', symmetry: [{ name: 'processors', size: 5 }] });
  t.deepEqual(
    alike.witness.parts.map(({ components }) => components.join()),
    [1, 2, 3, 4, 5].map((p) => `Memory,Port(${p})`),
  );
  for (const odd of [2, 5]) t.is(proved(odd).verdict, 'fail');
});

test('a run to a broken invariant ends in a state that breaks it, when targets look alike', (t) => {
  const { verdict, counterexample } = only(`datatype Id = A | B | C
channel a, b, ok, bad : Id
P(i) = b.i -> X(i, if i == A then 0 else 1) [] a.i -> X(i, 0)
X(i, k) = k >= 0 & ok.i -> STOP |~| k >= 0 & bad.i -> STOP
assert ||| i : Id @ P(i) :[invariant]: \\ offers @ card(inter(offers, {| bad |})) < 3 ${REDUCE}`);
  t.is(verdict, 'fail');
  t.deepEqual(counterexample.offered, ['bad.A', 'bad.B', 'bad.C']);
});

test('the sieve keeps a hidden loop that closes only after a swap', (t) => {
  // Among orbits the token's holder is always the same member, which then only ever gives it away.
  const passing = (next) => `Id = {1..3}
channel take : Id
channel pass : Id.Id
Idle(i) = take.i -> Holding(i) [] pass?_:diff(Id, {i})!i -> Holding(i)
Holding(i) = pass.i?_:diff(Id, {i}) -> ${next}
Nodes = || i : Id @ [{| take.i, pass.i, pass.j.i | j <- Id |}] Idle(i)
assert (Nodes [| {| take |} |] take?_ -> STOP) \\ {| pass |} :[divergence free] ${REDUCE}`;
  const sieved = (text) => tuned({ 'search: states before hidden steps are sieved': 1 }, () => only(text));
  const missed = pathsMissedBy(['search'], () => {
    t.like(sieved(passing('Idle(i)')), { verdict: 'fail', symmetry: [{ name: 'Id', size: 3 }] });
    t.is(sieved(passing('STOP')).verdict, 'pass');
  });
  t.deepEqual(
    missed.filter((name) => name.includes('may recur')),
    [],
  );
});

test('the sieve keeps a hidden loop through states that have several images', (t) => {
  for (const [odd, depth] of ['A', 'B'].flatMap((member) => [0, 1, 2, 3].map((each) => [member, each]))) {
    const text = `datatype Id = A | B
channel a, b, c, d, h : Id
Up(i) = h.i -> Down(i)
Down(i) = h.i -> Up(i)
Late(i) = h.i -> h.i -> Down(i)
P(i) = a.i -> Up(i) [] b.i -> (if i == ${odd} then Late(i) else Down(i)) [] c.i -> (if i == ${odd} then Down(i) else Late(i))
Spec = STOP |~| (|~| i : Id, x : {a, b, c} @ x.i -> Tail(i, ${depth}))
Tail(i, k) = STOP |~| d.i -> (if k == 0 then STOP else Tail(i, k - 1))
assert Spec [FD= ((||| i : Id @ P(i)) [| {| a, b, c |} |] ([] x : {| a, b, c |} @ x -> STOP)) \\ {| h |} ${REDUCE}`;
    const { verdict } = tuned({ 'search: states before hidden steps are sieved': 1 }, () => only(text));
    t.is(verdict, 'fail', text);
  }
});

test('threads give the result of one', (t) => {
  const cwd = folderWith(t, {
    'a.csp': `Id = {1..6}\nchannel c : Id.{0..21}\nS(i, n) = n < 21 & c.i.n -> S(i, n + 1)
      assert ||| i : Id @ S(i, 0) :[deadlock free [F]] ${REDUCE}`,
  });
  const [one, two] = ['1', '2'].map(
    (workers) =>
      cspmc(['check', 'a.csp', '--format', 'json', '--engine', 'explicit', '--workers', workers], { cwd })
        .json.results[0],
  );
  // The multisets of 6 among 22 values.
  t.like(one, { verdict: 'fail', states: 296_010 });
  t.deepEqual({ ...two, seconds: 0 }, { ...one, seconds: 0 });
});
