/** The sentences that end a counterexample. */
import test from 'ava';
import { capitalised, conclusionOf } from '../../../dist/scripts/report/conclusions.js';
import { showRefutation } from '../../../dist/scripts/report/executions.js';
import { check } from '../../support/scripts.js';

const broken = (predicate, options) =>
  check(
    `channel idle, red, green : {0..39}
channel alarm
P = idle?_ -> P [] red?_ -> P [] green.38 -> P
assert P :[invariant]: \\ s @ ${predicate}`,
    options,
  )[0].counterexample;

test('an invariant shows what it asked about, however much else is on offer', (t) => {
  for (const engine of ['explicit', 'symbolic']) {
    const clash = broken('empty({x | red.x <- s, green.y <- s, x == y})', { engine });
    t.like(clash, { absent: [undefined], asked: ['red.38', 'green.38', 'red.0'] });
    t.deepEqual([clash.asked.length, clash.offered.length], [41, 81]);
    t.regex(conclusionOf(clash), /the 81 events on offer\. It asked about \{red\.38, green\.38, /);
  }
  t.regex(
    conclusionOf(broken('not member(red.39, s) or member(alarm, s)')),
    /\{red\.39\}, which is among them, and about \{alarm\}, which is not among them\.$/,
  );
  t.is(broken('card(s) < 1').asked.length, 81);
});

test('a sentence starts with a capital, but an event keeps its spelling', (t) => {
  const [line] = showRefutation({ reason: 'got.0.0.1 returns a value that is never written there' }, []);
  t.regex(line, /^got\.0\.0\.1 returns/);
  t.is(capitalised('the time ran out'), 'The time ran out');
  t.is(capitalised('interrupted'), 'Interrupted');
});
