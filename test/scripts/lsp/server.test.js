import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import {
  CancellationTokenSource,
  StreamMessageReader,
  StreamMessageWriter,
  createMessageConnection,
} from 'vscode-languageserver/node';
import { CLI, folderWith } from '../../support/scripts.js';

const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } });

const CAPABLE = {
  textDocument: {
    documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: { valueSet: [10, 22, 24] } },
    completion: { completionItemKind: { valueSet: [20, 23] } },
  },
};

function connect(t) {
  const server = spawn(process.execPath, [CLI, 'lsp', '--stdio']);
  t.teardown(() => server.kill());
  const editor = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  const waiting = new Map();
  editor.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) =>
    waiting.get(uri)?.(diagnostics),
  );
  editor.listen();
  const nextErrors = (about) => new Promise((resolve) => waiting.set(about, resolve));
  const errorsAfter = (method, about, parameters) => {
    editor.sendNotification(`textDocument/${method}`, parameters);
    return nextErrors(about);
  };
  const open = (uri, text) =>
    errorsAfter('didOpen', uri, { textDocument: { uri, languageId: 'cspm', version: 1, text } });
  return { server, editor, nextErrors, errorsAfter, open };
}

test('an editor gets errors, types, definitions, an outline and completions', async (t) => {
  const folder = folderWith(t, { 'part.inc': 'channel c : {0..N}\n' });
  const [uri, part] = ['main file.csp', 'part.inc'].map((name) => pathToFileURL(join(folder, name)).href);
  const { server, editor, errorsAfter, open } = connect(t);
  const ask = (method, line, character) =>
    editor.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position: { line, character } });
  const edit = (at, text) =>
    errorsAfter('didChange', uri, {
      textDocument: { uri, version: 2 },
      contentChanges: [{ range: at, text }],
    });
  const labels = async (line) => (await ask('completion', line, 5)).map(({ label }) => label);

  t.true(
    (await editor.sendRequest('initialize', { processId: null, rootUri: null, capabilities: CAPABLE }))
      .capabilities.hoverProvider,
  );
  const lines = [
    'include "part.inc"',
    'N = 2',
    'Count(total) = c!total -> Cuont(total)',
    'datatype T = A | B',
    'assert Count(0) :[deadlock free]',
    'assert not N == 3',
  ];
  t.like(await open(uri, lines.join('\r\n')), [
    { range: range(2, 26, 31), code: 'unknown-name', severity: 1 },
  ]);
  t.deepEqual(await edit(range(2, 26, 31), 'Count'), []);
  t.is((await ask('hover', 2, 27)).contents.value, 'Count :: (Int) -> Proc');
  t.is((await ask('hover', 2, 19)).contents.value, 'total :: Int');
  t.is(await ask('hover', 2, 24), null);
  t.deepEqual(await ask('definition', 2, 15), { uri: part, range: range(0, 8, 9) });
  t.deepEqual(await ask('definition', 2, 34), { uri, range: range(2, 6, 11) });
  t.like(await ask('documentSymbol'), [
    { name: 'N' },
    { name: 'Count' },
    { name: 'T', children: [{ name: 'A', kind: 22 }, { name: 'B' }] },
    { name: 'Count(0) :[deadlock free]' },
    { name: 'not N == 3' },
  ]);
  t.is((await ask('completion', 2, 5)).find(({ label }) => label === 'c').kind, 23);
  t.is((await ask('hover', 5, 11)).contents.value, 'N :: Int');
  t.deepEqual([(await labels(2)).includes('total'), (await labels(3)).includes('total')], [true, false]);

  t.deepEqual(await open(part, 'channel c : {0..N}\n'), [], 'an included file sees the names of its script');
  t.like(await edit(range(3, 17, 18), ')'), [{ code: 'syntax' }]);
  t.deepEqual(
    (await labels(1)).filter((label) => ['Count', 'c', 'union', 'within'].includes(label)),
    ['union', 'c', 'Count', 'within'],
  );

  t.like(await open('untitled:1', '{-# assert_ctl "true" #-}'), [
    { range: range(0, 0, 25), code: 'skipped-pragma', severity: 2 },
  ]);

  await editor.sendRequest('shutdown');
  editor.sendNotification('exit');
  t.deepEqual(await once(server, 'exit'), [0, null]);
});

test('the server follows the disk, short URIs, long declarations and its own life cycle', async (t) => {
  const folder = folderWith(t);
  const part = join(folder, 'part.inc');
  const uri = pathToFileURL(join(folder, 'main.csp')).href.replace('file://', 'file:');
  const { server, editor, nextErrors, open } = connect(t);
  const ask = (method, line, character) =>
    editor.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position: { line, character } });
  const until = async (code) => {
    while ((await nextErrors(uri))[0]?.code !== code);
  };

  await t.throwsAsync(ask('hover', 0, 0), { code: -32002 });
  await editor.sendRequest('initialize', { processId: null, rootUri: null, capabilities: CAPABLE });
  const text = 'include "part.inc"\nmodule M\nexports\n  f(0) = N\n  f(n) = N\nendmodule\n';
  t.like(await open(uri, text), [{ code: 'unreadable-file' }]);
  writeFileSync(part, 'N = 1');
  await until(undefined);
  t.is((await ask('hover', 3, 9)).contents.value, 'N :: Int');
  t.is((await ask('definition', 3, 9)).uri, pathToFileURL(part).href);
  t.like(await ask('documentSymbol'), [
    {
      range: { start: { line: 1, character: 0 }, end: { line: 5, character: 9 } },
      selectionRange: range(1, 7, 8),
      children: [{ range: { start: { line: 3 }, end: { line: 4 } }, selectionRange: range(3, 2, 3) }],
    },
  ]);
  writeFileSync(part, 'N = true');
  t.is((await ask('hover', 3, 9)).contents.value, 'N :: Bool', 'a request does not wait for the next poll');
  rmSync(part);
  await until('unreadable-file');

  await t.throwsAsync(ask('rename', 0, 0), { code: -32601 });
  await editor.sendRequest('shutdown');
  for (const method of ['hover', 'definition', 'documentSymbol', 'completion', 'rename'])
    await t.throwsAsync(ask(method, 3, 9), { code: -32600 });
  await t.throwsAsync(editor.sendRequest('shutdown'), { code: -32600 });
  editor.sendNotification('exit');
  t.deepEqual(await once(server, 'exit'), [0, null]);
});

test('a plain client gets plain symbols, and a typist is not kept waiting by old requests', async (t) => {
  const uri = 'untitled:1';
  const { editor, nextErrors, open } = connect(t);
  const ask = (method, ...token) =>
    editor.sendRequest(
      `textDocument/${method}`,
      { textDocument: { uri }, position: { line: 0, character: 0 } },
      ...token,
    );
  const write = (text) =>
    editor.sendNotification('textDocument/didChange', {
      textDocument: { uri, version: 2 },
      contentChanges: [{ text }],
    });
  await editor.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
  await open(uri, 'channel c\ndatatype T = A');
  t.deepEqual(await ask('documentSymbol'), [
    { name: 'c', kind: 8, location: { uri, range: range(0, 0, 9) } },
    { name: 'T', kind: 10, location: { uri, range: range(1, 0, 14) } },
    { name: 'A', kind: 9, location: { uri, range: range(1, 13, 14) }, containerName: 'T' },
  ]);
  t.true((await ask('completion')).every(({ kind }) => kind <= 18));

  const body = Array.from({ length: 500 }, (_, i) => `f${i}(x) = x + ${i}`).join('\n');
  const source = new CancellationTokenSource();
  const [outlines, hovers] = [[], []];
  write(`first = 0\n${body}`);
  const cancelled = t.throwsAsync(ask('completion', source.token), { code: -32800 });
  source.cancel();
  for (let i = 0; i < 20; i++) {
    write(`v${i} = missing${i}\n${body}`);
    outlines.push(ask('documentSymbol').then(([{ name }]) => name));
    hovers.push(
      ask('hover').then(
        ({ contents }) => contents.value,
        ({ code }) => code,
      ),
    );
  }
  const errors = nextErrors(uri);
  await cancelled;
  const analysed = await Promise.all(outlines);
  t.is(analysed.at(-1), 'v19');
  t.true(new Set(analysed).size < 10, 'superseded texts are not analysed');
  const answers = await Promise.all(hovers);
  t.true(
    answers.every((answer, i) => answer === -32801 || answer === `value v${i}`),
    'no hover is about another text',
  );
  t.is(answers.at(-1), 'value v19');
  t.regex((await errors)[0].message, /missing19/);
});
