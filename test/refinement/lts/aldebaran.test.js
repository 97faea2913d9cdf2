import assert from 'node:assert/strict';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { diagnose, ScriptError } from '../../../dist/csp/base/diagnostic.js';
import { thresholds } from '../../../dist/csp/base/tuning.js';
import { eventName } from '../../../dist/csp/semantics/events.js';
import { AldebaranReader } from '../../../dist/refinement/lts/aldebaran.js';
import { forAll } from '../../support/processes.js';
import { folderWith } from '../../support/scripts.js';

function read(input) {
  try {
    const graph = new AldebaranReader().read({ file: 'f', ...input });
    return Array.from(graph.origins, (_, state) => {
      const row = [];
      graph.forEachEdge(state, (event, target) => row.push(`${eventName(event)} ${target}`));
      return row;
    });
  } catch (error) {
    if (error instanceof ScriptError) return diagnose(error);
    throw error;
  }
}

const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(text, 'latin1'),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
];

test('a file that is read in blocks gives what its text gives, however it was saved', (t) => {
  const path = join(folderWith(t), 'f');
  const block = thresholds.get('files: bytes read at a time');
  const edges = fc.array(fc.tuple(fc.nat(3), fc.constantFrom('a', '"é, b"', 'tau'), fc.nat(4)), {
    maxLength: 6,
  });
  const saving = fc.tuple(
    fc.constantFrom('\n', '\r\n', '\r', '\n\n  '),
    fc.constantFrom(...ENCODINGS),
    fc.integer({ min: 2, max: 40 }),
  );
  const seen = new Set();
  forAll(t, 200, edges, saving, (list, [end, encode, bytes]) => {
    const text = [`des (0,${list.length},4)`, ...list.map((edge) => `(${edge})`)].join(end);
    writeFileSync(path, encode(text));
    const fd = openSync(path, 'r');
    block.value = bytes;
    const found = read({ fd });
    closeSync(fd);
    assert.deepEqual(found, read({ text }));
    const fault = list.findIndex((edge) => edge[2] === 4);
    if (fault >= 0) assert.equal(found.line, 1 + (fault + 1) * (end.includes(' ') ? 2 : 1));
    // A header that declares far too many states has them numbered afresh.
    else assert.deepEqual(read({ text: text.replace(',4)', ',4000000000000)') }), found);
    seen.add(fault >= 0);
  });
  t.is(seen.size, 2);
});

test('a header is held to its count of transitions, and gets no more room than its file could fill', (t) => {
  t.deepEqual(read({ text: 'des (1,3,2)\n(0,✓,1)\n(1,a,0)\n(1,a,0)' }), [['a 1'], ['✓ 0']]);
  t.regex(
    read({ text: 'des (0,9000000000,2)\n(0,a,1)' }).message,
    /9,000,000,000 transitions, but the file has 1/,
  );
  t.regex(read({ text: 'des (0,1,2)\n(0,a,1)\n(1,a,0)' }).message, /1 transition, but the file has 2/);
});
