/** The quick ways to run and to compress tables, against the plain ones. The tests run these briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { COMPRESSIONS } from '../../dist/csp/names/builtins.js';
import { Program } from '../../dist/csp/program/program.js';
import { during, LAST_ROUND, PLAIN_ROUND, Round } from '../../dist/csp/semantics/rounds.js';
import { Source } from '../../dist/csp/syntax/source.js';
import { Graph } from '../../dist/refinement/lts/graph.js';
import { planLayout } from '../../dist/refinement/network/layout.js';
import { ProcessLts } from '../../dist/refinement/network/process-lts.js';
import { bisimulationClasses } from '../../dist/refinement/reduce/bisimulation.js';
import { networkPairs, networksText } from './networks.js';
import { check } from './scripts.js';
import { tuned } from './tuning.js';

/** Ways to put Impl beneath a priority, and to start it late: alone, with a partner, and by one of two outcomes. */
const FRAMES = [
  'Impl',
  'prioritise(Impl, <{}, {a}, {b, c}>)',
  'prioritise(prioritise(Impl, <{}, {a}>) \\ {b}, <{}, {c}>)',
  'b -> Impl',
  'Other [| {a, b} |] (a -> Impl [] b -> Other)',
  '(a -> Impl [] a -> Other) [| {a} |] (RUN({a}) ||| Other)',
];
const PRELUDE = `external prioritise
transparent ${COMPRESSIONS.join(', ')}
Any = ([] x : Events @ x -> Any) [] SKIP
`;

const scriptOf = (text, frame, claims) =>
  `${text}${PRELUDE}X = ${frame}\n${claims.map((claim) => `assert ${claim}\n`).join('')}`;
const choiceOf = (choices) =>
  fc.record(
    Object.fromEntries(Object.entries(choices).map(([name, values]) => [name, fc.constantFrom(...values)])),
  );
const plainly = (script) => check(script, { reductions: false, timeout: 20 });
const shown = (tuning, script) => `-- ${JSON.stringify(tuning)}\n${script}`;

const SEARCHES = ['Any [T= X', 'Any [T= explicate(X)', 'X :[deadlock free]', 'Other [F= X'];
const searchesOf = ({ pair, frame }) => scriptOf(networksText(pair), frame, SEARCHES);

export const successors = {
  name: 'specialised tables and rows written ahead give the counts of the interpreter',
  runs: [40, 300],
  arbitrary: fc.record({
    pair: networkPairs,
    frame: fc.constantFrom(...FRAMES),
    tuning: choiceOf({
      'search: states for each specialised row': [0, 0.0005],
      'search: states before successor code is generated': [0, 3, 1e9],
      'search: size of a part of the successor code': [150, 0],
      'search: depth at which a narrow search writes rows ahead': [1000, 1],
    }),
  }),
  show: (sample) => shown(sample.tuning, searchesOf(sample)),
  check(sample) {
    // Which of several violations is reported depends on how the states are numbered.
    const answerOf = ({ verdict, states, transitions }) =>
      verdict === 'pass' ? [states, transitions] : verdict === 'inconclusive' ? verdict : 'no pass';
    const script = searchesOf(sample);
    const expected = tuned({ 'search: states for each specialised row': Infinity }, () => plainly(script));
    assert.deepEqual(tuned(sample.tuning, () => plainly(script)).map(answerOf), expected.map(answerOf));
  },
};

const LOOPS = ['{}', '{a}', '{a, b, c}', '{b, c, d, e, f}'].flatMap((set) => [
  `X \\ ${set} :[divergence free]`,
  `CHAOS(Events) [> SKIP [FD= X \\ ${set}`,
]);
/** Hidden steps that a sieve lets through: each side can come back by them, but the two cannot without a visible event. */
export const TWINS = `channel x, y, z
Twin(n) = n < 3 & x -> Twin(n + 1) [] n == 3 & (y -> Twin(0) [] z -> Twin(0))
Bit(v) = x -> Bit(v) [] v == 0 & y -> Bit(1) [] v == 1 & (z -> Bit(0))
Twins = (Twin(0) [| {x, y, z} |] Bit(0)) \\ {x, y}
`;
const loopsOf = ({ pair, frame }) => scriptOf(networksText(pair) + TWINS, `(${frame}) ||| Twins`, LOOPS);

export const hiddenLoops = {
  name: 'a look for hidden loops finds the same with a sieve, and after giving it up',
  runs: [25, 200],
  arbitrary: fc.record({
    pair: networkPairs,
    frame: fc.constantFrom(...FRAMES),
    tuning: choiceOf({
      'search: states for each specialised row': [0, 0.5],
      'search: states before the first look for loops': [2],
      'search: states before hidden steps are sieved': [1, 5, 20],
      'search: states before a sieve may be given up': [1, 1, 30_000],
    }),
  }),
  show: (sample) => shown(sample.tuning, loopsOf(sample)),
  check(sample) {
    // An early look may find a loop before the search meets a fault.
    const answerOf = ({ verdict }) => (verdict === 'error' ? 'fail' : verdict);
    const script = loopsOf(sample);
    assert.deepEqual(
      tuned(sample.tuning, () => plainly(script)).map(answerOf),
      plainly(script).map(answerOf),
    );
  },
};

/** The compressions whose number of states does not depend on how the operand is written. */
const CANONICAL = ['sbisim', 'wbisim', 'dbisim', 'normal', 'explicate', 'tau_loop_factor'];

function compressionsOf({ pair, frame, name }) {
  const slowed = networksText(pair).replace(/([ace]) -> (P\d+_\d)/g, '$1 -> (SKIP ; $2)');
  const both = ['F', 'FD'].flatMap((model) => [`X [${model}= ${name}(X)`, `${name}(X) [${model}= X`]);
  return scriptOf(slowed, frame, [`Any [T= ${name}(X)`, ...both]);
}

function sizeIn(round, script, text) {
  const program = new Program(new Source('test.csp', script));
  const { process } = during(new Round(round, new Map()), () => program.process(text));
  return Graph.of(new ProcessLts(process)).size;
}

export const lumpedOperands = {
  name: 'a compression of lumped components is that of the plain ones',
  runs: [40, 300],
  arbitrary: fc.record({
    pair: networkPairs,
    frame: fc.constantFrom(...FRAMES),
    name: fc.constantFrom(...COMPRESSIONS),
    tuning: choiceOf({
      'search: states before lumping is tried': [1, 5, 40],
      'search: shrinkage that repays lumping': [1],
    }),
  }),
  show: (sample) => shown(sample.tuning, compressionsOf(sample)),
  check(sample) {
    const script = compressionsOf(sample);
    const options = { maxStates: 3000, engine: 'explicit' };
    const expected = check(script, { ...options, reductions: false });
    const tuning = { ...sample.tuning, 'search: first allowance of a compression': 1e9 };
    tuned(tuning, () => check(script, options)).forEach(({ verdict, assertion }, i) => {
      if (expected[i].verdict === 'pass') assert.equal(verdict, 'pass', assertion);
      assert.notEqual(verdict, 'fail', assertion);
    });
    if (expected[0].verdict !== 'pass' || !CANONICAL.includes(sample.name)) return;
    const [plain, lumped] = [PLAIN_ROUND, LAST_ROUND].map((round) =>
      tuned(tuning, () => sizeIn(round, script, `${sample.name}(X)`)),
    );
    assert.equal(lumped, plain);
  },
};

export const bisimulations = {
  name: 'signatures and splitters find the classes of the definition',
  runs: 1000,
  arbitrary: fc.record({
    edges: fc.integer({ min: 1, max: 24 }).chain((size) =>
      fc.array(fc.array(fc.tuple(fc.nat(1), fc.nat(size - 1)), { minLength: 0, maxLength: 3 }), {
        minLength: size,
        maxLength: size,
      }),
    ),
    colours: fc.constantFrom(1, 1, 2),
    tuning: choiceOf({
      'search: passes of signature refinement': [24, 1, 0],
      'search: bits of the hash of a signature': [-1, 1],
      'search: states for each that moves in a sparse round': [8, 0],
    }),
  }),
  show: (sample) => JSON.stringify(sample),
  check({ edges, colours, tuning }) {
    const graph = Graph.build(0, (state, add) =>
      edges[state].forEach(([event, target]) => add(event, target)),
    );
    const colourOf = (state) => 7 * (state % colours);
    let classes = Array.from({ length: graph.size }, (_, state) => colourOf(state));
    for (let round = 0; round < graph.size; round++) {
      const signatures = classes.map((_, state) => {
        const moves = new Set();
        graph.forEachEdge(state, (event, target) => moves.add(`${event}>${classes[target]}`));
        return `${colourOf(state)} ${[...moves].sort()}`;
      });
      classes = signatures.map((signature) => signatures.indexOf(signature));
    }
    const found = [...tuned(tuning, () => bisimulationClasses(graph, colourOf))];
    assert.deepEqual(
      found.map((block) => found.indexOf(block)),
      classes,
    );
  },
};

export const layouts = {
  name: 'a layout has room for every value, and no two fields share a bit',
  runs: 300,
  arbitrary: fc.array(
    fc.record({
      count: fc.nat(29).chain((bits) => fc.integer({ min: 1, max: 2 ** bits })),
      growing: fc.boolean(),
    }),
    { maxLength: 30, size: 'max' },
  ),
  show: (fields) => JSON.stringify(fields),
  check(fields) {
    const { words, word, shift, mask } = planLayout(fields);
    const used = Array(words).fill(0n);
    fields.forEach(({ count }, field) => {
      const bits = BigInt(mask[field]) << BigInt(shift[field]);
      assert.ok(count - 1 <= mask[field] && bits < 2n ** 32n && (used[word[field]] & bits) === 0n);
      used[word[field]] |= bits;
    });
    const tight = fields.map(({ count, growing }) => ({
      count: Math.max(count, 1 + growing),
      growing: false,
    }));
    assert.equal(words, planLayout(tight).words);
  },
};

export const TABLE_PROPERTIES = [successors, hiddenLoops, lumpedOperands, bisimulations, layouts];
