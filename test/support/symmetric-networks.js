/** Random networks of like nodes and a hub, as CSPm and as a plain model whose orbits are counted by brute force. */
import fc from 'fast-check';

const STATES = 3;
const without = (set, member) => set.filter((each) => each !== member);

/** Each kind of step: its text, and its moves as [event, what is remembered afterwards]. 0 stands for nobody. */
const NODE_STEPS = {
  ask: ['a.i -> Node(i, TO, r)', (i, r) => [[`a.${i}`, r]]],
  send: ['b.i?j -> Node(i, TO, j)', (i, _, ids) => ids.map((j) => [`b.${i}.${j}`, j])],
  use: ['r != Nobody & b.i.r -> Node(i, TO, Nobody)', (i, r) => (r ? [[`b.${i}.${r}`, 0]] : [])],
  own: ['d.i -> Node(i, TO, r)', (i, r) => [[`d.${i}`, r]]],
  all: ['t -> Node(i, TO, r)', (_, r) => [['t', r]]],
};
const HUB_STEPS = {
  grant: ['a?i -> Hub(TO, i, S)', (_, S, ids) => ids.map((i) => [`a.${i}`, i, S])],
  release: ['h != Nobody & a.h -> Hub(TO, Nobody, S)', (h, S) => (h ? [[`a.${h}`, 0, S]] : [])],
  add: [
    'b?i?j -> Hub(TO, h, union(S, {j}))',
    (h, S, ids) => ids.flatMap((i) => ids.map((j) => [`b.${i}.${j}`, h, [...without(S, j), j].sort()])),
  ],
  remove: [
    'b?i?j:S -> Hub(TO, h, diff(S, {j}))',
    (h, S, ids) => ids.flatMap((i) => S.map((j) => [`b.${i}.${j}`, h, without(S, j)])),
  ],
  show: ['e.S -> Hub(TO, h, {})', (h) => [['alone', h, []]]],
  who: ['g.h -> Hub(TO, h, S)', (h, S) => [['alone', h, S]]],
  count: ['n.card(S) -> Hub(TO, h, S)', (h, S) => [['alone', h, S]]],
};

const tables = (steps) =>
  fc.array(
    fc.array(fc.tuple(fc.constantFrom(...Object.keys(steps)), fc.nat(STATES - 1)), {
      minLength: 1,
      maxLength: 3,
    }),
    { minLength: STATES, maxLength: STATES },
  );

export const FLAWS = [
  'guard',
  'start',
  'alphabet',
  'hiding',
  'renaming',
  'priority',
  'specification',
  'invariant',
  'listener',
  'refusal',
  'rank',
];

export const symmetricNetworks = fc.record({
  size: fc.constantFrom(3, 2),
  isDatatype: fc.boolean(),
  node: tables(NODE_STEPS),
  hub: tables(HUB_STEPS),
  wrap: fc.constantFrom('', '', 'sbisim', 'normal', 'diamond'),
  flaw: fc.oneof(fc.constant(''), fc.constantFrom(...FLAWS)),
  member: fc.nat(2),
});

export function symmetricText({ size, isDatatype, node, hub, wrap, flaw, member }) {
  const names = Array.from({ length: size }, (_, i) => (isDatatype ? `I${i + 1}` : i + 1));
  const [odd, other] = [member, member + 1].map((i) => names[i % size]);
  const when = (kind, text, otherwise = '') => (flaw === kind ? text : otherwise);
  const choice = (steps, row) =>
    row.map(([kind, to]) => `(${steps[kind][0].replace('TO', to)})`).join(' [] ');
  return `transparent sbisim, normal, diamond
${isDatatype ? `datatype Holder = Nobody | ${names.join(' | ')}\nId = diff(Holder, {Nobody})` : `Id = {1..${size}}\nNobody = 0\nHolder = {0..${size}}`}
channel a, d : Id
channel b : Id.Id
channel e : Set(Id)
channel g : Holder
channel n : {0..${size}}
channel t
external prioritise
${node.map((row, s) => `Node(i, ${s}, r) = ${choice(NODE_STEPS, row)}${s === 1 ? when('guard', ` [] i == ${odd} & d.i -> STOP`) : ''}`).join('\n')}
${hub.map((row, s) => `Hub(${s}, h, S) = ${choice(HUB_STEPS, row)}`).join('\n')}
Nodes = [| {t} |] i : Id @ ${wrap}(Node(i, 0, Nobody))
Joined = Nodes [| diff({| a, b |}, {${when('alphabet', `a.${odd}`)}}) |] Hub(0, ${when('start', odd, 'Nobody')}, {})
System = Joined${when('hiding', ` \\ {d.${odd}}`)}${when('renaming', ` [[d.${odd} <- d.${other}]]`)}
Ranked = prioritise(System, <{${when('priority', `a.${odd}`, '| a |')}}, {| d, b |}>)
Turns(i) = a.i -> (Turns(i) |~| d.i -> Turns(i)) [] ${when('specification', `i != ${odd} & `)}d.i -> Turns(i)
Spec = ||| i : Id @ Turns(i)
-- In these, only one member's own first steps show a flaw, so the verdict depends on who stands for an orbit.
First = ([| {| d |} |] _ : {0, 1} @ d?i -> a.i -> STOP) [| {| a |} |] RUN({| a |})
spared(offers) = not member(${when('invariant', `a.${odd}`, 't')}, offers)
Gated = RUN({| a, d |}) [| {${when('listener', `a.${odd}`)}} |] RUN({})
Calm = d?i -> (a.i -> CHAOS({| a |}) [] (if ${when('refusal', `i == ${odd}`, 'false')} then t -> STOP else (t -> STOP |~| STOP)))
Urgent = prioritise(||| i : Id @ d.i -> (a.i -> STOP [] t -> STOP), <{a.i | i <- Id${when('rank', `, i != ${odd}`)}}, {t}>) [| {| a, d |} |] d?_ -> STOP
few(offers) = card(inter(offers, {| ${when('invariant', `a.${odd}, d.${odd}`, 'a, d')} |})) < ${when('invariant', 2, size + 1)}
`;
}

const permutationsOf = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item) => permutationsOf(without(items, item)).map((rest) => [item, ...rest]));

/** How many states and orbits `System` has, if it has no flaw and no compression. */
export function census({ size, node, hub }) {
  const ids = Array.from({ length: size }, (_, i) => i + 1);
  const start = { nodes: ids.map(() => [0, 0]), centre: [0, 0, []] };
  const states = new Map([[JSON.stringify(start), start]]);
  for (const { nodes, centre } of states.values()) {
    const reach = (next) => states.set(JSON.stringify(next), next);
    const moves = nodes.map(([s, r], i) =>
      node[s].flatMap(([kind, to]) =>
        NODE_STEPS[kind][1](i + 1, r, ids).map(([event, kept]) => [event, [to, kept]]),
      ),
    );
    const answers = hub[centre[0]].flatMap(([kind, to]) =>
      HUB_STEPS[kind][1](centre[1], centre[2], ids).map(([event, h, S]) => [event, [to, h, S]]),
    );
    const on = (some, event) => some.filter(([each]) => each === event).map(([, next]) => next);
    for (const next of on(answers, 'alone')) reach({ nodes, centre: next });
    moves.forEach((some, i) => {
      for (const [event, next] of some)
        for (const after of event[0] === 'd' ? [centre] : on(answers, event))
          reach({ nodes: nodes.with(i, next), centre: after });
    });
    const together = moves.reduce(
      (heads, some) => heads.flatMap((head) => on(some, 't').map((next) => [...head, next])),
      [[]],
    );
    for (const next of together) reach({ nodes: next, centre });
  }
  const permutations = permutationsOf(ids).map((images) => [0, ...images]);
  const least = ({ nodes, centre: [k, h, S] }) =>
    permutations
      .map((p) =>
        JSON.stringify([
          nodes.map(([s, r], i) => [p[i + 1], s, p[r]]).sort(),
          k,
          p[h],
          S.map((j) => p[j]).sort(),
        ]),
      )
      .sort()[0];
  return { states: states.size, orbits: new Set([...states.values()].map(least)).size };
}
