/** The benchmarks of what the peers do not do. Where it can, each is set against another run on the same machine. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { plural } from '../../csp/diagnostic.js';
import { longExecution } from './executions.js';
import { MPI_LAUNCHER, isInstalled, medianRun, runCommand, runCspmc } from './tools.js';
import { lazyCaching } from './workloads.js';

const row = (name: string, seconds: number, remark = ''): void =>
  console.log(`  ${name.padEnd(18)}${seconds.toFixed(2).padStart(7)} s  ${remark}`.trimEnd());

function startUp(folder: string): void {
  writeFileSync(join(folder, 'small.csp'), 'channel a, b\nP = a -> b -> P\nassert P :[deadlock free]\n');
  const [node, ours] = [
    medianRun(folder, [process.execPath, '-e', '0'], 11),
    runCommand(folder, ['check', 'small.csp'], { runs: 11 }),
  ];
  row('node -e 0', node.seconds);
  row('cspmc check', ours.seconds, `${(ours.seconds / node.seconds).toFixed(1)} times as long`);
}

function liveness(folder: string): void {
  const plain = lazyCaching([2, 2, 2, 2, 1]);
  const base = runCspmc(folder, plain, 1).seconds;
  row('deadlock, 1 thread', base);
  for (const formula of [
    'WF(CU.2) => G([MW.1] => F [CU.2.1])',
    'SF(MW.1) & WF(CU.1) & WF(CU.2) => G([W.1] => F([MW.1] or [MR]))',
  ]) {
    const { seconds } = runCspmc(folder, { ...plain, assertion: `Protocol |= LTL: "${formula}"` }, 1);
    row('LTL', seconds, `${(seconds / base).toFixed(1)} times as long: ${formula}`);
  }
}

function executions(folder: string): void {
  for (const [model, length] of Object.entries({ sc: 10_000, tso: 10_000, itanium: 500 })) {
    for (const planted of [false, true]) {
      writeFileSync(join(folder, 'execution'), longExecution({ model, threads: 8, length, planted }));
      const { result, seconds } = runCommand(folder, ['execution', 'execution', '--model', model]);
      if (result.allowed !== !planted) throw new Error(`${model} gives ${JSON.stringify(result.allowed)}`);
      row(model, seconds, `${plural(length, 'operation')}, ${planted ? 'one planted violation' : 'allowed'}`);
    }
  }
}

function ranks(folder: string): void {
  if (!isInstalled(MPI_LAUNCHER))
    return console.log('  This is left out. To install MPI on Debian: apt-get install mpich');
  const workload = lazyCaching([3, 2, 2, 1, 1]);
  const [threads, job] = [runCspmc(folder, workload, 2), runCspmc(folder, workload, 1, 2)];
  if (job.states !== threads.states) throw new Error(`the ranks count ${job.states} states`);
  const shares = job.ranks!.map(({ states }) => states.toLocaleString('en-US')).join(' and ');
  const sent = job.ranks!.reduce((sum, { bytes }) => sum + bytes, 0) / job.states;
  row('2 threads', threads.seconds);
  row(
    '2 ranks',
    job.seconds,
    `${(job.seconds / threads.seconds).toFixed(2)} times as long; they hold ${shares} states, and send ${sent.toFixed(1)} B/state`,
  );
}

export const RATIOS = [
  { name: 'start-up', run: startUp },
  { name: 'LTL on the cache of sizes 2 2 2 2 1', run: liveness },
  { name: 'executions of 8 threads', run: executions },
  { name: 'MPI on the cache of sizes 3 2 2 1 1', run: ranks },
];
