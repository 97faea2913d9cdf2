import test from 'ava';
import { lineText } from '../../support/families.js';
import { check, cspmc, errorsOf, folderWith } from '../../support/scripts.js';

const HEAD = `N = 2
K = 2
Id = {1..N}
channel ask, give, enter, leave : Id
channel t, glitch
Client(i) = ask.i -> enter.i -> leave.i -> give.i -> Client(i)
Around(server) = ((||| i : Id @ Client(i)) [| {| ask, give |} |] server) |\\ {| enter, leave |}
Mutex = enter?i -> leave.i -> Mutex
Semaphore(n) = n > 0 & ask?_ -> Semaphore(n - 1) [] give?_ -> Semaphore(n + 1)
Room(n) = n < 3 & enter?_ -> Room(n + 1) [] n > 0 & leave?_ -> Room(n - 1)
`;
const only = (claim, more = '', options) => check(`${HEAD}${more}\nassert ${claim}`, options)[0];

/** Each is right at every size, by the reason given in its name. */
const PROVED = {
  'a lock remembers its holder': [
    'spare identities',
    'Mutex [T= Around(Lock)',
    'Lock = ask?i -> give.i -> Lock',
  ],
  'a semaphore of one lets one in': ['views', 'Mutex [T= Around(Semaphore(1))'],
  'a set of holders must be empty': [
    'spare identities',
    'Mutex [T= Around(Holders({}))',
    'Holders(S) = empty(S) & ask?i -> Holders({i}) [] give?i:S -> Holders(diff(S, {i}))',
  ],
  'each client keeps its own order': [
    'spare identities',
    '(||| i : Id @ Turns(i)) [T= Around(RUN({| ask, give |}))',
    'Turns(i) = enter.i -> leave.i -> Turns(i)',
  ],
  'a named client is one more': [
    'spare identities',
    'Mutex [T= Around(First)',
    'Lock = ask?i -> give.i -> Lock\nFirst = ask.1 -> give.1 -> Lock',
  ],
  'a barrier waits for the whole range': [
    'spare identities',
    'STOP [T= ((||| i : Id @ Runner(i)) [| {| ask, give |} |] Barrier({})) |\\ {glitch}',
    `Runner(i) = ask.i -> give.i -> STOP [] give.i -> glitch -> STOP
Barrier(S) = if S == Id then RUN({| give |}) else ask?i -> Barrier(union(S, {i}))`,
  ],
  'a buffer of values has no nodes': [
    'spare identities',
    'Queue(<>) [T= Cell [give <-> ask] Cell',
    'Cell = ask?x -> give.x -> Cell\nQueue(s) = #s < 2 & ask?x -> Queue(s ^ <x>) [] not null(s) & give.head(s) -> Queue(tail(s))',
  ],
  'a choice over the range is one state': [
    'spare identities',
    'Any [T= Lock',
    'Lock = ask?i -> give.i -> Lock\nAny = ask?_ -> [] j : Id @ give.j -> Any',
  ],
  'a map starts with an entry for every identity': [
    'spare identities',
    'STOP [T= ((||| i : Id @ Client(i)) [| {| ask, give |} |] Desk(mapFromList(<(i, false) | i <- seq(Id)>))) |\\ {glitch}',
    'Desk(f) = ask?i -> (if mapLookup(f, i) then glitch -> STOP else Desk(mapUpdate(f, i, true))) [] give?i -> Desk(mapUpdate(f, i, false))',
  ],
  'a datatype holds the set of holders': [
    'spare identities',
    'Mutex [T= Around(Desk(Free))',
    `datatype State = Free | Held.Set(Id)
Desk(Free) = ask?i -> Desk(Held.{i})
Desk(Held.S) = give?i:S -> Desk(if empty(diff(S, {i})) then Free else Held.diff(S, {i}))`,
  ],
  'a map has an entry for each holder': [
    'spare identities',
    'STOP [T= Table(emptyMap) |\\ {glitch}',
    'Table(f) = ask?i -> Table(mapUpdate(f, i, 1)) [] give?i -> Table(mapDelete(f, i)) [] enter?i -> (if mapMember(f, i) and mapLookup(f, i) != 1 then glitch -> STOP else Table(f))',
  ],
};

for (const [name, [method, claim, more]] of Object.entries(PROVED))
  test(`it is proved for every size that ${name}`, (t) => {
    t.like(only(`${claim} :[for all]: N`, more), { verdict: 'pass', forAll: { constants: ['N'], method } });
  });

test('a bus needs a context, for any number of caches and values', (t) => {
  const text = lineText({ medium: 'bus', flaw: '' });
  const claims = ['sequentially consistent', 'linearizable'].map(
    (claim) => `System :[${claim}]: (R, W) :[for all]: N, V`,
  );
  const [consistent, linearizable] = check(text, { assert: claims });
  t.like(consistent, {
    verdict: 'pass',
    forAll: { method: 'views' },
    witness: { commit: 'W', snapshots: 1 },
  });
  t.regex(
    consistent.notes.join('\n'),
    /For N ≥ 2 and V ≥ 1, by views[^]*For N = 1 and V ≥ 1, by spare identities/,
  );
  t.is(linearizable.verdict, 'pass');
});

test('a proof says which sizes were checked, and what is still fixed', (t) => {
  const { notes, forAll } = only('Mutex [T= Around(Semaphore(K - 1)) :[for all]: N');
  t.deepEqual(forAll.sizes.slice(0, 2), [{ N: 1 }, { N: 2 }]);
  t.regex(
    notes.join('\n'),
    /kept Semaphore\(1\) beside 2 nodes, each like Client\(p1\)[^]*Still fixed: K = 2,/,
  );
});

test('a failure names its size, for any claim and any number of constants', (t) => {
  t.like(only('Room(0) [T= Around(Semaphore(4)) :[for all]: N'), {
    verdict: 'fail',
    forAll: { size: { N: 4 }, sizes: [{ N: 1 }, { N: 2 }, { N: 3 }] },
  });
  t.like(only('Room(0) [T= Around(Semaphore(K)) :[for all]: N, K'), {
    verdict: 'fail',
    forAll: { size: { N: 4, K: 4 } },
  });
  t.like(only('not Mutex [T= Around(Semaphore(2)) :[for all]: N'), {
    verdict: 'pass',
    forAll: { size: { N: 2 } },
  });
  t.like(only('N != 5 & RUN({t}) :[deadlock free] :[for all]: N'), {
    verdict: 'fail',
    forAll: { size: { N: 5 } },
    counterexample: { kind: 'deadlock' },
  });
});

test('sizes that pass never make a pass, whether they end or a budget does', (t) => {
  const ended = only('RUN({t}) :[deadlock free] :[for all]: N');
  t.is(ended.verdict, 'inconclusive');
  t.regex(ended.notes.join('\n'), /passes at N = 1 to \d+[^]*only trace refinement and the memory claims/i);
  const text = `${lineText({ medium: 'through', flaw: '' })}Odd = N > 0 & System\n`;
  const [cut] = check(text, {
    assert: ['Odd :[sequentially consistent]: (R, W) :[for all]: N'],
    maxStates: 300,
    timeout: 2,
  });
  t.is(cut.verdict, 'inconclusive');
  t.deepEqual(cut.forAll.sizes[0], { N: 1 });
});

test('a fault names its size', (t) => {
  const { verdict, reason, forAll } = only('RUN(Events) [T= ask.2 -> STOP :[for all]: N');
  t.deepEqual([verdict, forAll.size], ['error', { N: 1 }]);
  t.regex(reason, /^at N = 1, ask\.2 does not exist/);
});

test('a vacuous pass is still noticed', (t) => {
  const { verdict, warnings } = only('Mutex [T= Around(STOP) :[for all]: N');
  t.is(verdict, 'pass');
  t.like(warnings, [{ code: 'vacuous-pass' }]);
});

test('only top-level integer constants can be listed', (t) => {
  const messageOf = (list) => errorsOf(`${HEAD}assert STOP [T= STOP :[for all]${list}`)[0].message;
  t.regex(messageOf(''), /write it as :\[for all\]: N/);
  t.regex(messageOf(': N + 1'), /takes the names of constants/);
  t.regex(messageOf(': N, N'), /N is listed twice/);
  t.regex(messageOf(': Id'), /a size must be an integer/);
  t.regex(messageOf(': Client'), /Client is not one/);
  t.regex(messageOf(': M'), /M is not defined/);
});

test('the simulator replays a failure at its own size', (t) => {
  const cwd = folderWith(t, { 'a.csp': `${HEAD}assert Room(0) [T= Around(Semaphore(4)) :[for all]: N` });
  const { stdout: input } = cspmc(['check', 'a.csp', '--format', 'json'], { cwd });
  const { status, stdout } = cspmc(['simulate', 'a.csp', '--replay', '-'], { cwd, input });
  t.is(status, 0);
  t.regex(stdout, /This run is at N = 4[^]*enter\.4/);
});
