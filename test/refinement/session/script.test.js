import test from 'ava';
import { load } from '../../../dist/index.js';
import { renderDiagnostic } from '../../../dist/scripts/cli/diagnostics.js';
import { statusOf } from '../../../dist/scripts/cli/status.js';
import { internalErrorsOf } from '../../support/internal-errors.js';

test.serial("an exception in the checker's thread spoils one assertion only", async (t) => {
  const script = await load('m.csp', { text: 'assert STOP [T= STOP' });
  t.teardown(() => script.close());
  // The thread knows of no second assertion, so it throws.
  script.assertions.push({ ...script.assertions[0] });
  const results = [];
  await internalErrorsOf(() =>
    script
      .check({ only: script.assertions.toReversed() })
      .forEach(({ result }) => result && results.push(result)),
  );
  t.like(results, [{ verdict: 'error', error: { code: 'internal-error' } }, { verdict: 'pass' }]);
  t.is(statusOf(results[0]), 70);
  t.regex(renderDiagnostic(results[0].error), /This is a bug in cspmc/);
});
