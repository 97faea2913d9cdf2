import test from 'ava';
import { lastValueFrom, toArray } from 'rxjs';
import { CspError, load } from '../../../dist/index.js';
import { understood } from '../../../dist/refinement/session/options.js';

const text =
  'channel n : Int\nN = 1\nC(k) = n.k -> C(k + 1)\nassert C(0) :[deadlock free]\nassert STOP [T= STOP\nassert SKIP [T= SKIP';

test('options are understood in the forms that a caller might give', (t) => {
  const given = {
    maxMemory: '1.5G',
    timeout: '2',
    maxStates: 9n,
    workers: null,
    reductions: 'false',
    mine: () => 0,
  };
  t.deepEqual(understood(given), { maxMemory: 1.5 * 2 ** 30, timeout: 2, maxStates: 9, reductions: false });
  t.deepEqual(understood({ set: { N: 6, B: true, S: '{1}' }, assert: 'P [T= Q', timeout: Infinity }), {
    set: { N: '6', B: 'true', S: '{1}' },
    assert: ['P [T= Q'],
    timeout: Infinity,
  });
});

test('any other is refused by name', (t) => {
  for (const [options, message] of [
    [{ maxMemory: 'plenty' }, /^the option maxMemory must be .* but is 'plenty'$/],
    [{ timeout: NaN }, /option timeout/],
    [{ maxStates: -1 }, /option maxStates/],
    [{ workers: 1.5 }, /option workers/],
    [{ engine: 'bdd' }, /option engine/],
    [{ coverage: 'no' }, /option coverage/],
    [{ only: 3 }, /option only/],
    [{ signal: new AbortController() }, /option signal/],
    [{ text: Buffer.from('') }, /option text/],
    [{ set: { N: [1] } }, /option set\.N/],
    [{ max_memory: 1 }, /no option max_memory: use maxMemory/],
    [60, /the options must be an object/],
  ])
    t.throws(() => understood(options), { instanceOf: CspError, message });
});

test('each call of the API reads its options', async (t) => {
  const script = await load('m.csp', { text, set: { N: 6 } });
  t.teardown(() => script.close());
  t.is(await script.evaluate('N'), '6');
  const { result } = await lastValueFrom(script.check({ only: [script.assertions[0]], maxMemory: '1M' }));
  t.regex(result.reason, /memory budget of 1 MB/);
  const refused = { instanceOf: CspError, message: /must be/ };
  await t.throwsAsync(lastValueFrom(script.check({ timeout: 'soon' })), refused);
  await t.throwsAsync(script.evaluate('N', { timeout: 'soon' }), refused);
  await t.throwsAsync(script.simulate('STOP', { timeout: 'soon' }), refused);
  await t.throwsAsync(script.evaluate(1), refused);
  await t.throwsAsync(load(), refused);
});

test('close ends the work in hand and all that waits, and starts nothing', async (t) => {
  const script = await load('m.csp', { text });
  const seen = [];
  let waiting;
  await script.check({ coverage: true }).forEach(({ type, result }) => {
    if (type !== 'progress') return seen.push(result?.reason ?? type);
    waiting ??= t.throwsAsync(script.evaluate('N'), { message: /interrupted/ });
    return script.close();
  });
  await waiting;
  t.deepEqual(seen, ['start', 'interrupted', 'interrupted', 'interrupted']);
  t.is(script.session.thread, undefined);
  const later = await lastValueFrom(script.check({ only: script.assertions.slice(2) }).pipe(toArray()));
  t.is(later.at(-1).result.verdict, 'pass');
  await script.close();
});
