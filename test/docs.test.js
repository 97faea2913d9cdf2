import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { refuseInternalErrors } from './support/internal-errors.js';
import { CLI, ROOT, folderWith } from './support/scripts.js';

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

/** The exit status that goes with some output. A page shows only a part of it, but must show an error. */
function statusFor(shown, output) {
  if (shown.some((line) => /^error |: error: /.test(line))) return 2;
  const has = (verdict) => new RegExp(`^${verdict} |"verdict": ?"${verdict}"`, 'm').test(output);
  return has('fail') ? 1 : has('inconclusive') ? 3 : 0;
}

// A block that names a file is saved as that file. A console block is run, must print the lines that it shows, and must
// exit with the status of its verdicts.
for (const page of pages.filter((page) => textOf(page).includes('```console'))) {
  test(`the commands of ${page} print what it says`, (t) => {
    const cwd = folderWith(t);
    for (const [, language, file, body] of textOf(page).matchAll(/^```(\w+) ?(.*)\n([^]*?)^```/gm)) {
      if (file) writeFileSync(join(cwd, file), body);
      for (const session of language === 'console' ? body.split(/^\$ /m).slice(1) : []) {
        const [command, ...lines] = session.trimEnd().split('\n');
        const { status, stdout, stderr } = spawnSync(
          'sh',
          ['-c', `cspmc() { "${process.execPath}" "${CLI}" "$@"; }; ${command}`],
          { cwd, encoding: 'utf8' },
        );
        refuseInternalErrors();
        const saved = / > (\S+)$/.exec(command)?.[1];
        const output = saved ? readFileSync(join(cwd, saved), 'utf8') : stdout;
        t.is(status, statusFor(lines, output), `${command} printed:\n${stdout}${stderr}`);
        for (const line of lines)
          t.true(
            stdout.includes(line),
            `${command} should print:\n${line}\nbut printed:\n${stdout}${stderr}`,
          );
      }
    }
  });
}

test('every link between pages leads somewhere', (t) => {
  for (const page of pages) {
    for (const [, link] of textOf(page).matchAll(/\]\(([\w./-]+\.\w+)(#[\w-]*)?\)/g))
      t.true(existsSync(join(ROOT, dirname(page), link)), `${page}: ${link}`);
  }
});
