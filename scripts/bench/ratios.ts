/** The benchmarks of what the peers do not do. Where it can be, each is set against another run on this machine. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { grouped, plural } from '../../csp/base/diagnostic.js';
import type { ExecutionVerdict } from '../../refinement/executions/verdicts.js';
import { longExecution } from './executions.js';
import { checkOf, cspmc, isInstalled, medianRuns, runCspmc } from './tools.js';
import { lazyCaching } from './workloads.js';

const MPI_LAUNCHER = 'mpiexec.mpich';
const FORMULAS = [
  'WF(CU.2) => G([MW.1] => F [CU.2.1])',
  'SF(MW.1) & WF(CU.1) & WF(CU.2) => G([W.1] => F([MW.1] or [MR]))',
];

type Timed = { readonly seconds: number };

const row = (name: string, { seconds }: Timed, remark = ''): void =>
  console.log(`  ${name.padEnd(18)}${seconds.toFixed(2).padStart(7)} s  ${remark}`.trimEnd());
const against = (run: Timed, base: Timed): string =>
  `${(run.seconds / base.seconds).toFixed(2)} times as long`;

function startUp(folder: string): void {
  writeFileSync(join(folder, 'small.csp'), 'channel a, b\nP = a -> b -> P\nassert P :[deadlock free]\n');
  const [node, ours] = medianRuns(folder, [[process.execPath, '-e', '0'], cspmc('check', 'small.csp')], 11);
  row('node -e 0', node);
  row('cspmc check', ours, against(ours, node));
}

function liveness(folder: string): void {
  const plain = lazyCaching([2, 2, 2, 2, 1]);
  const assertions = [plain.assertion, ...FORMULAS.map((formula) => `Protocol |= LTL: "${formula}"`)];
  const [base, ...runs] = runCspmc(
    folder,
    assertions.map((assertion) => checkOf({ ...plain, assertion }, 1)),
    3,
  );
  row('deadlock, 1 thread', base);
  runs.forEach((run, i) => row('LTL', run, `${against(run, base)}: ${FORMULAS[i]}`));
}

function executions(folder: string): void {
  for (const [model, length] of Object.entries({ sc: 10_000, tso: 10_000, itanium: 500 })) {
    for (const planted of [false, true]) {
      writeFileSync(join(folder, 'execution'), longExecution({ model, threads: 8, length, planted }));
      const [run] = runCspmc<ExecutionVerdict>(
        folder,
        [cspmc('execution', 'execution', '--model', model)],
        3,
      );
      if (run.allowed !== !planted) throw new Error(`${model} gives ${JSON.stringify(run.allowed)}`);
      row(model, run, `${plural(length, 'operation')}, ${planted ? 'one planted violation' : 'allowed'}`);
    }
  }
}

function ranks(folder: string): void {
  if (!isInstalled(MPI_LAUNCHER))
    return console.log('  This is left out. To install MPI on Debian: apt-get install mpich');
  const workload = lazyCaching([3, 2, 2, 1, 1]);
  const launcher = [
    'env',
    'UCX_TLS=self,sm',
    MPI_LAUNCHER,
    '-launcher',
    'fork',
    '-hosts',
    '127.0.0.1',
    '-n',
    '2',
  ];
  const [threads, job] = runCspmc(folder, [
    checkOf(workload, 2),
    [...launcher, ...checkOf(workload, 1), '--mpi'],
  ]);
  if (job.states !== threads.states) throw new Error(`the ranks count ${job.states} states`);
  const shares = job.ranks!.map(({ states }) => grouped(states)).join(' and ');
  const sent = job.ranks!.reduce((sum, { bytes }) => sum + bytes, 0) / job.states;
  row('2 threads', threads);
  row(
    '2 ranks',
    job,
    `${against(job, threads)}; they hold ${shares} states, and send ${sent.toFixed(1)} B/state`,
  );
}

/** Cores may share caches and memory, which limits what a second thread can gain. */
function headroom(folder: string): void {
  const check = checkOf(lazyCaching([3, 2, 2, 1, 1]), 1);
  const [one, two] = medianRuns(folder, [check, ['sh', '-c', '"$@" & "$@"; wait $!', 'sh', ...check]]);
  row('1 process', one);
  row('2 at once', two, `${((2 * one.seconds) / two.seconds).toFixed(2)} times the throughput`);
}

export const RATIOS = [
  { name: 'start-up', run: startUp },
  { name: 'LTL on the cache of sizes 2 2 2 2 1', run: liveness },
  { name: 'executions of 8 threads', run: executions },
  { name: 'MPI on the cache of sizes 3 2 2 1 1', run: ranks },
  { name: 'independent searches of the cache of sizes 3 2 2 1 1', run: headroom, large: true },
];
