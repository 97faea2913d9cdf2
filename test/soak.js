/** Runs the random properties from fresh seeds: npm run soak -- [--minutes 20] [--seed N] [--only TEXT] */
import { fork } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { paths } from '../dist/csp/base/tuning.js';
import { ENGINE_PROPERTIES } from './support/engine-properties.js';
import { EVALUATOR_PROPERTIES } from './support/evaluator-properties.js';
import { EVERY_SIZE_PROPERTIES } from './support/every-size-properties.js';
import { FINER_PROPERTIES } from './support/finer-properties.js';
import { FINITE_PROPERTIES } from './support/finite-properties.js';
import { INTERRUPT_PROPERTIES } from './support/interrupt-properties.js';
import { INVARIANT_PROPERTIES } from './support/invariant-properties.js';
import { LOCAL_PROPERTIES } from './support/local-properties.js';
import { MEMORY_PROPERTIES } from './support/memory-properties.js';
import { PROCESS_PROPERTIES } from './support/process-properties.js';
import { countOf } from './support/samples.js';
import { SCHEDULER_PROPERTIES } from './support/scheduler-properties.js';
import { SYMMETRY_PROPERTIES } from './support/symmetry-properties.js';
import { TABLE_PROPERTIES } from './support/table-properties.js';
import { VALUE_PROPERTIES } from './support/value-properties.js';

const SHRINKING_MS = 60_000;
const ROUND_MS = 600_000;

const { values } = parseArgs({
  options: {
    minutes: { type: 'string', default: '20' },
    seed: { type: 'string' },
    only: { type: 'string', default: '' },
  },
});
const properties = [
  ...PROCESS_PROPERTIES,
  ...ENGINE_PROPERTIES,
  ...EVERY_SIZE_PROPERTIES,
  ...FINER_PROPERTIES,
  ...FINITE_PROPERTIES,
  ...INVARIANT_PROPERTIES,
  ...LOCAL_PROPERTIES,
  ...MEMORY_PROPERTIES,
  ...SCHEDULER_PROPERTIES,
  ...SYMMETRY_PROPERTIES,
  ...TABLE_PROPERTIES,
  ...VALUE_PROPERTIES,
  ...EVALUATOR_PROPERTIES,
  ...INTERRUPT_PROPERTIES,
].filter(({ name }) => name.includes(values.only));

/** A round is a third of a thorough run. */
const shareOf = (runs) => Math.ceil(countOf(runs, true) / 3);

function round(seed) {
  let differences = 0;
  for (const { name, runs, arbitrary, check, show } of properties) {
    const property = fc.property(arbitrary, (sample) => void check(sample));
    const outcome = fc.check(property, {
      seed,
      numRuns: shareOf(runs),
      interruptAfterTimeLimit: SHRINKING_MS,
    });
    if (!outcome.counterexample) continue;
    differences++;
    console.log(`-- Not so: ${name}\n-- ${outcome.errorInstance.message.split('\n')[0]}`);
    console.log(`-- Repeat it with: npm run soak -- --seed ${seed}\n${show(outcome.counterexample[0])}`);
  }
  const taken = Object.fromEntries([...paths].map(([name, path]) => [name, path.taken]));
  return { differences, taken };
}

/** The table of interned values only grows, so each round has a process of its own. */
async function soak(minutes) {
  const taken = new Map();
  let rounds = 0;
  let differences = 0;
  for (const end = Date.now() + minutes * 60_000; Date.now() < end; rounds++) {
    const seed = randomInt(2 ** 31);
    const child = fork(fileURLToPath(import.meta.url), ['--seed', seed, '--only', values.only], {
      timeout: ROUND_MS,
    });
    let report;
    child.on('message', (message) => (report = message));
    await once(child, 'close');
    if (!report) console.log(`-- A round crashed or hung. Repeat it with: npm run soak -- --seed ${seed}`);
    differences += report?.differences ?? 1;
    for (const [name, count] of Object.entries(report?.taken ?? {}))
      taken.set(name, (taken.get(name) ?? 0) + count);
  }
  for (const [name, count] of taken) console.log(`${String(count).padStart(10)}  ${name}`);
  const samples = rounds * properties.reduce((sum, { runs }) => sum + shareOf(runs), 0);
  console.log(`${rounds} rounds, ${samples} samples, ${differences} differences`);
  return differences;
}

if (properties.length === 0 || !(Number(values.minutes) > 0)) {
  console.error('--only must be part of the name of a property, and --minutes a number above 0');
  process.exit(2);
}
const report = values.seed ? round(Number(values.seed)) : { differences: await soak(Number(values.minutes)) };
const finish = () => process.exit(report.differences > 0 ? 1 : 0);
if (process.send) process.send(report, finish);
else finish();
