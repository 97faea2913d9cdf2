/** `check --mpi` under MPICH and Open MPI, on this machine's loopback and shared memory only. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import { CLI, cspmc, folderWith, model, needing, sizes } from '../../support/scripts.js';

const LAUNCHER = 'mpiexec.mpich';
const withMpi = needing(test, spawnSync(LAUNCHER, ['--version']).error === undefined, 'mpich');
const OPEN_LAUNCHER = 'mpiexec.openmpi';
const withOpenMpi = needing(test, spawnSync(OPEN_LAUNCHER, ['--version']).error === undefined, 'openmpi-bin');
const LOCAL = ['-launcher', 'fork', '-hosts', '127.0.0.1'];
const env = { ...process.env, UCX_TLS: 'self,sm' };

const ranks = (count, ...args) => ['-n', String(count), process.execPath, CLI, 'check', '--mpi', ...args];
const launch = (cwd, ...args) =>
  spawnSync(LAUNCHER, [...LOCAL, ...args], { cwd, env, encoding: 'utf8', timeout: 120_000 });
const lazyCache = (size, ...assertions) => [
  model('lazy-caching/sc.csp'),
  ...Object.entries(sizes(size)).flatMap((pair) => ['--set', pair.join('=')]),
  ...assertions.flatMap((assertion) => ['--assert', assertion]),
  '--no-reductions',
  '--format',
  'json',
];

withMpi('1, 2 and 3 ranks give the verdicts, counts and counterexamples of one process', (t) => {
  const args = lazyCache(
    '2 1 2 2 1',
    'Protocol :[deadlock free [F]]',
    'CommitLog(2, 1) [T= Committing(Protocol)',
    'Protocol :[sequentially consistent]: (R, W)',
    'Broken(IgnoresIn) :[sequentially consistent]: (R, W)',
    'External :[divergence free]',
  );
  const essence = (result) => ({ ...result, seconds: 0, ranks: 0, notes: 0 });
  const alone = cspmc(['check', ...args]).json.results;
  t.deepEqual(
    alone.map(({ verdict }) => verdict),
    ['pass', 'fail', 'pass', 'fail', 'fail'],
  );
  for (const count of [1, 2, 3]) {
    const { status, stdout } = launch(undefined, ...ranks(count, ...args));
    const { results } = JSON.parse(stdout);
    t.is(status, 1);
    t.deepEqual(results.map(essence), alone.map(essence));
    if (count === 1) continue;
    t.is(results[0].ranks.length, count);
    for (const { states } of results[0].ranks) t.true(Math.abs((states * count) / alone[0].states - 1) < 0.1);
  }
});

withMpi('two ranks share a search among orbits, and unwind its deadlock', (t) => {
  const cwd = folderWith(t, {
    'm.csp': `Id = {1..5}\nchannel c : Id.{0..15}\nS(i, n) = n < 15 & c.i.n -> S(i, n + 1)
      assert ||| i : Id @ S(i, 0) :[deadlock free [F]] :[symmetry reduce]: Id`,
  });
  const [result] = JSON.parse(launch(cwd, ...ranks(2, 'm.csp', '--format', 'json')).stdout).results;
  // The multisets of 5 among 16 values.
  t.deepEqual([result.states, result.counterexample.trace.length, result.ranks.length], [15_504, 75, 2]);
});

withOpenMpi('two ranks of Open MPI share a search, and find its deadlock', (t) => {
  const cwd = folderWith(t, {
    'm.csp': 'channel c : {0..12}\nP = ||| i : {0..12} @ c.i -> STOP\nassert P :[deadlock free [F]]',
  });
  const local = ['plm isolated', 'pml ob1', 'btl self,vader', 'oob_tcp_if_include lo'].flatMap((setting) => [
    '--mca',
    ...setting.split(' '),
  ]);
  const job = ranks(2, 'm.csp', '--no-reductions', '--format', 'json');
  const { status, stdout, stderr } = spawnSync(
    OPEN_LAUNCHER,
    ['--allow-run-as-root', '--oversubscribe', '--bind-to', 'none', ...local, ...job],
    { cwd, encoding: 'utf8', timeout: 120_000 },
  );
  t.is(status, 1, stderr);
  const [result] = JSON.parse(stdout).results;
  t.deepEqual([result.states, result.counterexample.trace.length, result.ranks.length], [2 ** 13, 13, 2]);
  t.true(result.ranks.every(({ states }) => states > 3000));
});

withMpi('what cannot be spread says so, and a budget or an error is no pass on any rank', (t) => {
  const folder = folderWith(t, {
    'm.csp': `channel a, b
      channel c : {0..60}
      Up(e, n) = e -> Up(e, n + 1)
      Loud(n) = c.n -> Loud(n + 1)
      assert RUN({a}) |= LTL: "G [a]"
      assert Up(a, 0) ||| Up(b, 0) :[deadlock free]
      assert Up(a, 0) ||| Up(b, 0) ||| Loud(0) :[deadlock free]`.replace(/^ +/gm, ''),
  });
  const { status, stdout } = launch(
    folder,
    ...ranks(2, 'm.csp', '--max-states', '60000', '--format', 'json'),
  );
  const { results } = JSON.parse(stdout);
  t.deepEqual(
    results.map(({ verdict, ranks }) => [verdict, ranks?.length]),
    [
      ['pass', undefined],
      ['inconclusive', 2],
      ['error', 2],
    ],
  );
  t.regex(results[0].notes.at(-1), /rank 0 alone/);
  t.is(status, 2);
});

withMpi('ranks with different scripts or options refuse to start', (t) => {
  const folder = folderWith(t, { 'a.csp': 'assert STOP [T= STOP', 'b.csp': 'assert SKIP [T= STOP' });
  for (const [other, what] of [
    [['b.csp'], 'script'],
    [['a.csp', '--no-reductions'], 'set of options'],
  ]) {
    const { status, stdout, stderr } = launch(folder, ...ranks(1, 'a.csp'), ':', ...ranks(1, ...other));
    t.deepEqual([status, stdout], [2, '']);
    t.true(stderr.includes(`rank 1 has a different ${what} from rank 0`));
  }
});

withMpi('killing a rank ends the job with a failure', async (t) => {
  const cwd = folderWith(t);
  const [, count, ...command] = ranks(2, ...lazyCache('4 2 2 2 2', 'Protocol :[deadlock free [F]]'));
  const recorded = ['sh', '-c', 'echo $$ > "pid$PMI_RANK"; exec "$@" --timeout 60', 'sh', ...command];
  const job = spawn(LAUNCHER, [...LOCAL, '-n', count, ...recorded], { cwd, env });
  t.teardown(() => job.kill());
  let output = '';
  job.stdout.on('data', (text) => (output += text));
  const ended = once(job, 'close');
  const file = join(cwd, 'pid1');
  while (!existsSync(file) && job.exitCode === null) await setTimeout(50);
  await setTimeout(2500);
  process.kill(Number(readFileSync(file, 'utf8')), 'SIGKILL');
  t.not((await ended)[0], 0);
  // Had rank 0 outlived the other, it would have reported at its budget.
  t.notRegex(output, /verdict/);
});

withMpi("a library that is not the launcher's is an error", (t) => {
  const run = (variables) =>
    cspmc(['check', '--mpi', '-'], { env: { ...env, ...variables }, input: 'assert STOP [T= STOP' });
  for (const variables of [
    { SLURM_STEP_NUM_TASKS: '2' },
    { OMPI_COMM_WORLD_SIZE: '2', CSPMC_MPI_LIBRARY: 'libmpich.so.12' },
  ]) {
    const { status, stdout, stderr } = run(variables);
    t.deepEqual([status, stdout], [2, '']);
    t.regex(stderr, /sees only this one/);
  }
  t.is(run({ SLURM_STEP_NUM_TASKS: '1' }).status, 0);
});

withMpi('a rank that is given a terminal writes no escape codes', (t) => {
  const cwd = folderWith(t, {
    'a.csp': 'assert STOP [T= STOP',
    'tty.cjs': 'process.stdout.isTTY = process.stderr.isTTY = true;',
  });
  const command = [process.execPath, '-r', './tty.cjs', CLI, 'check', 'a.csp'];
  const painted = (...flags) => {
    const { stdout, stderr } = launch(
      cwd,
      '-genv',
      'TERM',
      'xterm',
      '-genv',
      'NO_COLOR',
      '',
      '-n',
      '1',
      ...command,
      ...flags,
    );
    return (stdout + stderr).includes('\x1b');
  };
  t.deepEqual([painted(), painted('--mpi')], [true, false]);
});

test('without a library, --mpi says what to install', (t) => {
  const { status, stderr } = cspmc(['check', '--mpi', model('tour/clock.csp')], {
    env: { ...process.env, CSPMC_MPI_LIBRARY: join(folderWith(t), 'none.so') },
  });
  t.is(status, 2);
  t.regex(stderr, /apt-get install mpich/);
});
