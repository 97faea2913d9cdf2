/** Symmetry reduction against the plain search. The tests run these briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { paths } from '../../dist/csp/base/tuning.js';
import { SHARES } from '../../dist/refinement/scheduler/weights.js';
import { likeProcessors, likeProcessorsText } from './like-processors.js';
import { allows } from './memory-oracles.js';
import { protocols, protocolText } from './protocols.js';
import { check, verdicts } from './scripts.js';
import { census, symmetricNetworks, symmetricText } from './symmetric-networks.js';
import { tuned, tunings } from './tuning.js';

const CLAIMS = [
  'System :[divergence free]',
  'RUN(Events) [T= Ranked',
  'STOP [T= Joined |\\ {| a |}',
  'STOP [T= Joined |\\ {| d |}',
  'System :[deadlock free [F]]',
  'Ranked :[deadlock free [F]]',
  'System \\ {| a, b |} :[divergence free]',
  'System :[deterministic]',
  'System :[invariant]: few',
  'Ranked :[invariant]: few',
  ...['T', 'F', 'FD'].map((model) => `Spec [${model}= System |\\ {| a, d |}`),
  't -> Spec [F= t -> SKIP ; STOP ||| System |\\ {| a, d |}',
  'STOP [T= Ranked |\\ {| e |}',
  'Nodes [F= Nodes',
  'Gated [T= First',
  'First :[invariant]: spared',
  'Calm [F= First',
  'STOP [T= Urgent |\\ {t}',
  '(Nodes /\\ SKIP) ||| (||| i : Id @ (d.i -> SKIP ||| t -> SKIP)) :[deadlock free [F]]',
  't -> System :[deadlock free [F]]',
  '(d?i -> Nodes) [| {| a, b |} |] Hub(0, Nobody, {}) :[invariant]: few',
  'd?_ -> Spec [F= d?i -> ((Nodes [| {| a, b |} |] Hub(0, i, {})) |\\ {| a, d |})',
];
const textOf = ({ network }, option = ' :[symmetry reduce]: Id') =>
  symmetricText(network) + CLAIMS.map((claim) => `assert ${claim}${option}\n`).join('');

const memoryText = ({ protocol, model }) =>
  `${protocolText(protocol)}\nassert System :[consistent [${model}]]: (R, W)\n`;

/** Claims on networks that start late, whose components a search among orbits lumps. */
const LATE_CLAIMS = [
  't -> System :[deadlock free [F]]',
  't -> (System \\ {| a, b |}) :[divergence free]',
  't -> System :[invariant]: few',
  ...['T', 'FD'].map((model) => `t -> Spec [${model}= t -> (System |\\ {| a, d |})`),
];
/** Puts a forced hidden step before each call of a node. */
const slowed = (script, parameters) =>
  `${script.replaceAll('-> Node(', '-> Slow(')}Slow(${parameters}) = SKIP ; Node(${parameters})\n`;
const lateText = ({ network }) =>
  slowed(symmetricText(network), 'i, s, r') +
  LATE_CLAIMS.map((claim) => `assert ${claim} :[symmetry reduce]: Id\n`).join('');
const slowMemoryText = (sample) => slowed(memoryText(sample), 'p, out, in, cache, held');
const LUMPING = fc.record({
  'search: states before lumping is tried': fc.constantFrom(5, 20, 60),
  'search: shrinkage that repays lumping': fc.constant(1),
});

/** Either check of a memory may be inconclusive. */
function assertCompatible(model, { verdict, counterexample }, plain) {
  const both = [verdict, plain].sort().join();
  assert.ok(both !== 'fail,pass' && !both.includes('error'), both);
  if (verdict === 'fail') assert.ok(!allows(model, counterexample.trace));
}

/** Holds back the other proofs, which on a small memory would be over before the processors were compared. */
export function comparingProcessorsFirst(work) {
  const usual = { ...SHARES };
  SHARES.otherProcessors = SHARES.wholeLogs = SHARES.viewWindows = SHARES.lastResort;
  try {
    return tuned({ 'scheduler: factor on delays and credits': 0.0002 }, work);
  } finally {
    Object.assign(SHARES, usual);
  }
}

export const SYMMETRY_PROPERTIES = [
  {
    name: 'symmetry changes no verdict, and counts between the orbits and the states',
    runs: [25, 150],
    arbitrary: fc.record({
      network: symmetricNetworks,
      tuning: tunings(['scheduler', 'symmetry']),
      isSieved: fc.boolean(),
    }),
    show: (sample) => `-- ${JSON.stringify(sample.tuning)}\n${textOf(sample)}`,
    check(sample) {
      const { network, tuning } = sample;
      const options = { engine: 'explicit', timeout: 60 };
      const plain = check(textOf(sample, ''), { ...options, reductions: false });
      const choices = paths.get('symmetry: a choice between targets').taken;
      const sieve = sample.isSieved && { 'search: states before hidden steps are sieved': 1 };
      const ours = tuned({ ...tuning, ...sieve }, () => check(textOf(sample), options));
      ours.forEach(({ assertion, verdict, reason, counterexample, symmetry, warnings = [] }, i) => {
        assert.equal(verdict, plain[i].verdict, `${assertion}: ${reason}`);
        if (
          symmetry &&
          counterexample &&
          ![counterexample, plain[i].counterexample].some(({ kind }) => kind === 'divergence')
        )
          assert.equal(counterexample.steps.length, plain[i].counterexample.steps.length, assertion);
        if (!network.flaw && !network.wrap)
          assert.deepEqual(
            warnings.filter(({ code }) => code === 'not-symmetric'),
            [],
            assertion,
          );
      });
      // A flaw outside the components seldom changes a verdict, but a full search must notice it if a first step meets it.
      const witness = plain[{ alphabet: 2, priority: 2, hiding: 3, renaming: 3 }[network.flaw]];
      if (witness?.counterexample?.steps.length === 1)
        assert.equal(ours[1].symmetry, undefined, network.flaw);
      if (network.flaw || network.wrap) return;
      const { states, orbits } = census(network);
      assert.equal(plain[0].states, states);
      assert.deepEqual(ours[0].symmetry, [{ name: 'Id', size: network.size }]);
      // A choice between bisimilar targets may merge more than orbits.
      const least = paths.get('symmetry: a choice between targets').taken === choices ? orbits : 1;
      assert.ok(
        least <= ours[0].states && ours[0].states <= states,
        `${ours[0].states} for ${orbits} orbits of ${states}`,
      );
    },
  },
  {
    name: 'symmetry that is tried unasked changes no verdict on a memory',
    runs: [6, 40],
    arbitrary: fc.record({ protocol: protocols, model: fc.constantFrom('SC', 'TSO', 'coherence') }),
    show: memoryText,
    check(sample) {
      const options = { engine: 'explicit', maxStates: 4000, timeout: 60 };
      const [plain] = check(memoryText(sample), { ...options, reductions: false });
      const [ours] = tuned(
        {
          'symmetry: states before it is tried unasked': 1,
          'symmetry: least group that is tried unasked': 2,
          'scheduler: factor on delays and credits': 0,
        },
        () => check(memoryText(sample), options),
      );
      assertCompatible(sample.model, ours, plain.verdict);
    },
  },
  {
    name: "one processor's proof stands for all only if they are alike",
    runs: [20, 80],
    arbitrary: likeProcessors,
    show: likeProcessorsText,
    check(sample) {
      const [{ verdict, counterexample }] = comparingProcessorsFirst(() =>
        check(likeProcessorsText(sample), { timeout: 60 }),
      );
      // Each oddity lets a processor read a value that nobody wrote, or miss its own write.
      assert.equal(verdict, sample.oddity ? 'fail' : 'pass');
      if (counterexample) assert.ok(!allows('SC', counterexample.trace));
    },
  },
  {
    name: 'leaving out forced hidden steps changes no verdict among orbits',
    runs: [8, 60],
    arbitrary: fc.record({ network: symmetricNetworks, tuning: LUMPING }),
    show: (sample) => `-- ${JSON.stringify(sample.tuning)}\n${lateText(sample)}`,
    check(sample) {
      const options = { engine: 'explicit', maxStates: 20_000, timeout: 60 };
      const plain = verdicts(lateText(sample), { ...options, reductions: false });
      const ours = tuned(sample.tuning, () => verdicts(lateText(sample), options));
      const isDecided = (_, i) => plain[i] !== 'inconclusive';
      assert.deepEqual(ours.filter(isDecided), plain.filter(isDecided));
    },
  },
  {
    name: 'leaving out forced hidden steps changes no verdict on a memory',
    runs: [4, 30],
    arbitrary: fc.record({ protocol: protocols, model: fc.constantFrom('SC', 'TSO'), tuning: LUMPING }),
    show: (sample) => `-- ${JSON.stringify(sample.tuning)}\n${slowMemoryText(sample)}`,
    check(sample) {
      const options = { engine: 'explicit', maxStates: 4000, timeout: 60 };
      const [plain] = verdicts(memoryText(sample), { ...options, reductions: false });
      const [ours] = tuned(sample.tuning, () => check(slowMemoryText(sample), options));
      assertCompatible(sample.model, ours, plain);
    },
  },
];
