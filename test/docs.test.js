import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { CLI, ROOT, folderWith } from './support/scripts.js';

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

// A block that names a file is saved as that file. A console block is run, and must print the lines that it shows.
for (const page of pages.filter((page) => textOf(page).includes('```console'))) {
  test(`the commands of ${page} print what it says`, (t) => {
    const cwd = folderWith(t);
    for (const [, language, file, body] of textOf(page).matchAll(/^```(\w+) ?(.*)\n([^]*?)^```/gm)) {
      if (file) writeFileSync(join(cwd, file), body);
      for (const session of language === 'console' ? body.split(/^\$ /m).slice(1) : []) {
        const [command, ...lines] = session.trimEnd().split('\n');
        const { stdout, stderr } = spawnSync(
          'sh',
          ['-c', `cspmc() { "${process.execPath}" "${CLI}" "$@"; }; ${command}`],
          { cwd, encoding: 'utf8' },
        );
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
