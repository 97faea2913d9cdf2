/** The scheduler's methods against the plain search. The tests run these briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { allows } from './memory-oracles.js';
import { networkPairs, networksText } from './networks.js';
import { protocols, protocolText } from './protocols.js';
import { check } from './scripts.js';
import { EAGER, tuned, tunings } from './tuning.js';

const schedules = (...areas) => tunings(['scheduler', ...areas]).map((tuning) => ({ ...EAGER, ...tuning }));
const shown = (textOf) => (sample) => `-- ${JSON.stringify(sample.tuning)}\n${textOf(sample)}`;

function agree(ours, plain) {
  // If a fault and a violation can both be reached, either may be met first.
  if ([ours.verdict, plain.verdict].sort().join() !== 'error,fail')
    assert.equal(ours.verdict, plain.verdict, `${ours.assertion} gives ${ours.verdict}: ${ours.reason}`);
}

function agreeOn(text, tuning) {
  const plain = check(text, { reductions: false, timeout: 20 });
  tuned(tuning, () => check(text, { timeout: 20 })).forEach((result, i) => agree(result, plain[i]));
  return plain;
}

/** The same process beneath a prefix is no network, so it is normalised whole. */
const CLAIMS = [
  'Impl :[deadlock free [F]]',
  'Impl :[invariant]: \\ offers @ card(offers) < 3',
  ...['T', 'F', 'FD'].flatMap((model) =>
    ['Impl', 'Other', 'Other [| {a, b} |] Impl', 'Other [| {a} |] STOP'].flatMap((right) => [
      `Other [${model}= ${right}`,
      `f -> Other [${model}= f -> (${right})`,
    ]),
  ),
  'Other :[deterministic]',
  'f -> Other :[deterministic]',
];
const claimsText = ({ pair }) => networksText(pair) + CLAIMS.map((claim) => `assert ${claim}\n`).join('');

/** A counter with no bound of its own, which does something odd at one level, beside a keeper that bounds it. */
const countersText = ({ pair, odd, level, room, isHidden }) => `${networksText(pair)}channel up, down
Level(n) = up -> Level(n + 1) [] n > 0 & down -> Level(n - 1) [] n == ${level} & ${odd}
Keeper(n) = n < ${room} & up -> Keeper(n + 1) [] n > 0 & down -> Keeper(n - 1) [] n == 0 & b -> Keeper(0)
Counter = (Level(0) [| {up, down} |] Keeper(0)) \\ {${isHidden ? 'up, down' : ''}}
${['a', 'c', 'd'].map((event) => `assert STOP [T= (Other [| {b, c} |] Counter) |\\ {${event}}`).join('\n')}
assert Other [T= (Other [| {b, c} |] Counter) \\ {up, down}
`;

const PORTS = {
  'Behind(Blocking)': '((ask, got), (give, done))',
  'Behind(Loose)': '((ask, got), (give, done))',
  System: '(R, W)',
};
const memoryText = ({ protocol, process, model }) =>
  `${protocolText(protocol)}assert ${process} :[consistent [${model}]]: ${PORTS[process]}\n`;

export const SCHEDULER_PROPERTIES = [
  {
    name: 'no schedule changes a verdict, and a parallel specification is its own normal form',
    runs: 25,
    arbitrary: fc.record({ pair: networkPairs, tuning: schedules() }),
    show: shown(claimsText),
    check(sample) {
      const plain = agreeOn(claimsText(sample), sample.tuning);
      for (let i = 2; i < plain.length; i += 2) agree(plain[i], plain[i + 1]);
    },
  },
  {
    name: 'a component that is infinite alone may be left out',
    runs: 25,
    arbitrary: fc.record({
      pair: networkPairs,
      odd: fc.constantFrom('a -> Level(n)', 'c -> d -> Level(0)', 'head(<>)', 'STOP'),
      level: fc.nat(5),
      room: fc.integer({ min: 1, max: 4 }),
      isHidden: fc.boolean(),
      tuning: schedules('symbolic').map((tuning) => ({
        ...tuning,
        'local: most states of a component alone': 20,
        'symbolic: rows of a component written ahead': 2,
      })),
    }),
    show: shown(countersText),
    check: (sample) => agreeOn(countersText(sample), sample.tuning),
  },
  {
    name: 'whichever method answers a memory claim, the others and brute force agree',
    runs: 10,
    arbitrary: fc.record({
      protocol: fc
        .tuple(protocols, fc.constantFrom({}, { N: 3 }, { Source: 'Central', OUT: 1 }))
        .map((parts) => Object.assign({}, ...parts)),
      process: fc.constantFrom('System', 'System', 'Behind(Blocking)', 'Behind(Loose)'),
      model: fc.constantFrom('SC', 'SC', 'TSO', 'coherence'),
      tuning: schedules(),
    }),
    show: shown(memoryText),
    check(sample) {
      const options = { maxStates: 4000, timeout: 60 };
      const [plain] = check(memoryText(sample), { ...options, reductions: false });
      const [ours] = tuned(sample.tuning, () => check(memoryText(sample), options));
      const verdicts = [ours.verdict, plain.verdict].sort().join();
      assert.ok(verdicts !== 'fail,pass' && !verdicts.includes('error'), verdicts);
      if (ours.verdict === 'fail') assert.ok(!allows(sample.model, ours.counterexample.trace));
    },
  },
];
