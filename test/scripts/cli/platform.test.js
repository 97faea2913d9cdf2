import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import test from 'ava';
import { LoadedScript } from '../../../dist/refinement/session/script.js';
import { labelList } from '../../../dist/scripts/cli/arguments.js';
import { statusOfError } from '../../../dist/scripts/cli/status.js';
import { CLI, cspmc, folderWith, ROOT } from '../../support/scripts.js';

const onLinux = process.platform === 'linux' ? test : test.skip;
const shell = (command, cwd) =>
  spawnSync('sh', ['-c', command, process.execPath, CLI], { cwd, encoding: 'utf8' });

test('a repeated option adds up, is refused, or is pointed out', (t) => {
  const models = ['--model', 'tso', '--model=pso,sc', '--format', 'text', '--format', 'json'];
  const { json, stderr } = cspmc(['execution', '-', ...models], { input: 'W.1.x.1' });
  t.deepEqual(
    json.results.map(({ model }) => model),
    ['tso', 'pso', 'sc'],
  );
  t.is(stderr, 'cspmc: warning: --format json takes the place of the earlier --format text\n');
  t.like(cspmc(['compare', 'a', 'b', '--model', 'T', '--model', 'F']), {
    status: 2,
    stderr: 'error: --model takes one value, but is given T and F\n',
  });
  t.deepEqual(labelList('send(1, 2), "a,b",i', ['tau']), ['tau', 'send(1, 2)', 'a,b', 'i']);
});

test('an expression may start with a minus', (t) => {
  const args = ['-7/2', '--set', 'V=1', '-V+1', '--set', 'V=4', '- V', '-(h)', '--timeout', '60', '--', '-h'];
  t.like(cspmc(['eval', '-', ...args], { input: 'V = 0\nh = 2' }), {
    status: 0,
    stdout: '-3\n-3\n-4\n-2\n-2\n',
    stderr: 'cspmc: warning: --set V=4 takes the place of the earlier --set V=1\n',
  });
});

test('warnings from loading reach check and typecheck', (t) => {
  const input = '{-# assert_ltl "false" #-}';
  t.like(cspmc(['check', '-', '--format', 'json'], { input }).json.warnings, [{ code: 'skipped-pragma' }]);
  const { status, stderr } = cspmc(['typecheck', '-'], { input });
  t.is(status, 0);
  t.regex(stderr, /^-:1:1: warning: ProB's assert_ltl/);
});

test('closed pipes leave the exit status true', async (t) => {
  const child = spawn(process.execPath, [CLI, 'check', '-']);
  child.stdout.destroy();
  child.stderr.destroy();
  child.stdin.end('{-# assert_ltl "false" #-}\nassert STOP :[deadlock free]');
  t.deepEqual(await once(child, 'exit'), [1, null]);
});

onLinux('output that does not fit is an error, and no half of a run is saved', (t) => {
  const cwd = folderWith(t, { 'm.csp': 'channel a\nP = a -> P' });
  t.like(shell('"$0" "$1" examples > /dev/full'), {
    status: 2,
    stderr: 'cspmc: error: cannot write to standard output: the disk is full\n',
  });
  t.is(shell('ulimit -f 1; "$0" "$1" eval m.csp "<1..999>" > out', cwd).status, 2);
  const saving = shell('ulimit -f 1; echo save run | "$0" "$1" simulate m.csp P --random 99', cwd);
  t.regex(saving.stderr, /cannot save to run: the file has reached the largest size/);
  t.false(existsSync(join(cwd, 'run')));
});

onLinux('a picture is drawn in little address space, and no command loads what another needs', (t) => {
  const cwd = folderWith(t, { 'm.csp': 'channel a\nP = a -> P' });
  t.regex(shell('ulimit -v 4000000; "$0" "$1" graph m.csp P', cwd).stdout, /<svg/);
  t.notRegex(readFileSync(CLI, 'utf8'), /^import .*"node:http"/m);
});

onLinux('a deleted working directory stops only a command that relies on it', (t) => {
  const cwd = folderWith(t, { 'm.csp': 'assert STOP [T= STOP' });
  const inDeleted = (args) => shell(`mkdir gone; cd gone; rmdir ../gone; "$0" "$1" ${args}`, cwd);
  t.is(inDeleted(`check ${join(cwd, 'm.csp')}`).status, 0);
  const { status, stderr } = inDeleted('check m.csp');
  t.is(status, 2);
  t.regex(stderr, /working directory has been deleted, so there is no m\.csp/);
});

onLinux('Ctrl-C is inconclusive while standard input is awaited', async (t) => {
  const child = spawn(process.execPath, [CLI, 'check', '-']);
  // This is more than a pipe holds, so once it is written the command is reading.
  await new Promise((written) => child.stdin.write(' '.repeat(2 ** 21), written));
  child.kill('SIGINT');
  t.deepEqual(await once(child, 'exit'), [3, null]);
});

test('Ctrl-C is inconclusive while a script is loaded', async (t) => {
  const text = Array.from({ length: 20_000 }, (_, i) => `x${i} = ${i} + 1`).join('\n');
  const script = await LoadedScript.load('m.csp', { text }, { signal: AbortSignal.abort() });
  await script.close();
  t.deepEqual(script.errors.map(statusOfError), [3]);
});

test('the programs start from their bytecode, and also where it is missing or cut short', (t) => {
  const folder = folderWith(t, { 'a.csp': 'channel a\nassert a -> STOP [T= STOP\n' });
  const bundle = join(folder, 'bundle');
  cpSync(dirname(CLI), bundle, { recursive: true });
  cpSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
  const saved = readdirSync(bundle).filter((name) => name.endsWith('.bytecode'));
  t.is(saved.length, 3);
  for (const name of saved) {
    const text = readFileSync(join(bundle, `${name.split('.')[0]}.program.js`), 'utf8');
    t.false(new Script(text, { cachedData: readFileSync(join(bundle, name)) }).cachedDataRejected, name);
  }
  for (const spoil of [(file) => truncateSync(file, 1000), rmSync]) {
    for (const name of saved) spoil(join(bundle, name));
    const run = spawnSync(process.execPath, [join(bundle, 'cspmc.js'), 'check', 'a.csp'], { cwd: folder });
    t.regex(String(run.stdout), /1 passed/);
  }
});
