/** Each trap is right at sizes 1 and 2, and wrong at a later one. Only the condition that it is named for keeps the proof from passing. */
import test from 'ava';
import { byProofAlone } from '../../support/every-size-properties.js';
import { check } from '../../support/scripts.js';

const HEAD = `N = 2
Id = {1..N}
channel a, b, c : Id
channel m : Id.Id
channel t, u, glitch
Glitch = glitch -> STOP
`;
const SAFE = 'STOP [T= P |\\ {glitch}';

/** The size at which it fails, the definitions, and what a refusal points at. */
const REFUSED = {
  'the constant is read': [4, 'P = N == 4 & Glitch', 'N'],
  'it is read under another name': [4, 'Last = N - 1\nP = Last == 3 & Glitch', 'Last'],
  'it ends a sequence': [4, 'P = #<1..N> == 4 & Glitch', 'N'],
  'two ranges end apart': [3, 'P = a?i:{2..N-1} -> Glitch', '{2..N-1}'],
  'there is arithmetic': [4, 'P = a?i -> i - 4 == 0 & Glitch', 'i - 4'],
  'there is arithmetic in a general function': [
    4,
    'twice(f, x) = f(f(x))\nP = a?i -> twice(\\ x @ x + 1, 2) == i & Glitch',
    'x + 1',
  ],
  'there is order': [4, 'P = a?i -> i > 3 & Glitch', 'i > 3'],
  'there is order on tuples': [4, 'less(x, y) = x < y\nP = a?i -> less((3, 0), (i, 0)) & Glitch', 'x < y'],
  'identities are counted': [4, 'P = card(Id) == 4 & Glitch', 'card'],
  'events are counted': [4, 'size(S) = card(S)\nP = size({| a |}) == 4 & Glitch', 'card'],
  'members of a datatype are counted': [4, 'datatype T = K.Id\nP = card(T) == 4 & Glitch', 'card'],
  'they are listed': [4, 'P = #seq(Id) == 4 & Glitch', 'seq'],
  'a map keeps the last of them': [
    4,
    'P = mapLookup(mapFromList(<(0, i) | i <- seq(Id)>), 0) == 4 & Glitch',
    'seq',
  ],
  'a choice waits for all of them': [
    3,
    `Q(S) = [] _ : {0} @ ([+ {t} +] i : Id @ member(i, S) & t -> Glitch)\nP = a?i -> a?j:diff(Id, {i}) -> a?k:diff(Id, {i, j}) -> Q({i, j, k})`,
    '[+ {t} +] i : Id @ member(i, S) & t -> Glitch',
  ],
  'a field is a set of their sets': [
    3,
    'datatype T = K.{{x, y} | x <- Id, y <- Id}\nQ(K.S) = member(1, S) & t -> STOP\nP = t -> Q(K.Id)',
    '{{x, y} | x <- Id, y <- Id}',
  ],
  "a field's type tests them": [
    4,
    'channel n : {0 | not empty({i | i <- Id, j <- diff(Id, {i}), k <- diff(Id, {i, j}), _ <- diff(Id, {i, j, k})})}\nP = n?_ -> Glitch',
    '{0 | not empty({i | i <- Id, j <- diff(Id, {i}), k <- diff(Id, {i, j}), _ <- diff(Id, {i, j, k})})}',
  ],
  'it draws from them': [
    3,
    'channel n : {i.i | i <- diff(Id, {1})}\nP = n?_ -> STOP',
    '{i.i | i <- diff(Id, {1})}',
  ],
  'it only draws from them': [
    3,
    'channel n : {i | i <- diff(Id, {1, 2})}\nP = n?_ -> Glitch',
    '{i | i <- diff(Id, {1, 2})}',
  ],
  'it only tests them': [
    3,
    'Late = if empty(diff(Id, {1, 2})) then {} else {true}\nchannel n : Late\nP = n?_ -> Glitch',
    'Late',
  ],
  'it lists sets of them': [
    3,
    'datatype T = K.{inter(Id, {1, 2})}\nQ(K._) = STOP\nP = t -> Q(K.Id)',
    '{inter(Id, {1, 2})}',
  ],
  'it is projected from their events': [
    3,
    'channel k : Bool.diff(Id, {1, 2, 3})\nchannel n : extensions(k)\nP = member(3, Id) & n!true?_ -> STOP',
    'extensions(k)',
  ],
  'they are shown': [4, 'P = a?i -> show(i) == "4" & Glitch', 'show'],
  'they pass through a channel of integers': [
    4,
    'channel n : {0..9}\nP = (a?i -> n!i -> STOP) [| {| n |} |] n?x -> x == 2 * 2 & Glitch',
    '{0..9}',
  ],
  'the receiver computes with one': [
    4,
    'channel n : {1, 2, 3, 4}\nP = (a?i -> n!i -> STOP) [| {| n |} |] n?x -> x + 1 == 5 & Glitch',
    'x + 1',
  ],
  'a recursion binds them': [
    5,
    'deep(S, n) = n == 0 or not empty({i | i <- diff(Id, S), deep(union(S, {i}), n - 1)})\nP = deep({}, 5) & Glitch',
    'i <- diff(Id, S)',
  ],
  'sets of them are members': [
    3,
    'P = not empty({S | S <- Set(Id), S != {}, S != Id, not empty({i | i <- S, S != {i}})}) & Glitch',
    'Set',
  ],
};

const FOUR =
  'not empty({i | i <- SET, j <- diff(SET, {i}), k <- diff(SET, {i, j}), _ <- diff(SET, {i, j, k})})';
const four = (set) => FOUR.replaceAll('SET', set);
const AFTER_THREE = 'a?i -> a?j:diff(Id, {i}) -> a?k:diff(Id, {i, j}) ->';
const ONCE = '(||| i : Id @ a.i -> STOP)';

/** The size at which it fails, the definitions, and the claim. */
const UNPROVED = {
  'a literal names a member': [5, 'P = a?i -> i == 5 & Glitch'],
  'a literal in a pattern does': [5, 'f(5) = true\nf(_) = false\nP = a?i -> f(i) & Glitch'],
  'a size below a literal is wrong': [3, 'P = member(3, Id) and not member(4, Id) & Glitch'],
  'generators nest': [4, `P = t -> u -> ${four('Id')} & Glitch`],
  'binders nest through a call': [
    3,
    'other(S) = not empty(diff(Id, S))\nP = t -> ([] i : Id, j : diff(Id, {i}) @ other({i, j}) & Glitch)',
  ],
  'binders nest through a parameter': [
    4,
    'some(S, f) = not empty({i | i <- diff(Id, S), f(union(S, {i}))})\nthird(S) = some2(S, \\ T @ T != Id)\nsome2(S, f) = not empty({i | i <- diff(Id, S), j <- diff(Id, union(S, {i})), f(union(S, {i, j}))})\nP = t -> some({}, third) & Glitch',
  ],
  'inputs nest': [
    4,
    'channel n : Id.Id.Id.Id\nP = n?i?j:diff(Id, {i})?k:diff(Id, {i, j})?l:diff(Id, {i, j, k}) -> Glitch',
  ],
  'only a middling size is wrong': [
    3,
    'Three(i, j, k) = empty(diff(Id, {i, j, k})) & Glitch\nP = a?i -> a?j:diff(Id, {i}) -> a?k:diff(Id, {i, j}) -> t -> Three(i, j, k)',
  ],
  'a stored range is tested': [
    3,
    'Q(S, n) = n == 3 and empty(S) & Glitch [] n < 3 & a?i:S -> Q(diff(S, {i}), n + 1)\nP = Q(Id, 0)',
  ],
  'the start differs at a small size': [
    3,
    `P = not ${four('Id')} and not empty({i | i <- Id, j <- diff(Id, {i}), _ <- diff(Id, {i, j})}) & Glitch`,
  ],
  'a held set must be small': [
    3,
    'one({_}) = true\none(_) = false\nQ(S, n) = n < 3 & a?i:diff(Id, S) -> Q(union(S, {i}), n + 1) [] n == 3 & b?i:S -> Q(diff(S, {i}), n) [] n == 3 and one(S) & Glitch\nP = Q({}, 0)',
  ],
  'a held set must be large': [4, `Q(S) = a?i -> Q(union(S, {i})) [] ${four('S')} & Glitch\nP = Q({})`],
  'a sequence holds many': [
    5,
    'Q(s) = if #s == 5 then Glitch else a?i:diff(Id, set(s)) -> Q(s ^ <i>)\nP = Q(<>)',
  ],
  'a map holds many': [
    4,
    'Q(f, n) = if n == 4 then Glitch else [] i : Id, not mapMember(f, i) @ a.i -> Q(mapUpdate(f, i, n), n + 1)\nP = Q(emptyMap, 0)',
  ],
  'a set is chosen from unseen': [
    4,
    'Q(S, n) = if n == 4 then Glitch else [] i : diff(Id, S) @ t -> Q(union(S, {i}), n + 1)\nP = Q({}, 0)',
  ],
  'outsiders are counted': [
    5,
    `C(n) = if n == 5 then Glitch else a?_ -> C(n + 1)\nP = ${ONCE} [| {| a |} |] C(0)`,
  ],
  'nameless outsiders are counted': [
    5,
    'C(n) = if n == 5 then Glitch else t -> C(n + 1)\nP = (||| _ : Id @ t -> STOP) [| {t} |] C(0)',
  ],
  'a node counts broadcasts': [
    4,
    'Node(i, n, mine) = n == 4 & Glitch [] not mine & a.i -> Node(i, n + 1, true) [] n < 4 & a?_:diff(Id, {i}) -> Node(i, n + 1, mine)\nP = [| {| a |} |] i : Id @ Node(i, 0, false)',
  ],
  'two outsiders meet': [
    4,
    'Node(i) = m.i?_:diff(Id, {i}) -> STOP [] m?_:diff(Id, {i})!i -> STOP\nP = (|| i : Id @ [{| m.i, m.j.i | j <- Id |}] Node(i)) [| {| m |} |] m?_?_ -> m?_?_ -> Glitch',
  ],
  'no other node could join in': [
    3,
    'channel n : Id.Id.Id\nNode(i) = n?x?y:diff(Id, {x})?z:diff(Id, {x, y}) -> STOP\nIn(i) = [] x : Id, y : diff(Id, {x}), z : diff(Id, {x, y}), member(i, {x, y, z}) @ n.x.y.z -> Glitch\nP = [| {| n |} |] i : Id @ In(i)',
  ],
  'a network starts late': [
    3,
    `Q(S) = u -> STOP [] (([| {t} |] _ : diff(Id, S) @ STOP) ; Glitch)\nP = ${AFTER_THREE} Q({i, j, k})`,
  ],
  'a test is within generators': [
    3,
    'P = t -> not empty({i | i <- Id, j <- diff(Id, {i}), not empty(diff(Id, {i, j}))}) & Glitch',
  ],
  'a pattern counts to two': [
    3,
    'isMany({}) = false\nisMany({_}) = false\nisMany(_) = true\nP = t -> isMany(diff(Id, {1})) & Glitch',
  ],
  'a function tests the range': [
    3,
    `none(S) = empty(S)\nP = ${AFTER_THREE} t -> none(diff(Id, {i, j, k})) & Glitch`,
  ],
  'a generator only shows that one exists': [
    3,
    `P = ${AFTER_THREE} t -> not member(true, {true | _ <- diff(Id, {i, j, k})}) & Glitch`,
  ],
  'outsiders are counted beside a context': [
    7,
    `C(S, n) = n == 7 & Glitch [] empty(S) & t -> STOP [] a?i -> C(union(S, {i}), n + 1)\nP = ${ONCE} [| {| a |} |] C({}, 0)`,
  ],
  'an outsider is ready only late': [
    3,
    `Hear(i, next) = a?_:diff(Id, {i}) -> next
Node(i) = a.i -> STOP [] Hear(i, STOP) [] b.i -> STOP [] u -> Wait(i, 0)
Wait(i, n) = n == 2 & Glitch [] n < 2 & Hear(i, Wait(i, n + 1)) [] n == 0 & b.i -> Work(i, 5)
Work(i, k) = k > 0 & b.i -> Work(i, k - 1) [] k == 0 & a.i -> Work(i, -1) [] Hear(i, Work(i, k))
P = [| {| a, u |} |] i : Id @ Node(i)`,
  ],
  'the specification needs a node that the event does not name': [
    3,
    `channel n : Id.Id.Id
Apart(i) = {n.x.y.z | x <- diff(Id, {i}), y <- diff(Id, {i}), z <- diff(Id, {i})}
P = n?i?j:diff(Id, {i})?k:diff(Id, {i, j}) -> STOP`,
    '(|| i : Id @ [Apart(i)] n?_?_?_ -> STOP) [T= P',
  ],
  "a memory's initial value depends on the size": [
    4,
    `channel R, W : Id.{0}.{0, 1}\nP = R?_!0!0 -> P`,
    `P :[sequentially consistent]: (R, W) :[initial]: (if ${four('Id')} then 1 else 0)`,
  ],
  "a memory's values do": [
    4,
    `channel R, W : Id.{0}.(if ${four('Id')} then {0, 1} else {1})\nP = R?_!0!1 -> P`,
    'P :[sequentially consistent]: (R, W)',
  ],
  'a part of the specification that is not needed meets a fault': [
    3,
    `Q = ${AFTER_THREE} error("three")\nP = RUN({| a |})`,
    'RUN({| a |}) ||| Q [T= P',
  ],
  'a map of the whole range is tested': [
    3,
    `Q(f) = f == emptyMap & Glitch\nP = ${AFTER_THREE} t -> Q(mapDelete(mapDelete(mapDelete(mapFromList(<(x, 0) | x <- <1..N>>), i), j), k))`,
  ],
  'a hidden step unfolds a replicated choice': [
    5,
    `Drain(S, n) = n == 5 & Glitch [] a?i:S -> Drain(diff(S, {i}), n + 1)
Q(S) = [] i : S @ (SKIP ; b.i -> Drain(S, 0))
P = Q(Id)`,
  ],
  'it does so before a semicolon': [
    5,
    `Drain(S, n) = n == 5 & Glitch [] a?i:S -> Drain(diff(S, {i}), n + 1)
Q(S) = ([] i : S @ (SKIP ; b.i -> Drain(S, 0))) ; STOP
P = Q(Id)`,
  ],
  'a process that is passed in binds more': [
    5,
    `Rest(S) = not empty(diff(Id, S)) & Glitch
Pair(X) = [] i : Id, j : diff(Id, {i}) @ (X ; m.i.j -> STOP)
Seen(S, n) = if n == 2 then Rest(S) else m?i:diff(Id, S)?j:diff(Id, union(S, {i})) -> Seen(union(S, {i, j}), n + 1)
P = Pair(m?_?_ -> SKIP) [| {| m |} |] Seen({}, 0)`,
  ],
  'a generator makes only empty sets': [
    3,
    `P = ${AFTER_THREE} t -> card({{} | x <- diff(Id, {i, j, k})}) == 0 & Glitch`,
  ],
  'a function in a sequence answers the range': [
    3,
    `Q(fs) = ${AFTER_THREE} t -> empty(diff(head(fs)(true), {i, j, k})) & Glitch\nP = Q(<\\ _ @ Id>)`,
  ],
  'the specification meets a fault in hidden steps': [
    3,
    `Q = b?i -> b?j:diff(Id, {i}) -> b?_:diff(Id, {i, j}) -> b.head(<>) -> STOP\nP = STOP`,
    'Q \\ {| b |} [T= P',
  ],
  'a state holds all pairs': [
    3,
    'Q(i, S) = b?j:diff(Id, {i}) -> c?k:diff(Id, {i, j}) -> member(m.j.k, S) & Glitch\nP = a?i -> Q(i, {| m |})',
  ],
  'it holds them for a while before it uses them': [
    3,
    'Q(S) = a?i -> b?j:diff(Id, {i}) -> c?k:diff(Id, {i, j}) -> member(m.j.k, S) & Glitch\nP = t -> STOP [] Q({| m |})',
  ],
  'it maps each identity to all': [
    3,
    `Q(i, f) = b?j:diff(Id, {i}) -> c?k:diff(Id, {i, j}) -> member(k, mapLookup(f, j)) & Glitch
P = a?i -> Q(i, mapFromList(<(p, Id) | p <- seq(Id)>))`,
  ],
  "a datatype's set outgrows its field": [
    3,
    'datatype T = K.Set({1, 2})\nQ(K.S) = empty(S) & t -> STOP\nP = t -> a?i -> Q(K.{i})',
  ],
  'a set is checked against its field under generators': [
    4,
    `None :: {Int}
None = {}
datatype T = K.Set(None)
isSome(K._) = true
P = t -> u -> member(false, {isSome(K.diff(Id, {i, j, k})) | i <- Id, j <- diff(Id, {i}), k <- diff(Id, {i, j})}) & Glitch`,
  ],
  'a $ field needs an identity for a later one': [
    3,
    `datatype T = K.Bool.Id
subtype U = K.{true}.diff(Id, {1, 2, 3})
channel n : U
P = member(3, Id) & n.K$x?_ -> STOP`,
  ],
  'the least value of a memory is not the one that it starts with': [
    4,
    `Value = {0..N+1}
channel R, W : {0}.{0}.diff(Value, {0})
Cell(v) = R.0.0.v -> Cell(v) [] W.0.0?w -> Cell(w)
P = member(5, Value) & Cell(5)`,
    'P :[sequentially consistent]: (R, W)',
  ],
  'a fault needs three': [3, `P = ${AFTER_THREE} a.head(<>) -> STOP`],
  'an internal choice is empty': [3, `P = ${AFTER_THREE} |~| _ : diff(Id, {i, j, k}) @ STOP`],
  'the process terminates': [3, `P = ${AFTER_THREE} SKIP`, 'RUN({| a |}) [T= P'],
  'the specification needs a spare': [
    3,
    'Three(Q) = a?i -> a?j:diff(Id, {i}) -> a?k:diff(Id, {i, j}) -> Q({i, j, k})\nP = Three(\\ _ @ t -> STOP)\nSpec = a?i -> a?j -> a?k -> ([] _ : diff(Id, {i, j, k}) @ t -> STOP)',
    'Spec [T= P',
  ],
  'the specification is wrong for the third': [
    3,
    `P = ${ONCE}\nSpec(S) = [] i : diff(Id, S), empty({x | x <- S, y <- S, x != y}) @ a.i -> Spec(union(S, {i}))`,
    'Spec({}) [T= P',
  ],
  "a node's monitor is upset by others": [
    4,
    `P = ${ONCE}\nOwn(i, n) = n < 3 & a.i -> RUN({| a |}) [] a?_:diff(Id, {i}) -> Own(i, n + 1)`,
    '([| {| a |} |] i : Id @ Own(i, 0)) [T= P',
  ],
};

function proofOf(definitions, size, claim = SAFE) {
  const text = `${HEAD}${definitions}\n`;
  const verdictAt = (N) => check(text, { assert: [claim], set: { N: `${N}` } })[0].verdict;
  const [result] = byProofAlone(() => check(text, { assert: [`${claim} :[for all]: N`], maxStates: 3000 }));
  return { result, isTrap: verdictAt(1) === 'pass' && verdictAt(2) === 'pass' && verdictAt(size) !== 'pass' };
}

for (const [name, [size, definitions, culprit]] of Object.entries(REFUSED))
  test(`a script is not generic if ${name}`, (t) => {
    const { result, isTrap } = proofOf(definitions, size);
    t.true(isTrap);
    t.is(result.verdict, 'inconclusive');
    const [{ code, excerpt }] = result.warnings;
    t.deepEqual(
      [code, excerpt.text.slice(excerpt.start, excerpt.start + excerpt.length)],
      ['not-generic', culprit],
    );
  });

for (const [name, [size, definitions, claim]] of Object.entries(UNPROVED))
  test(`there is no proof if ${name}`, (t) => {
    const { result, isTrap } = proofOf(definitions, size, claim);
    t.true(isTrap);
    t.not(result.verdict, 'pass');
  });

test('there is no proof if only a system too small for a view is wrong', (t) => {
  const text = `${HEAD}V = 2
Value = {1..V}
channel n : Value
Own(i) = a.i -> n?x -> n?y:diff(Value, {x}) -> n?_:diff(Value, {x, y}) -> Glitch
P = [| {| a |} |] i : Id @ Own(i)
assert ${SAFE} :[for all]: N, V`;
  t.is(byProofAlone(() => check(text))[0].verdict, 'inconclusive');
  t.deepEqual(check(text)[0].forAll.size, { N: 1, V: 3 });
});

test('a specification may not choose an identity unseen', (t) => {
  const text = `${HEAD}assert ([] i : Id @ t -> a.i -> STOP) [T= t -> a?_ -> STOP :[for all]: N`;
  t.regex(byProofAlone(() => check(text))[0].warnings[0].message, /chooses an identity that no event shows/);
});

test('no rule is made of an event that each node can join in two ways', (t) => {
  const text = `${HEAD}P = [| {t} |] i : Id @ (t -> a.i -> STOP ||| t -> b.i -> STOP)\nassert ${SAFE} :[for all]: N`;
  t.regex(byProofAlone(() => check(text))[0].notes.join(), /each node can join in one event in several ways/);
});
