import test from 'ava';
import { check } from '../../support/scripts.js';
import { pathsMissedBy, tuned } from '../../support/tuning.js';

/** The result when lumping starts at some number of states, and leaves out a hidden step. */
function lumped(t, script, states) {
  const tuning = {
    'search: states before lumping is tried': states,
    'search: shrinkage that repays lumping': 1,
  };
  let result;
  const missed = pathsMissedBy(['search'], () => {
    [result] = tuned(tuning, () => check(script, { engine: 'explicit' }));
  });
  t.false(missed.includes('search: forced hidden steps left out'));
  return result;
}

const ENDING = `channel go, a, b, e, h
channel t : {0..4}
C(i, Next) = t.i -> SKIP ; t.i -> SKIP ; t.i -> SKIP ; Next
`;

test('a run takes the hidden steps that were left out after a network has ended', (t) => {
  const deadlock = `${ENDING}Q = a -> SKIP ; STOP
P = go -> (((|| i : {0..4} @ [{t.i, e, a}] C(i, e -> Q)) [| {e} |> Q) \\ {h})
assert P :[deadlock free]`;
  t.like(lumped(t, deadlock, 9000), { verdict: 'fail', counterexample: { kind: 'deadlock' } });
  const trace = `${ENDING}Q = a -> SKIP ; b -> SKIP
P = go -> (((||| i : {0..3} @ C(i, Q)) ; Q) \\ {h})
assert CHAOS(Events) [T= P`;
  t.like(lumped(t, trace, 4000), { verdict: 'fail', counterexample: { kind: 'trace' } });
});

test('lumping that reaches further for one member is not blamed on the script', (t) => {
  const script = `datatype Id = A | B | C
channel go
channel acquire, release : Id
channel put : Id.{0, 1}
channel out : Id.{0..255}
Idle(i) = acquire.i -> Word(i, 0, 0)
Word(i, n, v) = if n == 8 then out.i.v -> release.i -> SKIP ; Idle(i) else put.i?x -> (SKIP ; Word(i, n + 1, 2 * v + x))
Lock = acquire?i -> release.i -> Lock
P = go -> ((||| i : Id @ Idle(i)) [| {| acquire, release |} |] Lock)
assert P :[deadlock free] :[symmetry reduce]: Id`;
  const { verdict, warnings, symmetry } = lumped(t, script, 100);
  t.deepEqual([verdict, warnings, symmetry?.map(({ size }) => size)], ['pass', undefined, [3]]);
});
