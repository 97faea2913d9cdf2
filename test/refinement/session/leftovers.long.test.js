/** Memory belongs to the whole process, so what one call leaves behind must not count against the next. */
import { spawnSync } from 'node:child_process';
import test from 'ava';
import { judgementOf } from '../../../dist/refinement/session/script.js';
import { Session } from '../../../dist/refinement/session/session.js';
import { CLI, folderWith } from '../../support/scripts.js';

const MB = 2 ** 20;
const RING = 'channel a\nRing(size, at) = a -> Ring(size, (at + 1) % size)\n';

async function sessionOn(t, ...sizes) {
  const session = new Session();
  t.teardown(() => session.close());
  const assert = sizes.map((size) => `Ring(${size}, 0) :[deadlock free]`);
  await session.load({ file: 'a.csp', texts: { 'a.csp': RING }, assert });
  return session;
}

function peakOf(t, files, args, input) {
  const report = "process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS));";
  const cwd = folderWith(t, { ...files, 'peak.cjs': report });
  const options = { cwd, input, encoding: 'utf8', maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['-r', './peak.cjs', CLI, ...args], options);
  return { status, stdout, megabytes: Math.max(...stderr.match(/(?<=peak )\d+/g)) / 1024 };
}

test.serial('a call that runs out of memory starts again only if earlier calls held some', async (t) => {
  const session = await sessionOn(t, 20_000, 1e9);
  const threadsOfEndless = async () => {
    const threads = new Set();
    const maxMemory = process.memoryUsage.rss() + 90 * MB;
    const onProgress = () => threads.add(session.thread);
    const { reason } = await judgementOf(session.call('check', [1], { workers: 1, maxMemory, onProgress }));
    t.regex(reason, /memory budget/);
    return threads.size;
  };
  t.is(await threadsOfEndless(), 1);
  t.is((await session.call('check', [0], { workers: 1 })).verdict, 'pass');
  t.is(await threadsOfEndless(), 2);
});

test.serial('a thread that is stopped reports all the time that it ran', async (t) => {
  const session = await sessionOn(t, 1e9);
  let reported;
  const onProgress = ({ seconds }) => {
    reported = seconds;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    session.thread.worker.removeAllListeners('message');
    void session.close();
  };
  const { seconds } = await judgementOf(session.call('check', [0], { workers: 1, onProgress }));
  t.true(seconds > reported + 0.19);
});

test.serial('long counterexamples are all written in full, within the budget', (t) => {
  const claims = [1, 2, 3, 4].map((k) => `assert Line(${20_000 + k}, 0) :[deadlock free]\n`).join('');
  const script = `channel a\nLine(size, at) = at < size & a -> Line(size, at + 1)\nassert STOP [T= STOP\n${claims}assert 1 / 0 == 1`;
  const args = ['check', 'a.csp', '--max-memory', '200M', '--workers', '1', '--format', 'json'];
  const { stdout, megabytes } = peakOf(t, { 'a.csp': script }, args);
  const { version, file, results, errors, warnings } = JSON.parse(stdout);
  t.deepEqual(
    results.map(({ verdict, counterexample }) => counterexample?.steps.length ?? verdict),
    ['pass', 20_001, 20_002, 20_003, 20_004, 'error'],
  );
  t.deepEqual([version, file, errors.length, warnings], [1, 'a.csp', 1, []]);
  t.false(stdout.includes('"excerpt"'));
  t.true(megabytes < 220);
});

test.serial('compare holds neither a file nor a pipe whole', (t) => {
  const label = 'x'.repeat(1000);
  const large = `des (0,80000,1)\n${`(0,"${label}",0)\n`.repeat(80_000)}`;
  const args = ['compare', 'large', '-', '--model', 'FD', '--max-memory', '150M'];
  const { status, megabytes } = peakOf(t, { large }, args, large);
  t.is(status, 0);
  t.true(megabytes < 165);
});
