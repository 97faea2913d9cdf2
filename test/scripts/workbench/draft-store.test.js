import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { DraftStore } from '../../../dist/scripts/workbench/draft-store.js';
import { folderWith } from '../../support/scripts.js';

test('a draft goes only for a later version of itself, or for one that continues its last version', (t) => {
  const state = (process.env.XDG_STATE_HOME = folderWith(t));
  const script = join(state, 'old/m.csp');
  const store = new DraftStore(script, 'm.csp');
  const keep = (id, time, more) => store.keep({ id, time, path: script, base: '', text: id + time, ...more });
  const texts = () => store.list().map(({ text }) => text);

  keep('a', 2);
  keep('a', 1);
  t.deepEqual(texts(), ['a2']);
  keep('b', 3, { replaces: { id: 'a', time: 1 } });
  t.deepEqual(texts(), ['b3', 'a2']);
  keep('c', 4, { replaces: { id: 'b', time: 3 } });
  keep('d', 5, { replaces: { id: 'a', time: 2 }, isSpent: true });
  t.deepEqual(texts(), ['c4']);

  const [folder] = readdirSync(join(state, 'cspmc/drafts'));
  writeFileSync(join(state, 'cspmc/drafts', folder, 'damaged.json'), '{"time":');
  const moved = join(state, 'new/m.csp');
  t.deepEqual(new DraftStore(moved, 'm.csp').list(), [
    { id: 'c', time: 4, path: moved, base: '', text: 'c4' },
  ]);
  t.deepEqual(new DraftStore(script).list(), []);
});
