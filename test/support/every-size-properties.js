/** Proofs for every size against plain checks. The tests run these briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { SHARES } from '../../dist/refinement/scheduler/weights.js';
import { families, FAMILY_CLAIMS, familyText, lineProtocols, lineText } from './families.js';
import { protocols, protocolText } from './protocols.js';
import { check } from './scripts.js';
import { tuned, tunings } from './tuning.js';

/** What has come of the samples so far: a method of proof, or the size of the first failure. */
export const outcomes = new Map();
const count = (outcome) => outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);

/** Leaves out the search for a failing size, which would hide a wrong proof. */
export function byProofAlone(work) {
  const usual = SHARES.failingSize;
  SHARES.failingSize = { ...SHARES.lastResort, encore: 0 };
  try {
    return work();
  } finally {
    SHARES.failingSize = usual;
  }
}

function compare(text, claims, constants, sizes, tuning) {
  const proving = { ...tuning, 'scheduler: factor on delays and credits': 1 };
  const proofs = byProofAlone(() =>
    tuned(proving, () =>
      check(text, {
        assert: claims.map((claim) => `${claim} :[for all]: ${constants}`),
        maxStates: 1500,
        timeout: 60,
      }),
    ),
  );
  let open = proofs.map((ours, i) => ({ ours, claim: claims[i] }));
  for (const { ours } of open) assert.notEqual(ours.verdict, 'error', ours.reason);
  const settle = ({ ours }) => count(ours.verdict === 'pass' ? ours.forAll.method : 'open');
  for (const set of sizes) {
    const plain = check(text, {
      assert: open.map(({ claim }) => claim),
      set,
      maxStates: 20_000,
      timeout: 60,
    });
    open = open.filter((each, i) => {
      const { verdict } = plain[i];
      if (verdict === 'inconclusive') settle(each);
      else if (verdict !== 'pass') {
        assert.notEqual(
          each.ours.verdict,
          'pass',
          `${each.claim} is proved, but gives ${verdict} at ${JSON.stringify(set)}`,
        );
        count(set.N > 3 ? 'fails above 3' : 'fails early');
      }
      return verdict === 'pass';
    });
  }
  open.forEach(settle);
}

const upTo = (most, more = {}) => Array.from({ length: most }, (_, i) => ({ N: `${i + 1}`, ...more }));
const schedules = tunings(['scheduler']);

export const EVERY_SIZE_PROPERTIES = [
  {
    name: 'no proof of a refinement for every size is contradicted at any size',
    runs: [12, 150],
    arbitrary: fc.record({ family: families, tuning: schedules }),
    show: ({ family, tuning }) => `-- ${JSON.stringify(tuning)}\n${familyText(family)}`,
    check({ family, tuning }) {
      compare(familyText(family), FAMILY_CLAIMS, 'N', upTo(6), tuning);
    },
  },
  {
    name: 'no proof of a cache line for every size is contradicted at any size',
    runs: [6, 30],
    arbitrary: lineProtocols,
    show: lineText,
    check(sample) {
      const sizes = sample.values ? upTo(4, { V: '3' }) : upTo(5);
      compare(
        lineText(sample),
        ['System :[sequentially consistent]: (R, W)'],
        sample.values ? 'N, V' : 'N',
        sizes,
        {},
      );
    },
  },
  {
    name: 'no proof of a memory model for every size is contradicted at any size',
    runs: [2, 15],
    arbitrary: fc.record({ protocol: protocols, model: fc.constantFrom('SC', 'TSO', 'PSO', 'coherence') }),
    show: ({ protocol, model }) => `${protocolText(protocol)}-- ${model}\n`,
    check({ protocol, model }) {
      compare(protocolText(protocol), [`System :[consistent [${model}]]: (R, W)`], 'N', upTo(3), {});
    },
  },
];
