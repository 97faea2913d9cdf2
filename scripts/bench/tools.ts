/** Runs cspmc and its peers on a workload, under GNU time. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundled } from '../../csp/syntax/bundled.js';
import { murphi, promela } from './machine.js';
import type { Workload } from './workloads.js';

export interface Measure {
  readonly states: number;
  readonly transitions: number;
  readonly seconds: number;
  readonly bytes: number;
}

export function isInstalled(program: string): boolean {
  return spawnSync(program, ['--version']).error === undefined;
}

function run(folder: string, program: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: folder, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

function timed(
  folder: string,
  program: string,
  ...args: string[]
): { output: string; seconds: number; bytes: number } {
  const output = run(folder, 'time', '-f', '%e %M', '-o', 'usage', program, ...args);
  const [seconds, kibibytes] = readFileSync(join(folder, 'usage'), 'utf8').split(' ').map(Number);
  return { output, seconds, bytes: kibibytes * 1024 };
}

/** The whole process, from source to verdict. */
export function runCspmc(
  folder: string,
  { model, set, assertion, proof }: Workload,
  workers: number,
): Measure {
  const settings = Object.entries(set).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
  const args = [
    'check',
    bundled('models', model),
    ...settings,
    '--assert',
    assertion,
    '--workers',
    String(workers),
    '--format',
    'json',
  ];
  const { output, ...usage } = timed(
    folder,
    process.execPath,
    bundled('dist/bundle/cspmc.js'),
    ...args,
    ...(proof ? [] : ['--no-reductions']),
  );
  const { states, transitions } = (JSON.parse(output) as { results: Measure[] }).results[0];
  return { states, transitions, ...usage };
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
