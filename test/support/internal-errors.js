/**
 * Any internal error fails a test, unless the test asks for it through `internalErrorsOf`. Those of checkers in this thread,
 * of sessions, and of every process that a test starts all go to one log. AVA loads this before each file.
 */
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Checker } from '../../dist/refinement/session/checker.js';
import { Session, Stopped } from '../../dist/refinement/session/session.js';

const LOGGER = fileURLToPath(new URL('internal-errors.cjs', import.meta.url));
const FOLDER = mkdtempSync(join(tmpdir(), 'cspmc-log-'));
const LOG = join(FOLDER, 'internal-errors');

writeFileSync(LOG, '');
process.env.CSPMC_TEST_LOG = LOG;
process.env.CSPMC_TEST_PID = process.pid;
process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(LOGGER)}`;
const { crashed, hear } = createRequire(import.meta.url)(LOGGER);

let bytesRead = 0;
let isAsking = false;

function unread() {
  if (statSync(LOG).size === bytesRead) return [];
  const fresh = readFileSync(LOG).subarray(bytesRead);
  bytesRead += fresh.length;
  return [...new Set(fresh.toString().trimEnd().split('\n'))].map((line) => JSON.parse(line));
}

/** Fails the test at hand. An internal error that no such call follows fails the whole file when it ends. */
export function refuseInternalErrors() {
  const errors = isAsking ? [] : unread();
  if (errors.length > 0) throw new Error(`no test asked for this internal error:\n${errors.join('\n')}`);
}

/** Answers the internal errors that some work causes. It would hear other tests' too, so call it in a serial one. */
export async function internalErrorsOf(work) {
  refuseInternalErrors();
  isAsking = true;
  try {
    await work();
    return unread();
  } finally {
    isAsking = false;
  }
}

// In this thread, an exception reaches the test by itself.
for (const name of Object.getOwnPropertyNames(Checker.prototype).filter((name) => name !== 'constructor')) {
  const method = Checker.prototype[name];
  Checker.prototype[name] = function (...args) {
    const answer = method.apply(this, args);
    if (hear(answer)) refuseInternalErrors();
    return answer;
  };
}

const { call } = Session.prototype;
Session.prototype.call = function (...args) {
  const answer = call.apply(this, args);
  answer.catch((error) => error instanceof Stopped || crashed(error));
  return answer;
};

process.on('exit', () => {
  try {
    refuseInternalErrors();
  } catch ({ message }) {
    console.error(message);
    process.exitCode = 1;
  }
  rmSync(FOLDER, { recursive: true });
});
