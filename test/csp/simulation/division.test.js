/** The tree of machines that `refines --divide` reports. Its shapes are those of recorded runs of FDR 4.2.7. */
import test from 'ava';
import fc from 'fast-check';
import { translate } from '../../../dist/scripts/cli/refines/behaviours.js';
import { scripts, scriptText } from '../../support/grammar.js';
import { open, resources } from '../../support/scripts.js';

function divided(text, options) {
  const { checker, assertions } = open(text);
  const result = checker.check(resources(options), assertions.length - 1, 'components');
  return result.counterexample && translate(result.counterexample, result, { divide: true });
}

const HEADING = 'channel a, b, c, d\nA = a -> SKIP\nB = b -> SKIP\nC = c -> STOP\nD = d -> D\n';
const behaviourOf = (claim, more = '') =>
  divided(`${HEADING}${more}\nassert ${claim}`).implementation_behaviour;
const named = (behaviour) => (/^\w+$/.test(behaviour.machine_name) ? behaviour.machine_name : '_');
/** Each machine as its name, its events, and its children in brackets. */
const outline = (behaviour) =>
  `${named(behaviour)}:${behaviour.trace.join('')}` +
  (behaviour.child_behaviours.length > 0 ? `[${behaviour.child_behaviours.map(outline).join(' ')}]` : '');

test('a sequential process has states and no children', (t) => {
  t.like(behaviourOf('Top :[deadlock free]', 'Top = A ; C'), {
    machine_name: 'Top',
    states: ['Top', 'SKIP ; C', 'C', 'STOP'],
    child_behaviours: [undefined],
  });
});

test('each operator is a machine, with its operands as children and its own events', (t) => {
  const outlines = {
    '(C [| {c} |] C) [| {c} |] C': '_:c[_:c[C:c C:c] C:c]',
    'C [| {c} |] (STOP ||| C)': '_:c[C:c _:c[STOP: C:c]]',
    '[| {c} |] i : {1..3} @ C': '_:c[C:c C:c C:c]',
    '(Pair [[c <- d]]) \\ {d}': '_:τ[_:d[Pair:c[C:c C:c]]]',
    'C \\ {c}': '_:τ[C:c]',
    'C [c <-> a] (a -> STOP)': '_:τ[C:c _:a]',
    'a -> Pair': '_:ac[Pair:c[C:c C:c]]',
    'Pair ; D': '_:c[Pair:c[C:c C:c] D:]',
    '(A [| {a} |] A) ; Pair': '_:aτc[_:a✓[A:a✓ A:a✓] Pair:c[C:c C:c]]',
    'A [| {a} |] A': '_:a✓[A:a✓ A:a✓]',
    'A \\ {a}': '_:τ✓[A:a✓]',
  };
  for (const [process, expected] of Object.entries(outlines))
    t.is(outline(behaviourOf(`${process} :[deadlock free]`, 'Pair = C [| {c} |] C')), expected, process);
});

test('each machine has its own offer, fault or share of the loop', (t) => {
  const [pair] = behaviourOf('(C [| {c} |] D) [| {d} |] STOP :[deadlock free]').child_behaviours;
  t.like(pair, { acceptance: ['d'], child_behaviours: [{ acceptance: ['c'] }, { acceptance: ['d'] }] });
  t.like(behaviourOf('RUN({d}) [T= D ||| C [[c <- a]]').child_behaviours, [
    { error_event: '' },
    { error_event: 'a', child_behaviours: [{ error_event: 'c', states: ['C'] }] },
  ]);
  const [spinning] = behaviourOf('(D ||| STOP) \\ {d} :[divergence free]').child_behaviours;
  t.like(spinning.child_behaviours, [
    { type: 'loop', trace: ['d'] },
    { type: 'trace', error_event: '' },
  ]);
});

test('a specification is one machine', (t) => {
  t.like(divided(`${HEADING}assert not C [T= (a -> c -> D) \\ {a}`).specification_behaviour, {
    machine_name: 'normal(C)',
    states: ['normal(C)', '<unchanged>', '<unnamed>'],
    child_behaviours: [undefined],
  });
});

test('a very deep machine is left whole', (t) => {
  let machine = behaviourOf('N(300) :[deadlock free]', 'N(n) = if n == 0 then C else STOP ||| N(n - 1)');
  while (machine.child_behaviours.length > 0) machine = machine.child_behaviours[1];
  t.like(machine, { machine_name: 'N(100)', trace: ['c'], states: ['N(100)'] });
});

test('in random scripts only the leaves have states, and a child moves only when its parent does', (t) => {
  let nested = 0;
  const visit = (machine, depth) => {
    const { trace, states, child_behaviours: children } = machine;
    t.is(states?.length, children.length > 0 ? undefined : trace.length + 1);
    if (depth === 2) nested++;
    for (const child of children) {
      t.true(child.trace.every((event, i) => event === '' || trace[i] !== ''));
      visit(child, depth + 1);
    }
  };
  for (const script of fc.sample(scripts(), { seed: 1, numRuns: Number(process.env.RUNS ?? 40) })) {
    const found = divided(`${scriptText(script)}\nassert Impl(0) :[deadlock free [F]]`, { maxStates: 300 });
    if (found) visit(found.implementation_behaviour, 0);
  }
  t.true(nested > 0);
});
