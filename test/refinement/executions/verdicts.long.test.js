import test from 'ava';
import fc from 'fast-check';
import { Source } from '../../../dist/csp/syntax/source.js';
import { readExecution } from '../../../dist/refinement/executions/execution-file.js';
import { verdictOn, witnessFor } from '../../../dist/refinement/executions/verdicts.js';
import { longExecution } from '../../../dist/scripts/bench/executions.js';
import { BRUTE_FORCE, VIEW_MODELS } from '../../support/memory-models.js';
import { forAll } from '../../support/processes.js';
import { IS_THOROUGH } from '../../support/samples.js';

const parse = (text) => readExecution(new Source('test', text));
const allows = (model, text) => witnessFor(model, parse(text)) !== undefined;
const written = (ops) =>
  ops
    .map(({ kind, ordered, p, a, v }) =>
      kind === 'F' ? `F.${p}` : `${kind}${ordered ? { R: 'acq', W: 'rel' }[kind] : ''}.${p}.${a}.${v}`,
    )
    .join(' ');

/** Each read returns 0 or a value that is written to its address. With `distinct`, no value is written twice. */
function executions(distinct) {
  const operation = fc.record({
    kind: fc.constantFrom(...'WWWWRRRRF'),
    a: fc.constantFrom(...'xy'),
    ordered: fc.constantFrom(false, false, true),
    pick: fc.noBias(fc.nat(11)),
  });
  const thread = (maxLength) => fc.array(operation, { minLength: 2, maxLength, size: 'max' });
  return fc
    .noBias(fc.oneof(fc.tuple(thread(4), thread(3)), fc.tuple(thread(2), thread(2), thread(2))))
    .map((threads) => {
      const ops = threads.flatMap((thread, p) => thread.map((op, i) => ({ ...op, p, i })));
      const writes = ops.filter(({ kind }) => kind === 'W');
      writes.forEach((op, n) => (op.v = distinct ? n + 1 : op.pick % 3));
      for (const op of ops.filter(({ kind }) => kind === 'R')) {
        // A read that is plainly wrong for its own thread tells no two models apart, so most are left out.
        const others = writes
          .filter(({ a, p }) => a === op.a && (p !== op.p || op.pick === 0))
          .map(({ v }) => v);
        const values = [
          writes.findLast(({ a, p, i }) => a === op.a && p === op.p && i < op.i)?.v ?? 0,
          ...others,
        ];
        op.v = values[(op.pick + op.i) % values.length];
      }
      return ops;
    });
}

function agreesWith(t, oracles, runs, distinct) {
  const seen = new Set();
  forAll(t, runs, executions(distinct), (ops) => {
    for (const [model, oracle] of Object.entries(oracles)) {
      const { allowed, refutation } = verdictOn(model, parse(written(ops)));
      seen.add(`${model} ${allowed}`);
      if (allowed !== oracle(ops)) throw new Error(`${model} says ${allowed} of ${written(ops)}`);
      if (refutation && oracle(refutation.operations.map((i) => ops[i])))
        throw new Error(`${model} allows the core of ${written(ops)}`);
    }
  });
  if (IS_THOROUGH) t.is(seen.size, 2 * Object.keys(oracles).length);
}

test('the solver agrees with brute force, and each forbidden subset is forbidden by itself', (t) =>
  agreesWith(t, BRUTE_FORCE, 150, false));

test('the Itanium view models agree with brute force', (t) => agreesWith(t, VIEW_MODELS, [4, 72], true));

test('the known inclusions hold', (t) => {
  const chains = [
    'sc tso pso alpha coherence',
    'sc causal pram',
    'sc pc pram',
    'pc coherence',
    'sc itanium_a itanium_d_conj_b itanium itanium_b',
    'itanium_a itanium_c',
    'itanium_a itanium_d',
    'itanium_with_dep itanium_minus_dep',
  ];
  forAll(t, 300, executions(true), (ops) =>
    chains.every(
      (chain) =>
        !chain
          .split(' ')
          .map((model) => Number(allows(model, written(ops))))
          .join('')
          .includes('10'),
    ),
  );
});

test('the textbook executions tell the models apart', (t) => {
  const models = 'sc tso pso coherence pram causal pc alpha itanium'.split(' ');
  const cases = {
    'W.1.x.1 R.1.y.0 W.2.y.1 R.2.x.0': 'tso pso coherence pram causal pc alpha itanium',
    'W.1.x.1 F.1 R.1.y.0 W.2.y.1 F.2 R.2.x.0': 'coherence pram causal pc',
    'W.1.x.1 W.1.y.1 R.2.y.1 R.2.x.0': 'pso coherence alpha itanium',
    'W.1.x.1 Wrel.1.y.1 Racq.2.y.1 R.2.x.0': 'pso coherence alpha',
    'R.1.x.1 W.1.y.1 R.2.y.1 W.2.x.1': 'coherence pram pc alpha itanium',
    'W.1.x.1 R.2.x.1 R.2.x.0': 'itanium',
    'W.1.x.1 R.1.x.2 W.2.x.2 R.2.x.1': 'pram causal',
    'W.1.x.1 W.1.x.2 R.1.x.1': '',
  };
  for (const [text, allowed] of Object.entries(cases))
    t.is(models.filter((model) => allows(model, text)).join(' '), allowed, text);
});

test('a dependence stops a value from justifying itself, in the models that know that kind', (t) => {
  const models = ['alpha', 'itanium', 'itanium_with_dep', 'itanium_minus_dep'];
  const verdicts = (kind) =>
    models.map((model) => allows(model, `r = R.1.x.1 W.1.y.1 +${kind}(r) s = R.2.y.1 W.2.x.1 +${kind}(s)`));
  t.deepEqual(
    [verdicts('data'), verdicts('ctrl')],
    [
      [false, false, false, true],
      [false, true, false, true],
    ],
  );
  t.true(
    allows('alpha', 'W.1.x.1 F.1 W.1.y.1 r = R.2.y.1 R.2.x.0 +addr(r)'),
    'on Alpha a dependent read needs a barrier',
  );
});

test('in a long execution, a witness is a legal order and a planted violation is found', (t) => {
  const execution = parse(longExecution({ model: 'sc', threads: 4, length: 600 }));
  const memory = new Map();
  for (const { kind, address, value } of verdictOn('sc', execution).witness[0].order.map(
    (i) => execution.operations[i],
  )) {
    if (kind === 'write') memory.set(address, value);
    else t.is(value, memory.get(address) ?? '0');
  }
  for (const model of ['sc', 'tso', 'itanium']) {
    const [sound, faulty] = [false, true].map((planted) =>
      verdictOn(model, parse(longExecution({ model, threads: 4, length: 200, planted }))),
    );
    t.deepEqual([sound.allowed, faulty.allowed], [true, false]);
    t.true(faulty.refutation.operations.length <= 8);
  }
});
