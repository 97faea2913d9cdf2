import test from 'ava';
import fc from 'fast-check';
import { forAll } from '../../support/processes.js';
import { check, errorsOf, verdicts } from '../../support/scripts.js';

/** Whether a formula holds at the start of a lasso of letters { event, enabled }, by the definitions. */
function holds(formula, letters, loopStart) {
  const next = (i) => (i + 1 < letters.length ? i + 1 : loopStart);
  const future = (i) => [...letters.keys()].slice(i).concat([...letters.keys()].slice(loopStart));
  const loop = letters.slice(loopStart);
  const truth = ([op, a, b]) => {
    const enables = ({ enabled }) => enabled.some((event) => a.includes(event));
    const takes = ({ event }) => a.includes(event);
    if (op === '[]') return letters.map(takes);
    if (op === 'e') return letters.map(enables);
    if (op === 'deadlock') return letters.map(({ enabled }) => enabled.length === 0);
    if (op === 'WF' || op === 'SF')
      return letters.map(() => loop.some(takes) || !loop[op === 'WF' ? 'every' : 'some'](enables));
    const [p, q] = [truth(a), b && truth(b)];
    const decided = (i, stops, otherwise) => q[future(i).find(stops)] ?? otherwise;
    const rules = {
      not: (i) => !p[i],
      X: (i) => p[next(i)],
      G: (i) => future(i).every((j) => p[j]),
      F: (i) => future(i).some((j) => p[j]),
      '&': (i) => p[i] && q[i],
      or: (i) => p[i] || q[i],
      '=>': (i) => !p[i] || q[i],
      '<=>': (i) => p[i] === q[i],
      U: (i) => decided(i, (j) => q[j] || !p[j], false),
      W: (i) => decided(i, (j) => q[j] || !p[j], true),
      R: (i) => decided(i, (j) => p[j] || !q[j], true),
    };
    return letters.map((_, i) => rules[op](i));
  };
  return truth(formula)[0];
}

function written([op, a, b]) {
  if (op === 'deadlock') return op;
  if (op === '[]') return `[{${a}}]`;
  if (['e', 'WF', 'SF'].includes(op)) return `${op}({${a}})`;
  return b ? `(${written(a)} ${op} ${written(b)})` : `${op} ${written(a)}`;
}

/** A system is, for each state, its [event, target] pairs. A state with none idles. */
const stepsOf = (system, state) => (system[state].length > 0 ? system[state] : [['idle', state]]);
const letterOf = (system, state, event) => ({ event, enabled: system[state].map(([each]) => each) });

function hasBadLasso(system, formula, states = [0], letters = []) {
  const state = states.at(-1);
  if (states.some((earlier, i) => i < letters.length && earlier === state && !holds(formula, letters, i)))
    return true;
  return (
    letters.length < 6 &&
    stepsOf(system, state).some(([event, target]) =>
      hasBadLasso(system, formula, [...states, target], [...letters, letterOf(system, state, event)]),
    )
  );
}

const sets = fc.subarray(['a', 'b', 'c'], { minLength: 1, maxLength: 2 });
const fairness = fc.tuple(fc.constantFrom('WF', 'SF'), sets);
const atoms = fc.oneof(
  { weight: 8, arbitrary: fc.tuple(fc.constantFrom('[]', '[]', 'e'), sets) },
  fairness,
  fc.constant(['deadlock']),
);
const formulas = (depth) =>
  depth === 0
    ? atoms
    : fc.oneof(
        fc.tuple(fc.constantFrom('not', 'X', 'G', 'F', 'F'), formulas(depth - 1)),
        fc.tuple(
          fc.constantFrom('&', 'or', '=>', '<=>', 'U', 'W', 'R'),
          formulas(depth - 1),
          formulas(depth >> 1),
        ),
      );
const pairs = fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.nat(2));
const systems = fc.array(
  fc.oneof({ weight: 9, arbitrary: fc.array(pairs, { minLength: 1, maxLength: 3 }) }, fc.constant([])),
  { minLength: 3, maxLength: 3 },
);

test('verdicts agree with a search of all short lassos, with and without fairness', (t) => {
  const seen = new Set();
  const goals = fc.oneof(
    formulas(3),
    fc.tuple(fc.constantFrom('G', 'F'), fc.tuple(fc.constantFrom('G', 'F'), atoms)),
  );
  forAll(t, 200, systems, fc.array(fairness, { maxLength: 3 }), goals, (system, assumptions, goal) => {
    const formula = assumptions.length > 0 ? ['=>', assumptions.reduce((a, b) => ['&', a, b]), goal] : goal;
    const script = system.map(
      (steps, i) => `S${i} = ${steps.map(([event, to]) => `${event} -> S${to} [] `).join('')}Stuck(${i})\n`,
    );
    const [{ verdict, counterexample }] = check(
      `channel a, b, c\nStuck(i) = i < 0 & a -> STOP\n${script.join('')}assert S0 |= LTL: "${written(formula)}"`,
    );
    seen.add(`${verdict} ${assumptions.length > 0}`);
    if (verdict === 'pass') return !hasBadLasso(system, formula);
    // A counterexample is checked itself, since it may be longer than those that the search tries.
    const { steps, loopStart, loop } = counterexample;
    const states = [0, ...steps.map(({ moves }) => Number(/\d/.exec(moves[0].state)))];
    const letters = steps.map(({ event }, i) => letterOf(system, states[i], event));
    if (loop.length === 0) letters.push(letterOf(system, states.at(-1), 'idle'));
    return (
      states[loopStart] === states.at(-1) &&
      (loop.length > 0 || system[states.at(-1)].length === 0) &&
      !holds(formula, letters, loopStart)
    );
  });
  t.is(seen.size, 4);
});

const claims = (script, process, ...formulas) =>
  `${script}\n${formulas.map((formula) => `assert ${process} |= LTL: "${formula}"`).join('\n')}`;

test('strong fairness gives what weak fairness does not, and a set of sets is fair to each', (t) => {
  const script = 'channel take, drop : {1, 2}\nLock = take?i -> drop.i -> Lock';
  t.deepEqual(
    verdicts(
      claims(
        script,
        'Lock',
        'GF [take]',
        'WF(take.1) => GF [take.1]',
        'SF(take.1) => GF [take.1]',
        'SF(take) => GF [take.1]',
        'SF({{| take.i |} | i <- {1, 2}})\n  => GF [take.2]',
      ),
    ),
    ['pass', 'fail', 'pass', 'fail', 'pass'],
  );
});

test('operators bind as usual', (t) => {
  t.deepEqual(
    verdicts(
      claims(
        'channel a, b',
        'a -> b -> STOP',
        'false => false => false',
        'true or true & false',
        'not [b] U [b] & X[b]',
        'F[b] & [b]',
      ),
    ),
    ['pass', 'pass', 'pass', 'fail'],
  );
});

test('hidden steps and termination are steps, and a finished process idles', (t) => {
  t.deepEqual(
    verdicts(
      claims(
        'channel a, b',
        '(a -> b -> SKIP) \\ {a}',
        '[tau] & X [b] & XX [tick] & XXX G deadlock',
        '[b]',
        'GF [b]',
      ),
    ),
    ['pass', 'fail', 'fail'],
  );
  t.deepEqual(verdicts(claims('channel tick\nP = tick -> P', 'P', 'G [tick]')), ['pass']);
});

test('a lasso is written as shortly as its run allows', (t) => {
  const [{ counterexample }] = check(claims('channel a, b, c\nP = b -> c -> P', 'a -> P', 'XXXX F [a]'));
  t.like(counterexample, { kind: 'lasso', trace: ['a'], loop: ['b', 'c'], loopStart: 1 });
});

test('in an infinite process a bug is found, and no bug is inconclusive', (t) => {
  const script =
    'channel up, bad, spin\nC(n) = up -> C(n + 1) [] n == 9 & bad -> C(10) [] n == 1500 & spin -> C(n)';
  t.like(check(claims(script, 'C(10)', 'GF [up]', 'G not [bad]'), { maxStates: 5000 }), [
    { counterexample: { loop: ['spin'] } },
    { verdict: 'inconclusive' },
  ]);
  t.like(check(claims(script, 'C(0)', 'G not [bad]'), { maxStates: 500 }), [
    { verdict: 'fail', counterexample: { kind: 'prefix' } },
  ]);
});

test('a premise that never happens draws a warning, and a fault shows its trace', (t) => {
  t.like(check(claims('channel a, b', 'RUN({a})', 'G([b] => F [a])')), [
    { verdict: 'pass', warnings: [{ code: 'vacuous-pass' }] },
  ]);
  t.like(check(claims('channel c : {0}\nP(n) = c.n -> P(n + 1)', 'P(0)', 'G true')), [
    { verdict: 'error', error: { trace: ['c.0'] } },
  ]);
});

test('a malformed formula gets a caret inside the string', (t) => {
  const cases = [
    ['G([a] -> F [a])', '->', /write => for ->/],
    ['G a', 'a', /such as \[a\]/],
    ['G([a] & F [a]', '(', /no matching/],
    ['F [aa]', 'aa', /not defined/],
    ['WF(a, a)', ',', /write a set/],
    ['F [1 + 2]', '1', /expected an event/],
    ['[a] [a] ', '[a] "', /expected an operator/],
    ['[a] U', '"', /formula ends/],
    ['G O [a]', 'O', /past-time/],
  ];
  for (const [formula, culprit, pattern] of cases) {
    const [{ line, column, message }] = errorsOf(claims('channel a', 'STOP', formula));
    t.regex(message, pattern);
    t.deepEqual(
      [line, column],
      [2, 'assert STOP |= LTL: "'.length + 1 + `${formula}"`.indexOf(culprit)],
      formula,
    );
  }
});

test('events may be named by a prefix or by any set, however large', (t) => {
  const script = 'channel n, m : Int\nchannel a\nP = n.1 -> a -> P';
  t.deepEqual(
    verdicts(
      claims(script, 'P', 'GF [n]', 'GF [{| n, m |}]', 'GF [{m, n}]', 'G [Events]', 'F [{}]', 'F [n.2]'),
    ),
    ['pass', 'pass', 'pass', 'pass', 'fail', 'fail'],
  );
});
