/** Runs cspmc and its peers on a workload, under GNU time. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundled } from '../../csp/syntax/bundled.js';
import type { Result } from '../../refinement/checks/result.js';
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

/** The exit statuses of cspmc and of `timeout`. */
const INCONCLUSIVE = 3;
const TIMED_OUT = 124;

export class UnfinishedRun extends Error {}

function run(folder: string, program: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: folder, encoding: 'utf8' });
  if (status === INCONCLUSIVE || status === TIMED_OUT)
    throw new UnfinishedRun(`${args.join(' ')} did not finish`);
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

/** The median run of each command. They take turns, so that a slow spell of the machine falls on all alike. */
export function medianRuns(folder: string, commands: string[][], runs = 5): Usage[] {
  const rounds = Array.from({ length: runs }, () => commands.map((command) => timed(folder, ...command)));
  return commands.map(
    (_, i) => rounds.map((round) => round[i]).sort((a, b) => a.seconds - b.seconds)[runs >> 1],
  );
}

export const BUILT = bundled('dist/bundle/cspmc.js');

export function cspmc(...args: string[]): string[] {
  return [process.execPath, BUILT, ...args, '--format', 'json'];
}

export function settings(set: Workload['set']): string[] {
  return Object.entries(set).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
}

export function checkWith(
  { model, set, assertion }: Pick<Workload, 'model' | 'set' | 'assertion'>,
  ...options: string[]
): string[] {
  return cspmc('check', bundled('models', model), ...settings(set), '--assert', assertion, ...options);
}

export function checkOf(workload: Workload, workers: number): string[] {
  const plain = workload.proof ? [] : ['--no-reductions'];
  return checkWith(workload, '--workers', String(workers), '--engine', 'explicit', ...plain);
}

/** The first result of each command, with the time and memory of the whole process, from source to verdict. */
export function runCspmc<T = Result>(
  folder: string,
  commands: string[][],
  runs?: number,
): (T & Omit<Usage, 'output'>)[] {
  return medianRuns(folder, commands, runs).map(({ output, ...usage }) => ({
    ...(JSON.parse(output) as { results: T[] }).results[0],
    ...usage,
  }));
}

/** The search alone, compiled for speed, with a hash table and a stack that fit the known number of states. A `limit` is in seconds. */
export function runSpin(folder: string, { machine }: Workload, expected: number, limit = 0): Measure {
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
      'timeout',
      String(limit),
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
  return runMurphi(folder, murphi(machine), threads);
}

/** The search alone, by a verifier that Rumur makes with these `options`. */
export function runMurphi(folder: string, text: string, threads: number, ...options: string[]): Measure {
  writeFileSync(join(folder, 'model.m'), text);
  run(
    folder,
    'rumur',
    '--threads',
    String(threads),
    '--deadlock-detection',
    'stuck',
    ...options,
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
