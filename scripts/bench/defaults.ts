/** Times the default beside each flag that a user might reach for instead. */
import { spawnSync } from 'node:child_process';
import { plural } from '../../csp/base/diagnostic.js';
import type { Result } from '../../refinement/checks/result.js';
import { type BenchCheck, PARTS } from './defaults-checks.js';
import { settings } from './tools.js';

export interface DefaultsSetup {
  /** The path of the build of cspmc to measure. */
  readonly command: string;
  readonly workers: string;
}

interface TimedRun {
  /** The time to a verdict, or the limit of a run that gave none. */
  readonly seconds: number;
  readonly outcome: 'decided' | 'inconclusive' | 'stopped';
}

interface EngineComparison {
  readonly check: BenchCheck;
  /** The default's time over that of its best rival. */
  readonly ratio: number;
  readonly isSlow: boolean;
}

const RIVALS = [['--engine', 'explicit'], ['--engine', 'symbolic'], ['--no-reductions']];

/** The seconds that a mode has while no other has given a verdict. */
const PATIENCE = 60;

/** A rival is stopped at this multiple of the best time so far, since only the best matters. */
const MARGIN = 1.2;

/** Times one whole process. It is killed at the limit, since `--timeout` would leave out its start. */
function time(
  check: BenchCheck,
  flags: string[],
  limit: number,
  { command, workers }: DefaultsSetup,
): TimedRun {
  const args = [command, 'check', check.file, ...settings(check.set), '--assert', check.assertion, ...flags];
  const start = performance.now();
  const { error, stdout, stderr } = spawnSync(
    process.execPath,
    [...args, '--workers', workers, '--format', 'json'],
    {
      encoding: 'utf8',
      timeout: Math.ceil(limit * 1000),
      killSignal: 'SIGKILL',
      maxBuffer: Infinity,
    },
  );
  const seconds = (performance.now() - start) / 1000;
  if (error && 'code' in error && error.code === 'ETIMEDOUT') return { seconds: limit, outcome: 'stopped' };
  const verdict = stdout && (JSON.parse(stdout) as { results?: Result[] }).results?.[0]?.verdict;
  if (verdict === check.verdict) return { seconds, outcome: 'decided' };
  if (verdict === 'inconclusive') return { seconds: limit, outcome: 'inconclusive' };
  const output = `${stderr}${stdout.slice(0, 2000)}`;
  throw new Error(`${[check.name, ...flags].join(' ')} should ${check.verdict}, but gave:\n${output}`);
}

function cell({ seconds, outcome }: TimedRun): string {
  if (outcome === 'inconclusive') return outcome;
  return `${outcome === 'stopped' ? '> ' : ''}${seconds.toFixed(2)} s`;
}

function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

function compare(check: BenchCheck, setup: DefaultsSetup): EngineComparison {
  const timings: TimedRun[] = [];
  let limit = PATIENCE;
  for (const flags of [[], ...RIVALS]) {
    const timing = time(check, flags, limit, setup);
    timings.push(timing);
    limit = Math.min(limit, timing.seconds * MARGIN);
  }
  const [own, ...rivals] = timings;
  const best = rivals.reduce((a, b) => (b.seconds < a.seconds ? b : a));
  const ratio = own.seconds / best.seconds;
  const isSlow = own.outcome !== 'decided' || own.seconds > 2.5 * best.seconds + 1;
  const bound = own.outcome !== 'decided' ? '> ' : best.outcome !== 'decided' ? '< ' : '';
  printRow(
    check.name,
    check.part,
    ...timings.map(cell),
    `${bound}${ratio.toFixed(2)}${isSlow ? ' **slow**' : ''}`,
  );
  return { check, ratio, isSlow };
}

function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

function summarise(title: string, comparisons: EngineComparison[]): void {
  if (comparisons.length === 0) return;
  const ratios = comparisons.map(({ ratio }) => ratio);
  const [plain, clamped] = [ratios, ratios.map((ratio) => Math.max(ratio, 1))].map(geometricMean);
  const slow = comparisons.filter(({ isSlow }) => isSlow).length;
  console.log(
    `- ${title}: ${plural(ratios.length, 'check')}, ${slow} slow; geometric mean ${plain.toFixed(2)}, or ${clamped.toFixed(2)} with ratios clamped to 1`,
  );
}

/** Prints a Markdown table, a row as each check ends, and then the means. */
export function measureDefaults(checks: BenchCheck[], setup: DefaultsSetup): void {
  const modes = ['Default', ...RIVALS.map((flags) => `\`${flags.join(' ')}\``)];
  console.log();
  printRow('Check', 'Part', ...modes, 'Ratio');
  printRow('---', '---', ...modes.map(() => '--:'), '--:');
  const comparisons = checks.map((check) => compare(check, setup));
  console.log();
  for (const part of PARTS)
    summarise(
      part,
      comparisons.filter(({ check }) => check.part === part),
    );
  summarise('all', comparisons);
}
