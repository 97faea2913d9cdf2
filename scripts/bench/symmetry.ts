/** Symmetry reduction on a directory protocol, beside Rumur's scalarsets. Both tools have one thread. */
import { readFileSync } from 'node:fs';
import { grouped, plural } from '../../csp/base/diagnostic.js';
import { bundled } from '../../csp/syntax/bundled.js';
import { checkWith, type Measure, runCspmc, runMurphi } from './tools.js';

const PLAIN = 'Protocol :[deadlock free [F]]';
const REDUCED = `${PLAIN} :[symmetry reduce]: Cpu`;
const COUNTED_SIZES = [2, 3];
const TIMED_SIZES = [3, 4, 5, 6];

function check(N: number, assertion: string, ...options: string[]): string[] {
  const workload = { model: 'directory/non-blocking.csp', set: { N }, assertion };
  return checkWith(workload, '--workers', '1', '--timeout', '120', ...options);
}

function rumur(folder: string, N: number, reduction: 'off' | 'heuristic' | 'exhaustive'): Measure {
  const text = readFileSync(bundled('scripts/bench/non-blocking.m'), 'utf8').replace(
    /^const N: \d+/m,
    `const N: ${N}`,
  );
  // Schedules slow the search, and serve only to print counterexamples.
  return runMurphi(folder, text, 1, '--symmetry-reduction', reduction, '--scalarset-schedules', 'off');
}

const counts = ({ states, transitions }: Measure): string =>
  `${plural(states, 'state')}, ${plural(transitions, 'transition')}`;

/** Stops the benchmark unless the two models have equal counts, both unreduced and with one state for each orbit. */
function compareCounts(folder: string, N: number): void {
  const [plain, reduced] = runCspmc(
    folder,
    [check(N, PLAIN, '--engine', 'explicit', '--no-reductions'), check(N, REDUCED, '--engine', 'explicit')],
    1,
  );
  for (const [name, ours, reduction] of [
    ['unreduced', plain, 'off'],
    ['reduced', reduced, 'exhaustive'],
  ] as const) {
    const theirs = counts(rumur(folder, N, reduction));
    if (counts(ours) !== theirs)
      throw new Error(`At N=${N}, ${name}, cspmc counts ${counts(ours)}, but Rumur ${theirs}`);
    console.log(`N=${N}, ${name}: both tools count ${theirs}`);
  }
}

export function measureSymmetry(folder: string): void {
  for (const N of COUNTED_SIZES) compareCounts(folder, N);
  console.log(
    '\n| Caches | States, cspmc | States, Rumur | cspmc, explicit | cspmc, default | Rumur | Ratio, explicit | Ratio, default |',
  );
  console.log(`|${' ---: |'.repeat(8)}`);
  for (const N of TIMED_SIZES) {
    const ours = runCspmc(folder, [check(N, REDUCED, '--engine', 'explicit'), check(N, REDUCED)], 3);
    const [explicit] = ours;
    if (!explicit.symmetry) throw new Error(`At N=${N}, cspmc uses no symmetry`);
    const peer = rumur(folder, N, 'heuristic');
    const cells = [
      N,
      ...[explicit, peer].map(({ states }) => grouped(states)),
      ...[...ours, peer].map(({ seconds }) => `${seconds.toFixed(2)} s`),
      ...ours.map(({ seconds }) => (peer.seconds / seconds).toFixed(2)),
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
}
