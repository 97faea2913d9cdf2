/** Random families of nodes and a server, as CSPm that is generic in N, or nearly so. Many go wrong only at a large size. */
import fc from 'fast-check';

const STATES = 3;

const NODE_STEPS = {
  ask: 'a.i -> Node(i, NEXT, r)',
  give: 'b.i -> Node(i, NEXT, r)',
  enter: 'enter.i -> leave.i -> Node(i, NEXT, r)',
  ping: 'ping -> Node(i, NEXT, r)',
  follow: 't -> Node(i, NEXT, r)',
  shout: 'bus.i -> Node(i, NEXT, r)',
  listen: 'bus?_:diff(Id, {i}) -> Node(i, NEXT, r)',
  remember: 'bus?j:diff(Id, {i}) -> Node(i, NEXT, j)',
  call: 'm.i?_:diff(Id, {i}) -> Node(i, NEXT, r)',
  reply: 'r != 0 & m.i.r -> Node(i, NEXT, 0)',
  answer: 'm?j:diff(Id, {i})!i -> Node(i, NEXT, j)',
  alarm: 'glitch -> STOP',
};

const next = ({ h = 'h', S = 'S', Q = 'Q', n = 'n' } = {}) => `Server(NEXT, ${h}, ${S}, ${Q}, ${n})`;
const SERVER_STEPS = {
  take: `a?_ -> ${next()}`,
  grant: `h == 0 & a?i -> ${next({ h: 'i' })}`,
  release: `h != 0 & b.h -> ${next({ h: 0 })}`,
  free: `b?_ -> ${next()}`,
  add: `a?i:diff(Id, S) -> ${next({ S: 'union(S, {i})' })}`,
  remove: `b?i:S -> ${next({ S: 'diff(S, {i})' })}`,
  pick: `([] i : S @ quiet -> ${next({ S: 'diff(S, {i})' })})`,
  choose: `not empty(S) & (|~| i : S @ ${next({ h: 'i' })})`,
  ponder: `([] i : S @ (b.i -> ${next({ S: 'diff(S, {i})' })} |~| quiet -> ${next()}))`,
  invite: `quiet -> ${next({ S: 'diff(Id, {h})' })}`,
  enqueue: `#Q < 2 & a?i -> ${next({ Q: 'Q ^ <i>' })}`,
  dequeue: `not null(Q) & b.head(Q) -> ${next({ Q: 'tail(Q)' })}`,
  tick: `ping -> ${next()}`,
  beat: `t -> ${next()}`,
  whenEmpty: `empty(S) & t -> ${next()}`,
  whenFull: `S == Id & t -> ${next({ S: '{}' })}`,
  whenSingle: `isSingle(S) & quiet -> ${next()}`,
  overhear: `bus?i -> ${next({ h: 'i' })}`,
  ignore: `bus?_ -> ${next()}`,
};

/** What makes the server glitch: a step that it is given in every state, and a condition. K is a size. */
const TRAPS = {
  never: ['STOP', 'false'],
  held: ['STOP', 'member(h, S)'],
  orphan: ['STOP', 'h == 0 and not empty(S)'],
  pair: ['STOP', 'not empty({i | i <- S, j <- S, i != j})'],
  twice: ['STOP', '#Q == 2 and head(Q) == head(tail(Q))'],
  counter: [`n < K & ping -> ${next({ n: 'n + 1' })}`, 'n == K'],
  roll: [`n < K & note?i:diff(Id, S) -> ${next({ S: 'union(S, {i})', n: 'n + 1' })}`, 'n == K'],
  queue: [`#Q < K & note?i:diff(Id, set(Q)) -> ${next({ Q: 'Q ^ <i>' })}`, '#Q == K'],
  crowd: [
    'STOP',
    'not empty({i | i <- Id, j <- diff(Id, {i}), k <- diff(Id, {i, j}), _ <- diff(Id, {i, j, k})})',
  ],
  few: [
    'STOP',
    'empty({i | i <- Id, j <- diff(Id, {i}), _ <- diff(Id, {i, j})}) != (empty({i | i <- Id, _ <- diff(Id, {i})}))',
  ],
  literal: [`note?i -> ${next({ h: 'i' })}`, 'h == 4'],
  card: [`note?i -> ${next({ S: 'union(S, {i})' })}`, 'card(S) == K'],
  size: ['STOP', 'N == K'],
  order: [`note?i -> ${next({ h: 'i' })}`, 'h >= K'],
  sum: [`note?i -> ${next({ h: 'i' })}`, 'h - K == 0'],
};

const tables = (steps, most) =>
  fc.array(
    fc.array(fc.tuple(fc.constantFrom(...Object.keys(steps)), fc.nat(STATES - 1)), {
      minLength: 1,
      maxLength: most,
    }),
    { minLength: STATES, maxLength: STATES },
  );

/** Protocols that keep two nodes from entering at once, to which random steps are added. */
const BASES = {
  none: { node: [[], [], []], server: [[], [], []] },
  lock: {
    node: [[['ask', 1]], [['enter', 2]], [['give', 0]]],
    server: [
      [
        ['grant', 0],
        ['release', 0],
      ],
      [],
      [],
    ],
  },
  semaphore: {
    node: [[['ask', 1]], [['enter', 2]], [['give', 0]]],
    server: [[['take', 1]], [['free', 0]], []],
  },
  register: {
    node: [[['ask', 1]], [['enter', 2]], [['give', 0]]],
    server: [[['add', 1]], [['remove', 2]], [['whenEmpty', 0]]],
  },
  bus: {
    node: [
      [
        ['shout', 1],
        ['listen', 0],
      ],
      [['enter', 2]],
      [['listen', 0]],
    ],
    server: [[['ignore', 0]], [], []],
  },
};

export const families = fc.record({
  base: fc.constantFrom(...Object.keys(BASES), 'semaphore', 'bus', 'bus'),
  /** How many of the random steps each state of a base gets. */
  noise: fc.array(fc.constantFrom(0, 0, 0, 1), { minLength: 2 * STATES, maxLength: 2 * STATES }),
  node: tables(NODE_STEPS, 3),
  server: tables(SERVER_STEPS, 3),
  trap: fc.constantFrom(...Object.keys(TRAPS)),
  K: fc.constantFrom(4, 5),
  wiring: fc.constantFrom('alphabets', 'shared', 'renamed', 'alone'),
});

export function familyText({ base, noise, node, server, trap, K, wiring }) {
  const rows = (steps, own, random, first) =>
    own.map((row, s) =>
      [...row, ...random[s].slice(0, base === 'none' ? 3 : noise[first + s])]
        .map(([kind, to]) => `(${steps[kind].replaceAll('NEXT', to)})`)
        .join(' [] '),
    );
  const [step, condition] = TRAPS[trap];
  const once = trap === 'counter' ? ' ||| ping -> STOP' : '';
  const follows = base === 'register' ? 't -> Node(i, S_, r)' : 'STOP';
  const nodes = {
    alphabets: `|| i : Id @ [{| a.i, b.i, enter.i, leave.i, t, bus, m.i, m.j.i | j <- Id |}] Node(i, 0, 0)`,
    shared: `[| {| t, bus |} |] i : Id @ (Node(i, 0, 0)${once})`,
    renamed: `[| {| t, bus |} |] i : Id @ (Node(i, 0, 0)${once}) [[b.i <- b.i, b.i <- ping]]`,
  }[wiring];
  return `N = 2
K = ${K}
Id = {1..N}
channel a, b, enter, leave, bus, note : Id
channel m : Id.Id
channel t, ping, quiet, glitch
isSingle({_}) = true
isSingle(_) = false
${rows(NODE_STEPS, BASES[base].node, node, 0)
  .map((row, s) => `Node(i, ${s}, r) = ${follows.replace('S_', s)} [] ${row || 'STOP'}`)
  .join('\n')}
${rows(SERVER_STEPS, BASES[base].server, server, STATES)
  .map(
    (row, s) =>
      `Server(${s}, h, S, Q, n) = ${row || 'STOP'} [] (${step.replaceAll('NEXT', s)}) [] ${condition} & glitch -> STOP`,
  )
  .join('\n')}
System = ${nodes ? `(${nodes}) [| {| a, b, t, ping, bus |} |] ` : ''}Server(0, 0, {}, <>, 0)
Mutex = enter?i -> leave.i -> Mutex
Turns(i) = a.i -> b.i -> Turns(i)
Members(S) = a?i:diff(Id, S) -> Members(union(S, {i})) [] b?i:S -> Members(diff(S, {i})) [] empty(S) & t -> Members(S)
Either = a?i -> (b.i -> Either |~| a?_ -> CHAOS({| a, b |}))
`;
}

export const FAMILY_CLAIMS = [
  'STOP [T= System |\\ {glitch}',
  'Mutex [T= System |\\ {| enter, leave |}',
  '(||| i : Id @ Turns(i)) [T= System |\\ {| a, b |}',
  'Members({}) [T= System |\\ {| a, b, t |}',
  'Either [T= System |\\ {| a, b |}',
  'STOP [T= System |\\ {| m, quiet |}',
];

/** Caches of one line that share a bus or a directory, most of them correct. */
export const lineProtocols = fc.record({
  medium: fc.constantFrom('bus', 'directory', 'through'),
  flaw: fc.constantFrom('', '', '', 'deaf', 'stale', 'third', 'fourth'),
  values: fc.boolean(),
});

export function lineText({ medium, flaw }) {
  const is = (name) => flaw === name;
  // The last two flaws spoil the third or the fourth different cache that reads before anyone writes.
  const limit = { third: 2, fourth: 3 }[flaw];
  const bodies = {
    bus: `Line(p) = let
    Empty = get?q?v -> (if q == p then Reader(v) else Empty) [] own?q?v -> (if q == p then Writer(v) else Empty)
    Snoop(v) = get?_:diff(Cpu, {p})!v -> Reader(v) [] own?_:diff(Cpu, {p})!v -> ${is('deaf') ? 'Writer(v)' : 'Empty'}
    Reader(v) = read.p.v -> Reader(v) [] Snoop(v)
    Writer(v) = read.p.v -> Writer(v) [] W.p.0?w -> Writer(w) [] put.p.v -> Empty [] Snoop(v)
  within Empty
Home(v, isOwned) = get?_?w:(if isOwned then Val else {v}) -> Home(w, false) [] own?_?w:(if isOwned then Val else {v}) -> Home(w, true)
  [] put?_?w -> Home(${is('stale') ? 'v' : 'w'}, false)
Core = ([| {| get, own |} |] p : Cpu @ Line(p)) [| {| get, own, put |} |] Home(0, false)`,
    directory: `Empty(p) = get.p?v -> Reader(p, v) [] own.p?v -> Writer(p, v)
Reader(p, v) = read.p.v -> Reader(p, v) [] put.p.v -> Empty(p)
Writer(p, v) = read.p.v -> Writer(p, v) [] W.p.0?w -> Writer(p, w) [] put.p.v -> Empty(p)
Home(v, S, isOwned) = not isOwned & get?p!v -> Home(v, union(S, {p}), false) [] put?p:S?w -> Home(${is('stale') ? 'v' : 'w'}, diff(S, {p}), false)
  [] ${is('deaf') ? 'true' : 'empty(S)'} & own?p!v -> Home(v, {p}, true)
Core = (||| p : Cpu @ Empty(p)) [| {| get, own, put |} |] Home(0, {}, false)`,
    through: `Port(p) = get.p?v -> read.p.v -> Port(p) [] W.p.0?w -> ${is('deaf') ? 'get.p?v -> read.p.v -> ' : ''}put.p.w -> Port(p)
Home(v) = get?_!v -> Home(v) [] put?_?w -> Home(${is('stale') ? 'v' : 'w'})
Core = ((||| p : Cpu @ Port(p)) [| {| get, put |} |] Home(0)) [[put.p.v <- commit.p.0.v | p <- Cpu, v <- Val]]`,
  };
  return `N = 2
V = 2
Cpu = {1..N}
Val = {0..V-1}
channel R, W, commit : Cpu.{0}.Val
channel read, get, own, put : Cpu.Val
${bodies[medium]}
Roll(seen) = if #seen == ${limit ?? -1} then R?_:diff(Cpu, set(seen))!0?_ -> STOP else ${limit ? 'R?p:diff(Cpu, set(seen))!0!0 -> Roll(seen ^ <p>)' : 'STOP'}
System = Core [[read.p.v <- R.p.0.v | p <- Cpu, v <- Val]]${limit ? ' [| {| W, get, own |} |] STOP ||| Roll(<>)' : ''}
`;
}
