/** Each model and each form of interface against brute force. The tests run this briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { allows } from './memory-oracles.js';
import { byProcessor, forEachTrace, protocols, protocolText } from './protocols.js';
import { check } from './scripts.js';

export const outcomes = new Set();

const PAIRS = '((ask, got), (give, done))';
const INTERFACES = {
  plain: { process: 'System', channels: '(R, W)', shown: 'R, W', length: 4 },
  blocking: { process: 'Behind(Blocking)', channels: PAIRS, shown: 'ask, got, give, done', length: 6 },
  ordered: { process: 'Behind(Eager)', channels: PAIRS, shown: 'ask, got, give, done', length: 6 },
  loose: { process: 'Behind(Loose)', channels: PAIRS, shown: 'ask, got, give, done', length: 5 },
};
/** From the strongest. */
const MODELS = ['linearizable', 'SC', 'TSO', 'PSO', 'coherence'];

const claimOf = (model, { process, channels }) =>
  `assert ${process} :[${model === 'linearizable' ? model : `consistent [${model}]`}]: ${channels} :[fence]: F :[atomic]: X\n`;
const textOf = ({ protocol, form }) =>
  protocolText(protocol) + MODELS.map((model) => claimOf(model, INTERFACES[form])).join('');

const waiting = fc.constantFrom('Never', 'Never', 'Drained', 'Drained', 'Queued', 'Nothing');
const more = fc.record({
  N: fc.constant(2),
  Fence: waiting,
  Swap: waiting,
  Pending: fc.constantFrom('Waits', 'Waits', 'Forwards', 'Forwards', 'Ignores'),
  Leaves: fc.constantFrom('Oldest', 'Oldest', 'PerAddress', 'Newest'),
});

export const MEMORY_PROPERTIES = [
  {
    name: 'in each memory model a pass has no short violation, a failure replays, and the inclusions hold',
    runs: [3, 30],
    arbitrary: fc.record({
      protocol: fc.tuple(protocols, more).map((parts) => Object.assign({}, ...parts)),
      form: fc.constantFrom('plain', 'plain', 'plain', 'blocking', 'blocking', 'ordered', 'loose'),
    }),
    show: textOf,
    check(sample) {
      const { process, shown, length } = INTERFACES[sample.form];
      const text = protocolText(sample.protocol);
      const seen = `${process} |\\ {| ${shown}, F, X |}`;
      const results = check(textOf(sample), { maxStates: 4000, timeout: 30 });
      results.forEach(({ verdict, reason, counterexample }, i) => {
        assert.notEqual(verdict, 'error', reason);
        outcomes.add(`${MODELS[i]} ${verdict}`).add(`${sample.form} ${verdict}`);
        if (verdict !== 'fail') return;
        assert.ok(!allows(MODELS[i], counterexample.trace), `${MODELS[i]} allows ${counterexample.trace}`);
        assert.equal(
          check(`${text}assert ${seen} :[has trace [T]]: <${counterexample.trace}>`)[0].verdict,
          'pass',
        );
        // With several requests open, an order that respects time need not be program order.
        const stronger = results.slice(sample.form === 'plain' || sample.form === 'blocking' ? 0 : 1, i);
        assert.ok(
          !stronger.some((each) => each.verdict === 'pass'),
          `${MODELS[i]} fails, but a stronger model passes`,
        );
      });
      const strongest = MODELS.slice(1).find((_, i) => results[i + 1].verdict === 'pass');
      for (const model of [results[0].verdict === 'pass' && MODELS[0], strongest].filter(Boolean)) {
        const keyOf = model === 'linearizable' ? String : byProcessor;
        const depth = length - Number(model === 'linearizable' || sample.protocol.Swap !== 'Never');
        forEachTrace(text, seen, depth, keyOf, (trace) =>
          assert.ok(allows(model, trace), `${model} forbids ${trace}`),
        );
      }
    },
  },
];
