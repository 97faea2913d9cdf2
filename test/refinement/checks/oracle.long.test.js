import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { faults, isDeadlockFree, isDeterministic, meaning, solve } from '../../support/denotational.js';
import {
  CHANNELS,
  OPERATORS,
  calls,
  definitions,
  forAll,
  recursions,
  terms,
  text,
} from '../../support/processes.js';
import { check } from '../../support/scripts.js';

const MODELS = ['T', 'F', 'FD'];
const verdict = (holds) => (holds ? 'pass' : 'fail');

/** Two unrelated processes seldom refine, so half of the specifications are made from the implementation. */
const pairs = fc
  .tuple(
    terms(3),
    terms(2),
    fc.constantFrom(undefined, undefined, 'internal', 'external', 'sliding', 'interrupt'),
  )
  .map(([p, q, op]) => [op ? { op, args: [p, q] } : q, p]);

test('refinement verdicts agree with the denotational models, over every operator', (t) => {
  const seen = new Set();
  forAll(t, [80, 450], pairs, ([spec, impl]) => {
    const results = check(
      CHANNELS + MODELS.map((model) => `assert ${text(spec)} [${model}= ${text(impl)}\n`).join(''),
    );
    MODELS.forEach((model, i) => {
      const found = faults(meaning(spec), meaning(impl), model);
      assert.equal(results[i].verdict, verdict(found.length === 0), results[i].assertion);
      if (found.length > 0)
        assert.ok(found.includes(results[i].counterexample.trace.join('')), results[i].assertion);
      seen.add(`${model} ${results[i].counterexample?.kind}`);
    });
  });
  t.is(seen.size, 9, 'each model should pass, and fail in each way that it can');
});

test('deadlock, divergence and determinism agree with the denotational models', (t) => {
  forAll(t, [80, 450], terms(3), (term) => {
    const m = meaning(term);
    const claims = {
      'deadlock free [F]': isDeadlockFree(m, 'F'),
      'deadlock free [FD]': isDeadlockFree(m, 'FD'),
      'divergence free': m.divergences.size === 0,
      'deterministic [F]': isDeterministic(m, 'F'),
      'deterministic [FD]': isDeterministic(m, 'FD'),
    };
    const results = check(
      CHANNELS +
        Object.keys(claims)
          .map((claim) => `assert ${text(term)} :[${claim}]\n`)
          .join(''),
    );
    assert.deepEqual(
      results.map((result) => result.verdict),
      Object.values(claims).map(verdict),
      text(term),
    );
  });
});

test('has trace agrees with the trace sets', (t) => {
  forAll(t, 200, terms(3), fc.array(fc.constantFrom('a', 'b', 'c'), { maxLength: 2 }), (term, trace) => {
    const m = meaning(term);
    const refusable = trace.some((event, i) =>
      m.at(trace.slice(0, i).join('')).some((refusal) => refusal.includes(event)),
    );
    const results = check(
      CHANNELS +
        ['T', 'F'].map((model) => `assert ${text(term)} :[has trace [${model}]]: <${trace}>\n`).join(''),
    );
    const possible = m.traces.has(trace.join(''));
    assert.deepEqual(
      results.map((result) => result.verdict),
      [possible, possible && !refusable].map(verdict),
    );
  });
});

test('recursive processes fail where their fixed points differ', (t) => {
  const DEPTH = 4;
  // Hiding would let events from beyond the depth show within it.
  const operators = OPERATORS.filter((op) => !['hide', 'project', 'linked'].includes(op));
  const systems = terms(1, { operators, leaves: calls(3) });
  forAll(t, 20, recursions(3), systems, systems, (bodies, spec, impl) => {
    const names = solve(bodies, DEPTH);
    for (const model of ['T', 'F']) {
      const [result] = check(
        `${CHANNELS}${definitions(bodies)}assert ${text(spec)} [${model}= ${text(impl)}`,
      );
      const found = faults(meaning(spec, DEPTH, names), meaning(impl, DEPTH, names), model);
      const trace = result.counterexample?.trace.join('');
      if (found.length > 0) assert.equal(result.verdict, 'fail');
      if (trace?.length <= DEPTH) assert.ok(found.includes(trace));
    }
  });
});
