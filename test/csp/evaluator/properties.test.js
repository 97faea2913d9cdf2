import test from 'ava';
import { EVALUATOR_PROPERTIES } from '../../support/evaluator-properties.js';
import { holds } from '../../support/processes.js';
import { evaluator } from '../../support/scripts.js';
import { pathsMissedBy, tuned } from '../../support/tuning.js';

for (const property of EVALUATOR_PROPERTIES) {
  test.serial(property.name, (t) => {
    t.deepEqual(
      pathsMissedBy(['evaluator'], () => holds(t, property)),
      [],
    );
  });
}

test.serial('no name, string or number of a script is in generated code', (t) => {
  const texts = [];
  const original = globalThis.Function;
  const value = evaluator(
    'secretName(secretArg) = if secretArg == 0 then #"secretText" else secretName(secretArg - 1) + 7654321',
  );
  globalThis.Function = new Proxy(original, {
    construct: (target, args) => (texts.push(args.at(-1)), new target(...args)),
  });
  t.teardown(() => (globalThis.Function = original));
  t.is(
    tuned({ 'evaluator: runs before code is generated': 0 }, () => value('secretName(2)')),
    '15308652',
  );
  t.true(texts.length > 0);
  t.notRegex(texts.join(), /secret|7654321/);
});

test.serial('a tail call that never ends is stopped, and its depth is given back', (t) => {
  const value = evaluator('down(n) = if n == 0 then 0 else down(n - 1)');
  tuned({ 'evaluator: runs before code is generated': 0 }, () => {
    t.like(value('down(-1)'), { code: 'endless-recursion', line: 1, column: 33 });
    t.is(value('down(900000)'), '0');
  });
});

test.serial('closures serve where the host forbids generated code', (t) => {
  const original = globalThis.Function;
  const value = evaluator('sum(n) = if n == 0 then 0 else n + sum(n - 1)');
  let refusals = 0;
  globalThis.Function = new Proxy(original, {
    construct() {
      refusals++;
      throw new EvalError('forbidden');
    },
  });
  t.teardown(() => (globalThis.Function = original));
  t.is(
    tuned({ 'evaluator: runs before code is generated': 0 }, () => value('sum(10)')),
    '55',
  );
  t.true(refusals > 0);
});
