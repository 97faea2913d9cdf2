/** Runs scripts, in this thread for speed or through the real command line. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Budget } from '../../dist/refinement/budget/budget.js';
import { defaultMemory } from '../../dist/refinement/budget/machine.js';
import { Ledger } from '../../dist/refinement/scheduler/ledger.js';
import { Checker } from '../../dist/refinement/session/checker.js';
import { refuseInternalErrors } from './internal-errors.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/bundle/cspmc.js');
// Coverage leaves the bundle out, and recording it would double the cost of each command that a test runs.
process.env.NODE_V8_COVERAGE = '';

/** Asking the kernel afresh would take a tenth of a small check's time. */
const MAX_MEMORY = defaultMemory();

export const model = (name) => join(ROOT, 'models', name);
export const resources = ({ reductions = true, ...options } = {}) => ({
  ...options,
  reductions,
  ledger: new Ledger(new Budget({ timeout: 100, maxMemory: MAX_MEMORY, ...options })),
});

export function open(text, { file = 'test.csp', texts, set, assert } = {}) {
  const checker = new Checker();
  const loaded = checker.load(resources(), {
    file,
    texts: { ...(text !== undefined && { [file]: text }), ...texts },
    set,
    assert,
  });
  return { checker, ...loaded };
}

export function errorsOf(text, options) {
  return open(text, options).errors;
}

function openSound(text, options) {
  const opened = open(text, options);
  if (opened.errors.length > 0) throw new Error(JSON.stringify(opened.errors));
  return opened;
}

/** The results of every assertion. With no text, `options.file` is read. */
export function check(text, options = {}) {
  const { checker, assertions } = openSound(text, options);
  return assertions.map((_, index) => checker.check(resources(options), index));
}

export function verdicts(text, options) {
  return check(text, options).map(({ verdict }) => verdict);
}

/** A function from expressions to their values, or to their errors. */
export function evaluator(text, options = {}) {
  const { checker } = openSound(text, options);
  return (expression) => {
    const answer = checker.evaluate(resources(options), expression);
    return answer.value ?? answer.error ?? answer;
  };
}

export function cspmc(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: 'utf8',
    cwd: ROOT,
    maxBuffer: 2 ** 28,
    ...options,
  });
  refuseInternalErrors();
  return {
    status,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

/** A folder with some files, removed after the test. */
export function folderWith(t, files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'cspmc-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

export const sizes = (text) =>
  Object.fromEntries(text.split(' ').map((size, i) => [['N', 'A', 'D', 'IN', 'OUT'][i], size]));

/** The broken nodes of lazy caching, each with sizes at which it shows. */
export const FLAWS = {
  IgnoresOut: '2 1 2 1 1',
  IgnoresIn: '2 1 2 1 1',
  StackedOut: '2 1 2 1 2',
  SameAddress: '2 2 2 1 1',
  DirectFill: '2 1 2 3 1',
};

/** The events of a trace in the notation of the papers, where W1x2 is processor 1 writing 2 to x. */
export const eventsOf = (trace) => trace.split(' ').map((op) => [...op].join('.'));

/** A way to declare tests that need some program. Without it they are skipped aloud, except in CI, where they fail. */
export function needing(test, isPresent, debianPackage) {
  if (isPresent) return test.serial;
  const advice = `needs ${debianPackage}: apt-get install ${debianPackage}`;
  return (title) =>
    process.env.CI
      ? test(title, (t) => t.fail(advice))
      : test.skip(`${title} (skipped; ${advice})`, () => {});
}
