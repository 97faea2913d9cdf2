/**
 * npm run bench [-- --all] [--chart FILE] [--reach-chart FILE] [TEXT...]
 * Runs cspmc beside SPIN and Rumur on the same states. TEXT picks workloads by name.
 *
 * npm run bench -- defaults [--part tuning|held-out] [--only TEXT]... [--workers N] [--command PATH]
 * Runs the default beside each engine alone, and beside no reductions.
 *
 * npm run bench -- symmetry
 * Runs symmetry reduction beside Rumur's scalarsets.
 */
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { plural } from '../../csp/base/diagnostic.js';
import { chart } from './chart.js';
import { CHECKS, PARTS } from './defaults-checks.js';
import { measureDefaults } from './defaults.js';
import { RATIOS } from './ratios.js';
import { reachChart } from './reach-chart.js';
import { measureReach } from './reach.js';
import { measureSymmetry } from './symmetry.js';
import { BUILT, checkOf, isInstalled, type Measure, runCspmc, runRumur, runSpin } from './tools.js';
import { type Workload, WORKLOADS } from './workloads.js';

const { values, positionals } = parseArgs({
  options: {
    all: { type: 'boolean' },
    chart: { type: 'string' },
    'reach-chart': { type: 'string' },
    part: { type: 'string' },
    only: { type: 'string', multiple: true },
    workers: { type: 'string', default: '1' },
    command: { type: 'string', default: BUILT },
  },
  allowPositionals: true,
});
const cores = availableParallelism();

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${plural(cores, 'core')}, Node ${process.version}`);
if (positionals.includes('defaults')) {
  const { part, only = [''], command, workers } = values;
  if (positionals.length > 1) refuse('defaults runs alone. To pick some of its checks, use --only TEXT.');
  if (part !== undefined && !PARTS.some((name) => name === part)) refuse(`--part is ${PARTS.join(' or ')}.`);
  if (!/^[1-9]\d*$/.test(workers)) refuse('--workers is a whole number, at least 1.');
  if (!existsSync(command)) refuse(`There is no file ${command}.`);
  const checks = CHECKS.filter(
    (check) => check.part === (part ?? check.part) && only.some((text) => check.name.includes(text)),
  );
  if (checks.length === 0) refuse(`No ${part ? `${part} ` : ''}check has ${only.join(' or ')} in its name.`);
  measureDefaults(checks, { command, workers });
  process.exit();
}

if (!isInstalled('time')) refuse('The benchmark needs GNU time. On Debian: apt-get install time');
const [hasSpin, hasRumur] = ['spin', 'rumur'].map((peer) => {
  const present = isInstalled(peer) && isInstalled('cc');
  if (!present) console.log(`${peer} is left out. To install it on Debian: apt-get install ${peer} gcc`);
  return present;
});

const folder = mkdtempSync(join(tmpdir(), 'cspmc-bench-'));
const peerRuns = new Map<string, Map<string, Measure>>();
const series = new Map<string, Measure[]>();

/** Two workloads may share a state space, which the peers then explore only once. */
function peersOn(workload: Workload, states: () => number): Map<string, Measure> {
  const key = JSON.stringify(workload.machine);
  if (!peerRuns.has(key)) {
    const runs = new Map<string, Measure>();
    if (hasSpin) runs.set('SPIN', runSpin(folder, workload, states()));
    if (hasRumur) runs.set(`Rumur, ${plural(cores, 'thread')}`, runRumur(folder, workload, cores));
    peerRuns.set(key, runs);
  }
  return peerRuns.get(key)!;
}

function measure(workload: Workload): void {
  const counts = [...new Set([1, cores])];
  const runs = runCspmc(
    folder,
    counts.map((workers) => checkOf(workload, workers)),
  );
  const ours = new Map(counts.map((workers, i) => [`cspmc, ${plural(workers, 'thread')}`, runs[i]]));
  const [first] = runs;
  const plain = checkOf({ ...workload, proof: false, assertion: 'Protocol :[deadlock free [F]]' }, cores);
  const peers = peersOn(workload, () => (workload.proof ? runCspmc(folder, [plain], 1)[0] : first).states);
  const fastest = Math.min(...[...peers.values()].map(({ seconds }) => seconds));
  console.log(
    `\n${workload.name}: ${plural(first.states, 'state')}, ${plural(first.transitions, 'transition')}`,
  );
  for (const [tool, run] of [...ours, ...peers]) {
    const ratio =
      ours.has(tool) && peers.size > 0
        ? `  ${(fastest / run.seconds).toFixed(fastest < run.seconds ? 2 : 1)} times as fast as the faster peer`
        : '';
    const memory = `${(run.bytes / 2 ** 20).toFixed(0).padStart(5)} MiB  ${(run.bytes / run.states).toFixed(0).padStart(4)} B/state`;
    console.log(`  ${tool.padEnd(18)}${run.seconds.toFixed(2).padStart(7)} s  ${memory}${ratio}`);
    // SPIN prints large counts to eight digits.
    const agrees =
      run.states === first.states &&
      Math.abs(run.transitions - first.transitions) <= first.transitions * 1e-7;
    if (!workload.proof && !agrees)
      throw new Error(`${tool} counts ${run.states} states and ${run.transitions} transitions`);
    if (!workload.proof && workload.name.startsWith('lazy'))
      series.set(tool, [...(series.get(tool) ?? []), run]);
  }
}

const isPicked = ({ name, large }: { name: string; large?: boolean }): boolean =>
  positionals.length > 0 ? positionals.some((text) => name.includes(text)) : values.all || !large;

try {
  WORKLOADS.filter(isPicked).forEach(measure);
  for (const { name, run } of RATIOS.filter(isPicked)) {
    console.log(`\n${name}`);
    run(folder);
  }
  if (isPicked({ name: 'reach', large: true })) {
    const reaches = measureReach(folder, hasSpin);
    if (values['reach-chart']) writeFileSync(values['reach-chart'], reachChart(reaches));
  }
  if (hasRumur && isPicked({ name: 'symmetry', large: true })) {
    console.log('\nsymmetry');
    measureSymmetry(folder);
  }
  if (values.chart) writeFileSync(values.chart, chart(series));
} finally {
  rmSync(folder, { recursive: true });
}
