import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { workDone } from '../../../dist/csp/base/interrupts.js';
import { paths } from '../../../dist/csp/base/tuning.js';
import { COMPRESSIONS } from '../../../dist/csp/names/builtins.js';
import { Graph } from '../../../dist/refinement/lts/graph.js';
import { bisimulationClasses } from '../../../dist/refinement/reduce/bisimulation.js';
import { faults, meaning } from '../../support/denotational.js';
import {
  CHANNELS,
  calls,
  definitions,
  forAll,
  holds,
  recursions,
  terms,
  text,
} from '../../support/processes.js';
import { check, verdicts, open, resources } from '../../support/scripts.js';
import { bisimulations, lumpedOperands } from '../../support/table-properties.js';
import { pathsMissedBy, tuned } from '../../support/tuning.js';

const PRELUDE = `${CHANNELS}transparent ${COMPRESSIONS.join(', ')}\n`;
const MODELS = ['T', 'F', 'FD'];

test('compressions anywhere in a process leave the denotational verdicts', (t) => {
  const wrap = (each) =>
    fc.oneof(
      each,
      fc.record({
        op: fc.constant('compress'),
        name: fc.constantFrom(...COMPRESSIONS),
        args: fc.tuple(each),
      }),
    );
  forAll(t, [40, 300], terms(2, { wrap }), terms(3, { wrap }), (other, impl) => {
    const spec = { op: 'internal', args: [other, impl.args[0] ?? impl] };
    const expected = MODELS.map((model) =>
      faults(meaning(spec), meaning(impl), model).length === 0 ? 'pass' : 'fail',
    );
    assert.deepEqual(
      verdicts(PRELUDE + MODELS.map((model) => `assert ${text(spec)} [${model}= ${text(impl)}\n`).join('')),
      expected,
    );
  });
});

test('each compression of a recursive process equals the process in every model', (t) => {
  const systems = fc.tuple(terms(2, { leaves: calls(3) }), fc.constantFrom('{}', '{a}', '{a, b}'));
  forAll(t, [4, 30], recursions(3), systems, (bodies, [system, hidden]) => {
    const claims = COMPRESSIONS.flatMap((name) =>
      ['F', 'FD'].flatMap((model) => [`S [${model}= ${name}(S)`, `${name}(S) [${model}= S`]),
    );
    const script = `${PRELUDE}${definitions(bodies)}S = ${text(system)} \\ ${hidden}\n${claims.map((claim) => `assert ${claim}\n`).join('')}`;
    for (const result of check(script)) assert.equal(result.verdict, 'pass', result.assertion);
  });
});

test('compressions reach the sizes that theory gives', (t) => {
  const sizes = {
    // Five two-state cells have 2^5 states, of which only the count of full cells can be told.
    'explicate(Cells)': 32,
    'sbisim(Cells)': 6,
    // A chain of four cells has 2^4 states, and is a four-place buffer once its hidden steps are ignored.
    'sbisim(Chain)': 16,
    'wbisim(Chain)': 5,
    'dbisim(Chain)': 5,
    'normal(Chain)': 5,
    // The two hidden steps of this one vanish.
    'diamond(let P = a -> c -> c -> P within P \\ {c})': 1,
    'model_compress(Chain)': 5,
    'tau_loop_factor(Cells \\ {a, b})': 1,
    'chase(Chain)': 5,
  };
  const script = `${PRELUDE}transparent chase\nCell = a -> b -> Cell\nCells = ||| i : {1..5} @ Cell\nChain = [b <-> a] i : <1..4> @ Cell\n`;
  for (const [process, states] of Object.entries(sizes)) {
    t.like(
      check(`${script}assert ${process} :[deadlock free [F]]`, { reductions: false })[0],
      { verdict: 'pass', states },
      process,
    );
  }
});

for (const [area, property] of Object.entries({ bisimulation: bisimulations, compression: lumpedOperands })) {
  test(property.name, (t) => {
    t.deepEqual(
      pathsMissedBy([area], () => holds(t, property)),
      [],
    );
  });
}

test('a long chain, the worst case for naive refinement, is split fully', (t) => {
  const chain = Graph.build(0, (state, add) => state < 200_000 && add(3, state + 1));
  t.is(new Set(bisimulationClasses(chain)).size, 200_001);
});

const ROOMS = `transparent dbisim, sbisim, chase
external prioritise
channel open, busy, close : {0..3}
Room(i) = open.i -> busy.i -> close.i -> Room(i)
Rooms = ||| i : {0..3} @ Room(i)
Warden(i) = open.i -> close.i -> Warden((i + 1) % 4)
Guarded(P) = P [| {| open, close |} |] Warden(0)
`;

/** For each claim, which must hold, whether a compression was left out. */
function omissions(claims, options) {
  const results = tuned({ 'search: first allowance of a compression': 500 }, () =>
    check(ROOMS + claims.map((claim) => `assert ${claim}\n`).join(''), options),
  );
  for (const { verdict } of results) assert.equal(verdict, 'pass');
  return results.map(({ notes = [] }) => notes.some((note) => note.includes('left uncompressed')));
}

test('a compression of a loose part is left out, each time with a note', (t) => {
  const claim = 'Guarded(sbisim(dbisim(Rooms))) :[deadlock free]';
  const skipped = paths.get('search: a compression of an operand known to be too large');
  const before = skipped.taken;
  t.deepEqual(omissions([claim, claim]), [true, true]);
  t.true(skipped.taken > before);
  t.deepEqual(omissions([claim], { reductions: false }), [false]);
});

test('no compression is left out beneath chase, but one that priority cannot see is', (t) => {
  const claims = [
    'Guarded(dbisim(Rooms)) :[deadlock free]',
    'chase(Guarded(dbisim(Rooms))) :[deadlock free]',
    'prioritise(Guarded(dbisim(Rooms)), <{}, {| open |}>) :[deadlock free]',
    'Guarded(dbisim(Rooms)) :[deadlock free] :[tau priority]: {| open |}',
  ];
  t.deepEqual(omissions(claims), [true, false, true, true]);
});

test('a compression that did not pay is not started again by the next check', (t) => {
  const { checker } = open(`${ROOMS}Big = sbisim(||| i : {0..3}, j : {1..3} @ Room(i))
    assert Guarded(Big) :[has trace [T]]: <open.0>
    assert Guarded(Big) :[has trace [T]]: <open.0, busy.0>`);
  const [first, second] = [0, 1].map((index) => {
    const before = workDone();
    t.regex(checker.check(resources(), index).notes.join(), /left uncompressed/);
    return workDone() - before;
  });
  t.true(10 * second < first, `${first} and then ${second}`);
});

test('a compression that names no definition is left out of each check', (t) => {
  const claim = 'sbisim(RUN({| open |}) ||| RUN({| busy |})) :[deadlock free]';
  const script = `${ROOMS}assert ${claim}\nassert ${claim}\n`;
  const results = tuned({ 'search: first allowance of a compression': 100 }, () => check(script));
  for (const { notes } of results) t.regex(notes.join(), /left uncompressed/);
});
