import test from 'ava';
import { Budget } from '../../../dist/refinement/budget/budget.js';
import { Halt } from '../../../dist/refinement/budget/halt.js';
import { Ledger } from '../../../dist/refinement/scheduler/ledger.js';
import { judgementOf } from '../../../dist/refinement/session/script.js';
import { Stopped } from '../../../dist/refinement/session/session.js';
import { check, open } from '../../support/scripts.js';

const SCRIPT = `
  transparent sbisim
  channel a, b
  channel t : {0..19}
  channel R, W : {1}.{0}.{0, 1}
  Count(i, n) = t.i -> Count(i, n + 1)
  Flip(i) = t.i -> t.i -> Flip(i)
  Fork = a -> (Fork ||| b -> STOP)
  Nest = a -> (Nest /\\ b -> STOP)
  Memory(v, n) = W?p?x?w -> Memory(w, n + 1) [] R?p?x!v -> Memory(v, n)
  Last(n) = n > 0 & (a -> Last(n - 1) [] b -> Last(n - 1))
  Guess = a -> Guess [] b -> Guess [] a -> Last(12)
  costly(n) = n == 0 or (costly(n - 1) and costly(n - 1))
  Slow(n) = costly(n) & a -> STOP
`;
const COUNT = /^What grew is Count\(1\): it has at least [\d,]+ states, such as Count\(1, \d{2,}\)\. If /;

function notesOn(claim, options) {
  const [{ verdict, notes = [] }] = check(`${SCRIPT}  assert ${claim}`, options);
  return verdict === 'inconclusive' ? notes.join('\n') : verdict;
}

test('an inconclusive result says what grew, for each kind of assertion', (t) => {
  const cases = {
    'Count(1, 0) ||| Flip(2) :[deadlock free]': COUNT,
    'Count(1, 0) :[deterministic]': COUNT,
    'Count(1, 0) :[invariant]: \\ s @ true': COUNT,
    'Count(1, 0) \\ {| t |} :[has trace]: <a>': COUNT,
    'Count(1, 0) |= LTL: "G F [t]"': COUNT,
    'RUN({t.1}) [R= Count(1, 0)': COUNT,
    'Memory(0, 0) :[linearizable]: (R, W)': /^What grew is Memory: .* such as Memory\(\d, \d+\)\./,
    'Memory(0, 0) :[sequentially consistent]: (R, W)': /^What grew is Memory: /,
    'Count(1, 0) [T= RUN({t.1})': /^What grew is Count\(1\) in the specification: /,
    'Guess [T= RUN({a, b})': /^What grew is the normal form of the specification/,
    'Fork :[divergence free]': /^What grew is Fork: it recurs through parallel/,
    'Nest :[divergence free]': /^What grew is Nest: it recurs beneath an operator/,
    '(||| i : {0..19} @ Flip(i)) :[deadlock free]':
      /^What grew is the product of 20 components\. .* 2 states\.$/,
    'RUN({a, b}) :[satisfies]: (\\ s @ true) :[depth]: 30': /^What grew is the number of traces/,
    // It is infinite alone, but its partner stops it.
    '(Count(1, 0) [| {t.1} |] STOP) ||| (||| i : {2..19} @ Flip(i)) :[deadlock free]':
      /^What grew is the product/,
  };
  for (const [claim, note] of Object.entries(cases))
    t.regex(notesOn(claim, { maxStates: 300, reductions: false }), note, claim);
  t.regex(
    notesOn('Count(1, 0) ||| Flip(2) :[deadlock free]', { maxStates: 2000, engine: 'symbolic' }),
    COUNT,
  );
});

/** The notes on a check that is interrupted at the given look at its budget, which does not depend on the machine. */
function interrupted(claim, looks) {
  const { checker } = open(`${SCRIPT}  assert ${claim}`);
  return checker
    .check({ ledger: new Ledger(new Budget({}, () => --looks < 0)), reductions: true }, 0)
    .notes.join('\n');
}

test('work that is cut short names the compression or the state that it was at', (t) => {
  t.regex(
    interrupted('sbisim(Count(1, 0)) :[deadlock free]', 10),
    /^sbisim\(Count\(1, 0\)\) was still listing its operand.*\nWhat grew is Count\(1\) in that operand/,
  );
  t.regex(interrupted('a -> Slow(60) :[deadlock free]', 5), /working out the transitions of Slow\(60\)\.$/);
});

test('what grew is sent ahead when memory is scarce, and stands if the thread is stopped', async (t) => {
  const { checker } = open(`${SCRIPT}  assert Count(1, 0) :[deadlock free]`);
  let sent;
  const limits = { maxStates: 1500, maxMemory: 2 * process.memoryUsage.rss() };
  checker.check({ ledger: new Ledger(new Budget(limits), (_, notes) => (sent = notes ?? sent)) }, 0);
  const { verdict, notes } = await judgementOf(
    Promise.reject(new Stopped(new Halt('no memory'), undefined, sent)),
  );
  t.is(verdict, 'inconclusive');
  t.regex(notes[0], COUNT);
});
