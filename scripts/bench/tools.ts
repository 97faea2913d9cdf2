/** Runs cspmc and its peers on a workload, under GNU time. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundled } from '../../csp/syntax/bundled.js';
import type { Result } from '../../refinement/checks/result.js';
import type { Ruling } from '../../refinement/consistency/rulings.js';
import { murphi, promela } from './machine.js';
import type { Workload } from './workloads.js';

export interface Measure {
  readonly states: number;
  readonly transitions: number;
  readonly seconds: number;
  readonly bytes: number;
}

export const MPI_LAUNCHER = 'mpiexec.mpich';

export function isInstalled(program: string): boolean {
  return spawnSync(program, ['--version']).error === undefined;
}

function run(folder: string, program: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: folder, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

interface Usage {
  readonly output: string;
  readonly seconds: number;
  readonly bytes: number;
}

function timed(folder: string, ...command: string[]): Usage {
  const output = run(folder, 'time', '-f', '%e %M', '-o', 'usage', ...command);
  const [seconds, kibibytes] = readFileSync(join(folder, 'usage'), 'utf8').split(' ').map(Number);
  return { output, seconds, bytes: kibibytes * 1024 };
}

export function medianRun(folder: string, command: string[], runs: number): Usage {
  const all = Array.from({ length: runs }, () => timed(folder, ...command));
  return all.sort((a, b) => a.seconds - b.seconds)[runs >> 1];
}

/** The whole process, from source to verdict. Short runs vary more than the peers' long ones, so they are repeated. */
export function runCommand(
  folder: string,
  args: string[],
  { runs = 3, ranks = 0 } = {},
): Usage & { result: Result & Ruling } {
  const launcher = ['env', 'UCX_TLS=self,sm', MPI_LAUNCHER, '-launcher', 'fork', '-hosts', '127.0.0.1'];
  const command = [process.execPath, bundled('dist/bundle/cspmc.js'), ...args, '--format', 'json'];
  const usage = medianRun(
    folder,
    ranks > 0 ? [...launcher, '-n', String(ranks), ...command, '--mpi'] : command,
    runs,
  );
  return { ...usage, result: (JSON.parse(usage.output) as { results: (Result & Ruling)[] }).results[0] };
}

export function runCspmc(
  folder: string,
  { model, set, assertion, proof }: Workload,
  workers: number,
  ranks = 0,
): Measure & Result {
  const settings = Object.entries(set).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
  const options = ['--workers', String(workers), ...(proof ? [] : ['--no-reductions'])];
  const { result, seconds, bytes } = runCommand(
    folder,
    ['check', bundled('models', model), ...settings, '--assert', assertion, ...options],
    { ranks },
  );
  return { ...result, seconds, bytes };
}

/** The search alone, compiled for speed, with a hash table and a stack that fit the known number of states. */
export function runSpin(folder: string, { machine }: Workload, expected: number): Measure {
  writeFileSync(join(folder, 'model.pml'), promela(machine));
  run(folder, 'spin', '-a', 'model.pml');
  run(
    folder,
    'cc',
    '-O3',
    '-march=native',
    '-w',
    '-DSAFETY',
    '-DNOREDUCE',
    '-DNOBOUNDCHECK',
    '-DNOFAIR',
    '-DMEMLIM=64000',
    '-o',
    'pan',
    'pan.c',
  );
  for (let depth = Math.ceil(expected / 3); ; depth = expected + 1) {
    const { output, ...usage } = timed(
      folder,
      './pan',
      `-m${depth}`,
      `-w${Math.ceil(Math.log2(expected)) + 1}`,
      '-n',
    );
    if (output.includes('depth too small') && depth <= expected) continue;
    const count = (what: string): number => Number(new RegExp(`([\\d.e+]+) ${what}`).exec(output)![1]);
    // SPIN counts entering the initial state as a transition.
    return { states: count('states, stored'), transitions: count('transitions') - 1, ...usage };
  }
}

export function runRumur(folder: string, { machine }: Workload, threads: number): Measure {
  writeFileSync(join(folder, 'model.m'), murphi(machine));
  run(
    folder,
    'rumur',
    '--threads',
    String(threads),
    '--deadlock-detection',
    'stuck',
    '--output',
    'model.c',
    'model.m',
  );
  run(
    folder,
    'cc',
    '-std=c11',
    '-O3',
    '-march=native',
    '-w',
    '-o',
    'verifier',
    'model.c',
    '-lpthread',
    ...(process.arch === 'x64' ? ['-mcx16'] : []),
  );
  const { output, ...usage } = timed(folder, './verifier');
  const [, states, transitions] = /(\d+) states, (\d+) rules fired in/.exec(output)!.map(Number);
  return { states, transitions, ...usage };
}
