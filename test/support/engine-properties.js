/** The two engines against each other. The tests run these briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { networkPairs, networksText } from './networks.js';
import { check } from './scripts.js';
import { tuned, tunings } from './tuning.js';

/** How many checks the symbolic engine ended in each way. */
export const outcomes = new Map();

const CLAIMS = [
  'Impl :[deadlock free [F]]',
  'Impl :[deadlock free [FD]]',
  'Impl :[divergence free]',
  'Impl :[deterministic]',
  ...['T', 'F', 'FD'].flatMap((model) => [`Other [${model}= Impl`, `Impl |~| Other [${model}= Impl`]),
  'Other [F= Other',
  'Other [T= Other [| Events |] Impl',
  'CHAOS(Events) [> SKIP [FD= Impl',
];

const textOf = ({ pair }) => networksText(pair) + CLAIMS.map((claim) => `assert ${claim}\n`).join('');
const mayBeLong = ({ notes = [] }) => notes.some((note) => note.includes('may not be a shortest'));
/** A proof that leaves components out counts the states of the others. */
const isLocal = ({ notes = [] }) => notes.some((note) => note.startsWith('This follows from'));

function compare(ours, plain) {
  const { assertion, verdict, counterexample } = ours;
  const said = `${assertion}: ${ours.reason ?? ''}`;
  const isLoop = [ours, plain].some((result) => result.counterexample?.kind === 'divergence');
  // If a fault and a violation can both be reached, either may be met first.
  if (new Set([verdict, plain.verdict, 'fail', 'error']).size === 2 && verdict !== plain.verdict) {
    assert.ok(mayBeLong(ours) || isLoop || verdict === 'error', said);
    return;
  }
  assert.equal(verdict, plain.verdict, said);
  if (verdict === 'pass') assert.deepEqual(ours.warnings, plain.warnings, `${said}the warnings differ`);
  if (verdict === 'pass' && !isLocal(ours))
    assert.deepEqual(
      [ours.states, ours.transitions],
      [plain.states, plain.transitions],
      `${said}${ours.states} states and ${ours.transitions} transitions`,
    );
  if (counterexample && !isLoop && !mayBeLong(ours)) {
    assert.equal(counterexample.kind, plain.counterexample.kind, said);
    assert.equal(counterexample.steps.length, plain.counterexample.steps.length, said);
  }
}

export const ENGINE_PROPERTIES = [
  {
    name: 'the engines give the same verdicts, counts and lengths of counterexamples',
    runs: [35, 240],
    arbitrary: fc.record({
      pair: networkPairs,
      tuning: tunings(['symbolic', 'scheduler']),
      engine: fc.constantFrom('symbolic', 'symbolic', 'symbolic', 'auto'),
    }),
    show: (sample) => `-- ${JSON.stringify({ ...sample.tuning, engine: sample.engine })}\n${textOf(sample)}`,
    check(sample) {
      const { tuning, engine } = sample;
      const text = textOf(sample);
      const plain = check(text, { reductions: false, timeout: 20 });
      const results = tuned(tuning, () =>
        check(text, { engine, reductions: engine === 'auto', timeout: 20 }),
      );
      results.forEach((result, i) => {
        // A random run may meet a violation before a search meets a fault.
        if (result.engine !== 'symbolic' && result.verdict === 'fail' && plain[i].verdict === 'error')
          return assert.ok(mayBeLong(result), result.assertion);
        if (result.engine !== 'symbolic')
          return assert.equal(result.verdict, plain[i].verdict, result.assertion);
        compare(result, plain[i]);
        const outcome = result.counterexample?.kind ?? result.verdict;
        outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
      });
    },
  },
];
