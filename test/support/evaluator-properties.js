/** Random functional programs, run by the evaluator's plain methods and by its fast ones. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ScriptError } from '../../dist/csp/base/diagnostic.js';
import { thresholds } from '../../dist/csp/base/tuning.js';
import { Program } from '../../dist/csp/program/program.js';
import { eventName } from '../../dist/csp/semantics/events.js';
import { asProcess, describe, settle } from '../../dist/csp/semantics/process.js';
import { Source } from '../../dist/csp/syntax/source.js';
import { show } from '../../dist/csp/values/value.js';
import { tuned, tunings } from './tuning.js';

const HOT = 'evaluator: runs before code is generated';
const PLAIN = Object.fromEntries(
  [...thresholds.keys()]
    .filter((name) => name.startsWith('evaluator:'))
    .map((name) => [name, name === HOT ? Infinity : 0]),
);
const MOST_STATES = 12;

/** The forms of each type. A capital after `$` stands for a part: Integer, Boolean, seQuence, Set or Process. */
const LEAVES = {
  I: ['x', 'y', 'x', 'y', '0', '1', '2', '3', '(-2)', 'big'],
  B: ['true', 'false', '(x < y)', 'null(s)'],
  Q: ['s', 's', '<>', '<x, y>', '<0..2>'],
  S: ['{}', '{x}', '{0..2}', '{x, y}'],
  P: ['STOP', 'SKIP', 'P(y, x, s)', 'R(s)'],
};
const FORMS = {
  I: [
    ...['+', '-', '*', '/', '%'].map((symbol) => `($I ${symbol} $I)`),
    '(-$I)',
    '(#$Q)',
    'head($Q)',
    'card($S)',
    'first($I, $I)',
    'first($I, $I)',
    'nth($Q, $I % 3)',
    'curried($I)($I)',
    'partial($I, $Q)',
    'sum($Q, $I)',
    'swap($I % 4, $I, $I)',
    '((let a = b + $I\n  b = $I\n  k(n) = n + a within k(b)) + x)',
    'first($I, error("unused"))',
    'head(tail(from($I)))',
    '(if $B then $I else $I)',
    '(let z = $I within first($I, z) + z)',
    '(let (a, b) = ($I, $I) within b)',
    '(let z = z + 1 within first($I, z))',
    '(\\ y @ $I)($I)',
    'mapLookup(mapUpdate((| 0 => $I, 1 => $I |), $I, $I), $I % 2)',
    'at((| 0 => $I, 1 => $I |), $I % 3)',
    'at(mapDelete((| 0 => x, 1 => $I, 2 => y |), $I), 1)',
    'length($Q)',
    'mapLookup(mapUpdate((| 0 => $I |), 1, error("unused")), 0)',
  ],
  B: [
    ...['==', '!=', '<', '>', '<=', '>='].map((symbol) => `($I ${symbol} $I)`),
    '($B and $B)',
    '($B or $B)',
    '(not $B)',
    '($Q == $Q)',
    '($S <= $S)',
    'member($I, $S)',
    'null($Q)',
    'empty($S)',
    'first($I < $I, $B)',
    '(card({$Q, $Q}) == 1)',
  ],
  Q: [
    '<$I, $I>',
    '($Q ^ $Q)',
    'tail($Q)',
    'first(tail($Q), $I)',
    '<($I % 3)..($I % 5)>',
    '<$I | x <- $Q>',
    '<$I | x <- <0..(y % 4)>>',
    '<$I | y <- $Q, $B>',
    '<$I, y | x <- $Q, y <- $Q>',
    '<head(<$I | x <- from(y)>)>',
    'seq($S)',
  ],
  S: [
    '{$I, $I}',
    ...['union', 'inter', 'diff'].map((name) => `${name}($S, $S)`),
    'set($Q)',
    '{$I | x <- $S}',
    '{$I, x | x <- $S, $B}',
    '{$I | 1 <- $S}',
    '{$I | x <- $S, y <- $S}',
    '{x | (x, y) <- {($I, $I), (1, 2)}, $B}',
  ],
  P: [
    '(c.($I % 4) -> $P)',
    '(c!$I -> P($I, $I, $Q))',
    '(c?x -> P($I % 3, y, $Q))',
    '(d?x?y -> $P)',
    '(d.($I % 2)?y -> R($Q))',
    '(c?x:$S -> $P)',
    '(c$x:{0, 1} -> $P)',
    '($B & $P)',
    '($P [] $P)',
    '($P [] $P [] $P)',
    '($P |~| $P)',
    '([] x : $S @ c.(x % 3) -> $P)',
    '([] x : $S, $B, y : $S, x != y @ c.(y % 3) -> $P)',
  ],
};

function texts(type, depth) {
  const leaves = fc.constantFrom(...LEAVES[type]);
  if (depth === 0) return leaves;
  const compound = fc.constantFrom(...FORMS[type]).chain((form) => {
    const pieces = form.split(/\$([IBQSP])/);
    const parts = pieces.map((piece, i) => (i % 2 === 0 ? fc.constant(piece) : texts(piece, depth - 1)));
    return fc.tuple(...parts).map((all) => all.join(''));
  });
  return fc.oneof({ arbitrary: leaves, weight: 1 }, { arbitrary: compound, weight: 3 });
}

/** The random parts of a script. */
export const BODIES = {
  integer: texts('I', 3),
  sequence: texts('Q', 3),
  set: texts('S', 2),
  process: texts('P', 2),
};

export const scriptOf = ({ integer, sequence, set, process }) => `channel c : {0..2}
channel d : {0..1}.{0..1}
big = ${Number.MAX_SAFE_INTEGER}
first(a, b) = a
from(n) = <n> ^ from(n + 1)
nth(s, j) = if j == 0 then head(s) else nth(tail(s), j - 1)
at(m, k) = if mapMember(m, k) then first(mapLookup(m, k), mapLookup(m, k + 1)) else first(k, mapLookup(m, k))
curried(a)(b) = a - b
partial(0, _) = 1
partial(n, <a>^_) = n + a
sum(<>, n) = n
sum(<a>^t, n) = let m = n + a within if a == 2 then sum(tail(t), m) else sum(t, m)
swap(0, a, b) = a - b
swap(1, a, b) = swap(0, b, a)
swap(2, a, b) = if a < b then swap(1, b, a) else swap(a % 2 + 2 * (b % 2) - 2, a, b)
f(x, y, s) = ${integer}
g(x, y, s) = ${sequence}
h(x, y, s) = ${set}
P(x, y, s) = c.0 -> R(s) [] c.1 -> ${process}
R(s) = c?x -> P(x, 1, s)
`;

export const ARGUMENTS = [
  '0, 1, <>',
  '1, 1, <2>',
  '2, 0, <1, 0, 2>',
  '-1, 3, <0, 1 / 0>',
  '1 / 0, 2, <1>',
  'big, -big, <3>',
  '0, -1, <1, 2>',
];

/** Each value, error and transition, with the places of errors. */
function observe(text) {
  const program = new Program(new Source('test.csp', text));
  assert.deepEqual(program.errors, []);
  const evaluator = program.evaluatorFor('failures');
  const seen = [];
  const note = (work) => {
    try {
      seen.push(work());
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      seen.push(`${error.code} at ${error.at?.start}-${error.at?.end}: ${error.message}`);
    }
  };
  // Showing hides the sign of a zero.
  const exactly = (value) => (typeof value === 'number' ? value : show(value));
  for (const args of ARGUMENTS)
    for (const name of ['f', 'g', 'h'])
      note(() => evaluator.evaluate(program.expression(`${name}(${args})`, 'expression'), exactly));
  const states = [
    evaluator.evaluate(program.expression('P(0, 1, <1, 2>)', 'process'), (value) => settle(asProcess(value))),
  ];
  const numberOf = (state) => (states.includes(state) ? states.indexOf(state) : states.push(state) - 1);
  for (let i = 0; i < states.length && i < MOST_STATES; i++)
    note(() =>
      states[i]
        .transitions()
        .map(({ event, target }) => [eventName(event), numberOf(target), describe(target)]),
    );
  return seen;
}

export const EVALUATOR_PROPERTIES = [
  {
    name: 'the fast evaluator gives the values, errors and transitions of the plain one',
    runs: 80,
    arbitrary: fc.record({
      ...BODIES,
      tuning: tunings(['evaluator']).map((tuning) => ({ [HOT]: 2, ...tuning })),
    }),
    check(sample) {
      const run = (tuning) => tuned(tuning, () => observe(scriptOf(sample)));
      assert.deepEqual(run(sample.tuning), run(PLAIN));
    },
    show: (sample) => `-- Thresholds: ${JSON.stringify(sample.tuning)}\n${scriptOf(sample)}`,
  },
];
