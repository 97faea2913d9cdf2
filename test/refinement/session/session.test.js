import test from 'ava';
import { Session } from '../../../dist/refinement/session/session.js';
import { model, sizes } from '../../support/scripts.js';

async function sessionOn(t, size) {
  const session = new Session();
  t.teardown(() => session.close());
  await session.load({
    file: model('lazy-caching/sc.csp'),
    set: sizes(size),
    assert: ['Protocol :[deadlock free [F]]'],
  });
  return session;
}

test.serial('a small check starts no threads', async (t) => {
  const session = await sessionOn(t, '2 1 2 1 1');
  t.is((await session.call('check', [0], { workers: 4 })).verdict, 'pass');
  t.is(session.thread.searchThreads.length, 0);
});

test.serial("a worker's death is an error, never a pass", async (t) => {
  const session = await sessionOn(t, '3 2 2 1 1');
  const onProgress = ({ states }) => states > 200_000 && session.thread.searchThreads[0]?.terminate();
  t.like(await session.call('check', [0], { workers: 2, reductions: false, onProgress }), {
    verdict: 'error',
    error: { code: 'lost-worker' },
  });
});

test.serial('a search that outgrows its memory is inconclusive', async (t) => {
  const session = await sessionOn(t, '4 2 2 2 2');
  const result = await session.call('check', [0], {
    workers: 2,
    reductions: false,
    maxMemory: process.memoryUsage.rss() + 2 ** 27,
  });
  t.regex(result.reason, /memory budget/);
});
