/** Mutates the project's own inputs. Any answer will do, but not an exception or an internal error. */
import { readFileSync } from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import { Checker } from '../dist/refinement/session/checker.js';
import { bundledModels } from '../dist/scripts/examples/models.js';
import { forAll } from './support/processes.js';
import { model, open, resources } from './support/scripts.js';

const edits = fc.array(fc.tuple(fc.nat(3), fc.noBias(fc.nat()), fc.noBias(fc.nat())), {
  minLength: 1,
  maxLength: 2,
});
const kindOf = (token) =>
  /^\d/.test(token) ? 'number' : /^[A-Z]/.test(token) ? 'upper' : /^\w/.test(token) ? 'lower' : 'symbol';

function mutate(text, changes) {
  const tokens = text.replace(/--.*/g, '').match(/(\w+|[(){},]|[^\w\s(){},]+)\s*/g);
  for (const [kind, here, there] of changes) {
    const at = here % tokens.length;
    // Swapping like for like gets past the parser, and so reaches the later phases.
    const pool = kind >= 2 ? tokens.filter((token) => kindOf(token) === kindOf(tokens[at])) : tokens;
    const other = pool[there % pool.length].trim();
    tokens[at] =
      kind === 0 ? '' : kind === 1 ? `${other} ${tokens[at]}` : tokens[at].replace(/\S+/, () => other);
  }
  return tokens.join('');
}

test('mutated scripts never crash or hang', (t) => {
  const files = bundledModels()
    .filter(({ name }) => name.endsWith('.csp'))
    .map(({ name }) => model(name));
  const outcomes = new Set();
  forAll(t, 150, fc.constantFrom(...files), edits, fc.nat(), (file, changes, pick) => {
    const { checker, errors, assertions } = open(mutate(readFileSync(file, 'utf8'), changes), { file });
    for (const { code } of errors) outcomes.add(code);
    if (assertions.length > 0)
      outcomes.add(
        checker.check(resources({ maxStates: 2000, timeout: 0.3 }), pick % assertions.length).verdict,
      );
  });
  for (const outcome of ['syntax', 'type-mismatch', 'pass']) t.true(outcomes.has(outcome), outcome);
});

test('mutated Aldebaran files never crash or hang', (t) => {
  const { text } = open(undefined, { file: model('tour/buffers.csp'), set: { N: '2' } }).checker.graph(
    resources(),
    'Chain',
    'aut',
  ).value;
  const outcomes = new Set();
  forAll(t, 500, edits, fc.constantFrom('T', 'F', 'FD'), (changes, semantics) => {
    const files = [text, mutate(text, changes)].map((each) => ({ file: 'f.aut', text: each }));
    outcomes.add(new Checker().compare(resources(), files, semantics).verdict);
  });
  t.deepEqual([...outcomes].sort(), ['error', 'fail', 'pass']);
});
