/** Proofs from parts against the whole search and brute force. The tests run these briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { allows } from './memory-oracles.js';
import { networkPairs, networksText } from './networks.js';
import { byProcessor, forEachTrace, protocols, protocolText } from './protocols.js';
import { check } from './scripts.js';
import { EAGER, tuned, tunings } from './tuning.js';

export const outcomes = new Map();
const count = (outcome) => outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);

const CLAIMS = [
  'Other [T= Impl',
  'Impl [T= Impl',
  ...['a', 'b', 'c'].map((event) => `STOP [T= Impl |\\ {${event}}`),
  ...['a, b', 'c, d', 'a, e, f'].flatMap((events) => [
    `Impl |\\ {${events}} [T= Impl |\\ {${events}}`,
    `Other |\\ {${events}} [T= Impl |\\ {${events}}`,
  ]),
];
const claimsText = ({ pair }) => networksText(pair) + CLAIMS.map((claim) => `assert ${claim}\n`).join('');

const SC = 'assert System :[sequentially consistent]: (R, W)\n';

export const LOCAL_PROPERTIES = [
  {
    name: 'leaving components out changes no verdict and no warning',
    runs: 50,
    arbitrary: fc.record({
      pair: networkPairs,
      tuning: tunings(['local', 'scheduler']),
      engine: fc.constantFrom('auto', 'auto', 'symbolic'),
    }),
    show: (sample) =>
      `-- ${JSON.stringify({ ...sample.tuning, engine: sample.engine })}\n${claimsText(sample)}`,
    check(sample) {
      const plain = check(claimsText(sample), { reductions: false, timeout: 20 });
      const results = tuned({ ...EAGER, ...sample.tuning }, () =>
        check(claimsText(sample), { engine: sample.engine, timeout: 20 }),
      );
      results.forEach(({ assertion, verdict, warnings }, i) => {
        // If a fault and a violation can both be reached, either may be met first.
        if ([verdict, plain[i].verdict].sort().join() === 'error,fail') return;
        assert.equal(verdict, plain[i].verdict, `${assertion} gives ${verdict}`);
        assert.deepEqual(warnings, plain[i].warnings, `${assertion}: the warnings differ`);
      });
    },
  },
  {
    name: 'a local proof passes nothing that the whole search or brute force refutes',
    runs: [5, 48],
    arbitrary: fc.record({
      protocol: protocols,
      tuning: fc.oneof(fc.constant({}), tunings(['local', 'scheduler'])),
    }),
    show: ({ protocol, tuning }) => `-- ${JSON.stringify(tuning)}\n${protocolText(protocol)}${SC}`,
    check({ protocol, tuning }) {
      const text = protocolText(protocol);
      const [local] = tuned(tuning, () => check(text + SC, { maxStates: 20_000, timeout: 30 }));
      const [whole] = check(text + SC, { reductions: false, maxStates: 20_000, timeout: 30 });
      const verdicts = [local.verdict, whole.verdict];
      assert.ok(!verdicts.includes('error'), local.reason ?? whole.reason);
      assert.ok(!(verdicts.includes('pass') && verdicts.includes('fail')), verdicts.join(' against '));
      count(local.witness?.parts ? 'local pass' : local.verdict);
      if (local.verdict === 'pass')
        forEachTrace(text, 'System |\\ {| R, W |}', 4, byProcessor, (trace) =>
          assert.ok(allows('SC', trace), trace.join()),
        );
      if (local.verdict !== 'fail') return;
      const { trace } = local.counterexample;
      assert.ok(!allows('SC', trace), `${trace} is consistent`);
      assert.equal(
        check(`${text}assert System |\\ {| R, W |} :[has trace [T]]: <${trace}>`)[0].verdict,
        'pass',
      );
    },
  },
];
