import { lstatSync, readFileSync, readdirSync, rmSync, statSync, symlinkSync, chmodSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import test from 'ava';
import { formOf, saveOver } from '../../../dist/scripts/workbench/saving.js';
import { folderWith } from '../../support/scripts.js';
import { startWorkbench } from '../../support/workbench.js';

const send = (url, { body, ...options } = {}) =>
  new Promise((resolve, reject) =>
    request(url, { method: body ? 'POST' : 'GET', ...options }, async (response) =>
      resolve({ status: response.statusCode, text: await readAll(response) }),
    )
      .on('error', reject)
      .end(body && JSON.stringify(body)),
  );

test('the server answers only its own page, and touches only the script and its includes', async (t) => {
  const folder = folderWith(t, {
    'work/m.csp': 'include "../common.txt"\n',
    'work/new.csp': 'z = 3',
    'work/notes.txt': 'private words',
    'common.txt': 'y = 2',
    'other.csp': 'private words',
  });
  symlinkSync(join(folder, 'other.csp'), join(folder, 'work/link.csp'));
  const address = await startWorkbench(t, ['work/m.csp'], folder);
  const { origin } = new URL(address);
  const statuses = await Promise.all([
    send(address),
    send(address, { headers: { origin } }),
    send(`${origin}/`),
    send(`${origin}/${'0'.repeat(36)}/`),
    send(address, { headers: { host: 'example.invalid' } }),
    send(`${address}start`, { body: {}, headers: { origin: 'http://example.invalid' } }),
    send(`${address}load`, { body: {} }),
    send(`${address}package.json`),
  ]);
  t.deepEqual(
    statuses.map(({ status }) => status),
    [200, 200, 403, 403, 403, 403, 404, 404],
  );

  const call = async (route, body) => (await send(address + route, { body })).text;
  const root = JSON.parse(await call('analyse', { draft: { texts: {}, set: {} } })).value.files[0].path;
  const including = (name) => call('analyse', { draft: { texts: { [root]: `include "${name}"` }, set: {} } });
  for (const name of ['../common.txt', 'new.csp', 'lib/traces.csp'])
    t.deepEqual(JSON.parse(await including(name)).value.errors, []);
  for (const name of ['../other.csp', 'notes.txt', 'link.csp']) {
    const answer = await including(name);
    t.like(JSON.parse(answer).value.errors, [{ code: 'unreadable-file' }]);
    t.false(answer.includes('private'));
  }
  t.regex(
    await call('save', { path: join(folder, 'other.csp'), base: 'private words', text: '' }),
    /only the opened script/,
  );
  const outside = ['other.csp', 'work/link.csp'].map((name) => join(folder, name));
  t.false((await call('files', { paths: outside })).includes('private words'));
  t.regex(
    await call('save', { path: outside[1], base: 'private words', text: '' }),
    /only the opened script/,
  );
  t.regex(
    await call('analyse', { draft: { example: '../README.md', texts: {}, set: {} } }),
    /no such script/,
  );
  t.is(readFileSync(join(folder, 'other.csp'), 'utf8'), 'private words');
});

test('saving keeps the encoding, the mode and a link, and leaves no other file', (t) => {
  const forms = {
    marked: (text) => Buffer.from(`\ufeff${text}`),
    wide: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    latin: (text) => Buffer.from(text, 'latin1'),
  };
  const folder = folderWith(
    t,
    Object.fromEntries(Object.entries(forms).map(([name, encode]) => [name, encode('-- é\n')])),
  );
  symlinkSync('latin', join(folder, 'link'));
  for (const [name, encode] of Object.entries(forms)) {
    chmodSync(join(folder, name), 0o640);
    saveOver(join(folder, name), '-- é\n', '-- éü\n');
    t.deepEqual(readFileSync(join(folder, name)), encode('-- éü\n'));
    t.is(statSync(join(folder, name)).mode & 0o777, 0o640);
  }
  saveOver(join(folder, 'link'), '-- éü\n', '-- é⊑\n');
  t.is(readFileSync(join(folder, 'latin'), 'utf8'), '-- é⊑\n');
  t.true(lstatSync(join(folder, 'link')).isSymbolicLink());
  t.false(saveOver(join(folder, 'wide'), 'stale', ''));
  t.true(saveOver(join(folder, 'wide'), 'stale', '-- éü\n'), 'it holds that text already');
  t.deepEqual(readFileSync(join(folder, 'wide')), forms.wide('-- éü\n'));

  const form = formOf(join(folder, 'marked'));
  rmSync(join(folder, 'latin'));
  t.true(saveOver(join(folder, 'link'), 'gone', 'back', form));
  t.deepEqual(formOf(join(folder, 'latin')), { bytes: forms.marked('back'), mode: form.mode });
  t.true(lstatSync(join(folder, 'link')).isSymbolicLink());
  t.deepEqual(readdirSync(folder), ['latin', 'link', 'marked', 'wide']);
});
