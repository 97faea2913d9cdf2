/** Shows that the other tests cannot pass through an internal error, however they reach the product. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import test from 'ava';
import { Session } from '../dist/refinement/session/session.js';
import { internalErrorsOf } from './support/internal-errors.js';
import { ROOT, check, cspmc, folderWith } from './support/scripts.js';

const SCRIPT = 'channel a\nassert a -> STOP :[deadlock free]';

/** Runs a statement first in each Node process and thread that starts from now on. */
function sabotage(t, statement) {
  const folder = folderWith(t, { 'sabotage.cjs': statement });
  const before = process.env.NODE_OPTIONS;
  process.env.NODE_OPTIONS += ` --require ${JSON.stringify(join(folder, 'sabotage.cjs'))}`;
  t.teardown(() => (process.env.NODE_OPTIONS = before));
}

test.serial('an internal error in this thread throws', (t) => {
  const transport = () => {
    throw new TypeError('injected');
  };
  t.throws(() => check(SCRIPT, { pool: { threshold: 0, transport } }), {
    message: /no test asked.*injected/s,
  });
});

test.serial("an exception in a session's thread is heard, though its caller swallows it", async (t) => {
  const session = new Session();
  t.teardown(() => session.close());
  const errors = await internalErrorsOf(() => session.call('unheardOf', []).catch(() => undefined));
  t.regex(errors.join(), /TypeError/);
});

test.serial("an exception in a command's checker throws", (t) => {
  sabotage(
    t,
    `if (!require('node:worker_threads').isMainThread)
       Int32Array.prototype.fill = () => { throw new TypeError('injected'); };`,
  );
  t.throws(() => cspmc(['check', '-'], { input: SCRIPT }), { message: /TypeError: injected/ });
});

test.serial('an internal error that a thread gives as its answer is heard', async (t) => {
  const answer = { error: { code: 'internal-error', message: 'injected' } };
  const reply = `require('node:worker_threads').parentPort.postMessage(${JSON.stringify({ answer })})`;
  t.deepEqual(await internalErrorsOf(() => once(new Worker(reply, { eval: true }), 'exit')), ['injected']);
});

test.serial("an exception in a command's main thread throws", (t) => {
  sabotage(t, `setImmediate(() => { throw new TypeError('injected'); });`);
  t.throws(() => cspmc(['check', '-'], { input: SCRIPT }), { message: /TypeError: injected/ });
});

test.serial("a server's answer to a request that threw is heard", async (t) => {
  for (const code of ['internal', -32603]) {
    const answer = JSON.stringify({ error: { code, message: 'injected' } });
    const serve = () => spawnSync(process.execPath, ['--eval', `process.stdout.write('${answer}')`]);
    t.regex((await internalErrorsOf(serve)).join(), /injected/);
  }
});

test.serial('an internal error that nothing has looked at fails the file', (t) => {
  const support = pathToFileURL(join(ROOT, 'test/support/internal-errors.js'));
  const program = `import '${support}';
    import { spawnSync } from 'node:child_process';
    spawnSync(process.execPath, ['--eval', 'throw new TypeError("injected")']);`;
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '--eval', program], {
    encoding: 'utf8',
  });
  t.is(status, 1);
  t.regex(stderr, /no test asked.*injected/s);
});
