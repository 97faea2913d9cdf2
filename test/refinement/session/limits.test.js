/** The stack, the address space and the peak of memory, which belong to a whole process. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import test from 'ava';
import { Session } from '../../../dist/refinement/session/session.js';
import { CLI, folderWith } from '../../support/scripts.js';

const SCRIPT = `channel c : {0..20}.{0..1}
Cells(n) = ||| i : {1..n} @ (let C = c.i.0 -> c.i.1 -> C within C)
depth(n) = if n == 0 then 0 else 1 + depth(n - 1)
Grow(s) = c.0?x -> Grow(<x> ^ s)`;
const onLinux = process.platform === 'linux' ? test.serial : test.skip;

test.serial('only a call that overflows the usual stack gets a deep one', async (t) => {
  const session = new Session();
  t.teardown(() => session.close());
  await session.load({ file: 'a.csp', texts: { 'a.csp': SCRIPT } });
  t.deepEqual(await session.call('evaluate', ['depth(1000)']), { value: '1000' });
  t.true(session.thread.stackMb <= 32);
  t.deepEqual(await session.call('evaluate', ['depth(600000)']), { value: '600000' });
  t.true(session.thread.stackMb > 32);
});

function checkUnder(t, kilobytes, assertion, ...options) {
  const peak = "process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS));";
  const cwd = folderWith(t, { 'a.csp': SCRIPT, 'peak.cjs': peak });
  const node = [process.execPath, '-r', join(cwd, 'peak.cjs'), CLI];
  const args = ['check', 'a.csp', '--assert', assertion, '--no-reductions', '--timeout', '100', ...options];
  const shell = ['-c', `ulimit -v ${kilobytes}; exec "$@"`, 'sh'];
  const { status, stdout, stderr } = spawnSync('sh', [...shell, ...node, ...args], { cwd, encoding: 'utf8' });
  return { status, output: stdout + stderr, peak: 1024 * Number(/peak (\d+)/.exec(stderr)?.[1]) };
}

onLinux('four workers fit in 4 GB of address space', (t) => {
  const { status, output } = checkUnder(t, 4_000_000, 'Cells(18) :[deadlock free [F]]', '--workers', '4');
  t.is(status, 0);
  t.regex(output, /262,144 states/);
});

onLinux('too little address space is a message, not an abort', (t) => {
  const { status, output } = checkUnder(t, 1_300_000, 'Grow(<>) :[deadlock free [F]]');
  t.true(status === 2 || status === 3);
  t.regex(output, /ulimit -v/);
});

onLinux('the peak is within a tenth of the least budget', (t) => {
  for (const assertion of ['Grow(<>) :[deadlock free [F]]', 'Cells(20) |= LTL: "G not [c.0.0]"']) {
    const { status, peak } = checkUnder(t, 'unlimited', assertion, '--max-memory', '150M');
    t.is(status, 3);
    t.true(peak < 1.1 * 150 * 2 ** 20, assertion);
  }
});
