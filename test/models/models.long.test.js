import test from 'ava';
import { bundledModels } from '../../dist/scripts/examples/models.js';
import { IS_THOROUGH } from '../support/samples.js';
import { check, model, open } from '../support/scripts.js';

const FEWER = IS_THOROUGH ? {} : { 'lazy-caching/proof.csp': { SAMPLES: '20' } };

for (const { name } of bundledModels().filter(({ name }) => name.endsWith('.csp'))) {
  test(`every claim of ${name} holds`, (t) => {
    t.deepEqual(open(undefined, { file: model(name) }).errors, []);
    for (const result of check(undefined, { file: model(name), set: FEWER[name] }))
      t.like(result, { verdict: 'pass', warnings: undefined }, JSON.stringify(result));
  });
}
