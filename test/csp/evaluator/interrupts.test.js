import test from 'ava';
import { within, workDone } from '../../../dist/csp/base/interrupts.js';
import { Program } from '../../../dist/csp/program/program.js';
import { Source } from '../../../dist/csp/syntax/source.js';
import { show } from '../../../dist/csp/values/value.js';
import { INTERRUPT_PROPERTIES, tally } from '../../support/interrupt-properties.js';
import { holds } from '../../support/processes.js';

for (const property of INTERRUPT_PROPERTIES) {
  test.serial(property.name, (t) => {
    Object.assign(tally, { cuts: 0, compared: 0, passedOver: 0 });
    holds(t, property);
    t.true(tally.cuts > 10 * tally.compared && tally.compared > 4 * tally.passedOver, JSON.stringify(tally));
  });
}

function evaluation(text) {
  const program = new Program(new Source('test.csp', text));
  return (source) => {
    const expression = program.expression(source, 'expression');
    return () => program.evaluatorFor('failures').evaluate(expression, show);
  };
}

test.serial('work on a large value is counted, even if it makes no new value', (t) => {
  const of = evaluation('S = set(<1..20000>)\nM = mapFromList(<(n, n) | n <- <1..20000>>)');
  const expressions = [
    'empty(union(S, S))',
    'empty(diff(S, S))',
    'S <= S',
    'null(seq(S))',
    'null(mapToList(M))',
  ];
  for (const expression of expressions) {
    const evaluate = of(expression);
    evaluate();
    const before = workDone();
    evaluate();
    t.true(workDone() - before >= 10_000, expression);
  }
});

test.serial('the search for the end of a sequence can be cut off', (t) => {
  t.is(within(1000, evaluation('')('member(1, set(<1..>))')), undefined);
});
