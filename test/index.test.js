import { readFileSync } from 'node:fs';
import test from 'ava';
import { filter, firstValueFrom, lastValueFrom, toArray } from 'rxjs';
import { CspError, load } from '../dist/index.js';

const text =
  'channel a\nchannel n : Int\nN = 1\nP = a -> P\nC(k) = n.k -> C(k + 1)\nassert P [T= P\nassert C(0) :[deadlock free]';
const results = (events) =>
  events.filter(({ type }) => type === 'result').map(({ result }) => result.verdict);

test('a script is loaded, checked and evaluated', async (t) => {
  const script = await load('memo.csp', { text, set: { N: '41' } });
  t.teardown(() => script.close());
  t.deepEqual(results(await lastValueFrom(script.check({ maxStates: 50 }).pipe(toArray()))), [
    'pass',
    'inconclusive',
  ]);
  t.is(await script.evaluate('N + 1'), '42');
  t.is((await t.throwsAsync(script.evaluate('M'), { instanceOf: CspError })).diagnostic.code, 'unknown-name');
});

test('unsubscribing cancels an endless check, and the script is still usable', async (t) => {
  const script = await load('memo.csp', { text });
  t.teardown(() => script.close());
  const { progress } = await firstValueFrom(
    script.check({ only: [script.assertions[1]] }).pipe(filter(({ type }) => type === 'progress')),
  );
  t.true(progress.states > 0 && progress.memory > 0);
  t.is(await script.evaluate('N'), '1');
});

test('a simulation survives the loss of its thread', async (t) => {
  const script = await load('memo.csp', { text });
  t.teardown(() => script.close());
  const simulation = await script.simulate('C(5)');
  await simulation.step('n.5');
  await t.throwsAsync(script.evaluate('#<1..>', { timeout: 0.05 }), { instanceOf: CspError });
  t.like(await simulation.step(0), { trace: ['n.5', 'n.6'], states: [{ state: 'C(7)' }] });
  t.is((await t.throwsAsync(simulation.step('a'), { instanceOf: CspError })).diagnostic.code, 'refused');
});

test('a faulty script lists its errors, and refuses to be checked', async (t) => {
  const script = await load('memo.csp', { text: 'x = y' });
  t.like(script.errors, [{ code: 'unknown-name', line: 1, column: 5 }]);
  await t.throwsAsync(lastValueFrom(script.check()), { instanceOf: CspError });
});

test("the public declarations need no types but their own and rxjs's", (t) => {
  const reached = new Set([new URL('../dist/index.d.ts', import.meta.url).href]);
  for (const file of reached) {
    const text = readFileSync(new URL(file), 'utf8').replace(/\/\*[^]*?\*\//g, '');
    t.notRegex(text, /\b(Buffer|NodeJS)\b/, file);
    for (const [, path] of text.matchAll(/(?:from |import\()['"](.*?)['"]/g)) {
      if (path.startsWith('.')) reached.add(new URL(path.replace(/js$/, 'd.ts'), file).href);
      else t.is(path, 'rxjs', file);
    }
  }
});
