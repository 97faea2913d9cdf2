/** Each script in test/fixtures/verdicts states its own verdicts, in a comment at the end of each assertion. */
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Network } from '../../../dist/refinement/network/network.js';
import { Stepper } from '../../../dist/refinement/network/stepper.js';
import { STOP } from '../../../dist/csp/semantics/process.js';
import { internalErrorsOf } from '../../support/internal-errors.js';
import { ROOT, check, open, resources } from '../../support/scripts.js';

const FOLDER = join(ROOT, 'test/fixtures/verdicts');

for (const name of readdirSync(FOLDER)) {
  test(name, (t) => {
    const text = readFileSync(join(FOLDER, name), 'utf8');
    for (const reductions of [true, false]) {
      for (const { line, verdict, error, notes = [] } of check(text, { reductions, maxStates: 100_000 })) {
        const [, expected, place, note] = /-- (\w+)(?: at line (\d+))?(?:, noting (.*))?$/.exec(
          text.split('\n')[line - 1],
        );
        t.is(verdict, expected, `line ${line}`);
        if (place) t.is(error.line, Number(place), `line ${line}`);
        if (note) t.regex(notes.join(' '), new RegExp(note), `line ${line}`);
      }
    }
  });
}

test('a row that is read before it is written is an internal error', (t) => {
  const stepper = new Stepper(new Network(STOP).compiled());
  t.throws(() => stepper.expand(new Int32Array(1), 0), { message: /read before it was written/ });
});

test.serial('an internal error ends only its own assertion', async (t) => {
  const { checker } = open('channel a\nassert a -> STOP :[deadlock free]\nassert STOP [T= STOP');
  const transport = () => {
    throw new TypeError('the pool is broken');
  };
  const errors = await internalErrorsOf(() =>
    t.like(checker.check(resources({ pool: { threshold: 0, transport } }), 0), {
      verdict: 'error',
      error: { code: 'internal-error', line: 2 },
    }),
  );
  t.regex(errors.join(), /the pool is broken/);
  t.is(checker.check(resources(), 1).verdict, 'pass');
});
