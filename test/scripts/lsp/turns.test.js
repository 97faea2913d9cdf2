import { setImmediate } from 'node:timers/promises';
import test from 'ava';
import { Turns } from '../../../dist/scripts/lsp/turns.js';

test('those who wait share the next run, and none starts for those who have left', async (t) => {
  let runs = 0;
  const turns = new Turns(() => (++runs === 4 ? Promise.reject(new Error('broken')) : setImmediate(runs)));
  t.deepEqual(await Promise.all([turns.next(), turns.next(), turns.next()]), [1, 2, 2]);
  await setImmediate();

  const leaver = new AbortController();
  const [third, left] = [turns.next(), turns.next(leaver.signal)];
  leaver.abort(new Error('left'));
  await t.throwsAsync(left, { message: 'left' });
  await t.throwsAsync(turns.next(leaver.signal), { message: 'left' });
  t.is(await third, 3);
  await setImmediate();
  t.is(runs, 3);

  await t.throwsAsync(turns.next(), { message: 'broken' });
  t.is(await turns.next(), 5);
});
