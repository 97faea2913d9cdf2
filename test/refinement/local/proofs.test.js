import test from 'ava';
import { check, model, sizes } from '../../support/scripts.js';
import { EAGER, tuned } from '../../support/tuning.js';

const SC = ':[sequentially consistent]: (R, W)';
const lazy = (size, assertion, options) =>
  check(undefined, {
    file: model('lazy-caching/sc.csp'),
    set: sizes(size),
    assert: [assertion],
    ...options,
  })[0];

test('the report names the components of each processor, as the paper does', (t) => {
  const { notes, witness } = lazy('6 1 2 1 1', `Protocol ${SC}`);
  t.is(notes[6], 'processor 6: from Memory and Node(6) alone');
  t.like(witness, { kind: 'commit log', commit: 'MW', snapshots: 2, pending: 1 });
  t.deepEqual(witness.parts[0], { processor: '1', components: ['Memory', 'Node(1)'] });
});

test('a flaw among many nodes is a run of them all', (t) => {
  const { verdict, counterexample } = lazy('10 1 2 1 1', `Broken(StaleCache) ${SC}`);
  t.deepEqual([verdict, counterexample.components.length], ['fail', 11]);
});

test('a value may be held while any number of writes commit', (t) => {
  const [result] = check(`
    channel R, W, look, store : {1, 2}.{1, 2}.{0, 1}
    Word(a, v) = store?p!a?w -> Word(a, w) [] look?p!a!v -> Word(a, v)
    Client(p) = look.p?a?v -> R.p.a.v -> Client(p) [] W.p?a?v -> store.p.a.v -> Client(p)
    assert (Client(1) ||| Client(2)) [| {| look, store |} |] (Word(1, 0) ||| Word(2, 0)) ${SC}`);
  t.like(result.witness, { commit: 'store', snapshots: 1, holds: true });
});

test('faults and vacuous passes are those of the whole network', (t) => {
  const script = `
    channel a, b, step, key, idle
    Idle(n) = idle -> Idle((n + 1) % 50)
    Pair = key -> a -> b -> Pair
    Turns = a -> b -> Turns
    Count(n) = step -> (1 / (3 - n) >= 0 & Count(n + 1))
    Around(others) = (Pair [| {key} |] others) |\\ {a, b}
    assert Turns [T= Around(RUN({key}) ||| Count(0))
    assert Turns [T= Around(RUN({key}) ||| (Count(0) [| {step} |] step -> STOP))
    assert Turns [T= Around((step -> key -> STOP) [| {step} |] ((b -> step -> STOP) [| {b} |] Idle(0)))`;
  const [reached, unreached, idle] = tuned({ ...EAGER, 'scheduler: power of the weights': -5 }, () =>
    check(script, { engine: 'explicit' }),
  );
  t.is(reached.verdict, 'error');
  t.like(unreached, { verdict: 'pass', warnings: undefined });
  t.regex(unreached.notes[0], /^This follows from Pair/);
  t.deepEqual(idle.notes, ['This follows from Pair alone.']);
  t.regex(idle.warnings[0].message, /performs no visible event/);
});

test('a protocol with too many synchronisations to list is searched whole', (t) => {
  const script = `
    channel R, W : {1}.{1}.{0, 1}
    channel a
    Memory(v) = R.1.1.v -> Memory(v) [] W.1.1?w -> Memory(w)
    A = a -> A
    assert Memory(0) ||| ([| {a} |] i : {1..3} @ (A ||| A ||| A)) ${SC}`;
  const [{ verdict, witness }] = tuned({ 'symbolic: most shares in vectors': 12 }, () => check(script));
  t.deepEqual([verdict, witness.parts], ['pass', undefined]);
});

test('a spurious trace that leads to an infinite part of the specification costs only its turn', (t) => {
  const script = `
    channel a, x, y, key, never
    Endless(n) = Endless(n + 1) |~| STOP
    Spec = a -> Spec [] x -> y -> Endless(0)
    Count(n) = a -> Count((n + 1) % 2000)
    Locked = (key -> x -> y -> STOP) [| {key} |] ((never -> key -> STOP) [| {never} |] STOP)
    assert Spec [T= (Count(0) ||| Locked) \\ {key, never}`;
  const [{ verdict }] = tuned(EAGER, () => check(script, { timeout: 10, engine: 'explicit' }));
  t.is(verdict, 'pass');
});

test('an inconclusive says what was tried, how far it got, and what to do', (t) => {
  const { verdict, notes } = lazy('2 2 2 2 1', `External ${SC}`, { maxStates: 2000 });
  t.is(verdict, 'inconclusive');
  t.regex(notes.join('\n'), /^Tried the logs on MW: they do not fit W/m);
  t.regex(notes.join('\n'), /^Tried view windows: up to k = \d; its largest search reached 2,000 states/m);
  t.regex(notes.at(-1), /^Next, /);
});

test('view windows for many processors do not outlast their budget', (t) => {
  const [result] = check(
    `
    channel R, W, unused : {1..40}.{0}.{0, 1}
    assert unused.1.0.0 -> W.1.0.1 -> R.2.0.0 -> STOP ${SC} :[commit]: unused`,
    { timeout: 60 },
  );
  t.like(result.witness, { views: 2 });
});

test('a run of a part may have hidden steps that are first met during its search', (t) => {
  const [result] = tuned({ 'symbolic: rows of a component written ahead': 2 }, () =>
    check(`
      channel R, W : {1}.{0}.{0, 1}
      Slip = R.1.0.0 -> R.1.0.0 -> R.1.0.0 -> (R.1.0.1 -> STOP |~| STOP)
      assert (R.1.0.1 -> STOP [| {R.1.0.1} |] Slip) ||| STOP ${SC}`),
  );
  t.is(result.verdict, 'fail');
});

test('a component that is infinite alone is bounded beside a neighbour, and left out', (t) => {
  const script = (step) => `
    channel R, W : {1, 2}.{0}.{0, 1}
    channel up, down
    Memory(v) = R?p!0!v -> Memory(v) [] W?p!0?w -> Memory(w)
    Level(n) = up -> (${step}) [] down -> Level(n - 1)
    Keeper(n) = n < 3 & up -> Keeper(n + 1) [] n > 0 & down -> Keeper(n - 1)
    assert Memory(0) ||| (Level(0) [| {up, down} |] Keeper(0)) ${SC}`;
  const verdictOf = (step) =>
    tuned({ 'local: most states of a component alone': 50 }, () => check(script(step)))[0];
  t.deepEqual(verdictOf('Level(n + 1)').witness.parts[0].components, ['Memory']);
  // What the component would do beyond the reach of its neighbour counts for nothing, and what it does within that reach counts.
  t.is(verdictOf('1 / (3 - n) >= -1 & Level(n + 1)').verdict, 'pass');
  t.is(verdictOf('1 / (2 - n) >= -1 & Level(n + 1)').verdict, 'error');
  t.is(verdictOf('Level(n + 1) [] n == 2 & R.1.0.1 -> STOP').verdict, 'fail');
});
