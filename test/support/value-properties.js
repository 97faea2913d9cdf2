/** Random tests of values against plain JavaScript. `check` throws on a difference, and `show` gives its script. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { check, evaluator } from './scripts.js';
import { DECLARATIONS, setPairs, universeOf } from './set-universes.js';
import { tuned, tunings } from './tuning.js';

const MAX = BigInt(Number.MAX_SAFE_INTEGER);
const literal = (n) => (n < 0 ? `(0 - ${-n})` : `${n}`);
const exact = (n) => (n > MAX || n < -MAX ? { code: 'overflow' } : `${n}`);
const tuningNote = (tuning) => `-- Thresholds: ${JSON.stringify(tuning)}`;

/**
 * `pose` gives declarations, and questions: each an expression, with its value or its error's code. Where
 * `mayBeUndecided`, an error that says so will also do.
 */
function questioning(name, runs, arbitrary, pose) {
  return {
    name,
    runs,
    arbitrary: fc.record({ input: arbitrary, tuning: tunings(['sets']) }),
    check({ input, tuning }) {
      const { declarations = '', questions, mayBeUndecided } = pose(input);
      tuned(tuning, () => {
        const value = evaluator(declarations);
        for (const [text, expected] of questions) {
          const answer = value(text);
          if (mayBeUndecided && answer.code === 'infinite') continue;
          const found = typeof answer === 'string' ? answer : { code: answer.code };
          const wanted = typeof expected === 'object' ? expected : `${expected}`;
          assert.deepEqual(
            found,
            wanted,
            `${text} is ${JSON.stringify(answer)}, not ${JSON.stringify(wanted)}`,
          );
        }
      });
    },
    show({ input, tuning }) {
      const { declarations = '', questions } = pose(input);
      const prints = questions.map(([text, expected]) => `-- ${JSON.stringify(expected)}\nprint ${text}`);
      return [tuningNote(tuning), declarations, ...prints].join('\n');
    },
  };
}

/** The lexicographic order of lists. */
function compareLists(a, b, compare) {
  for (let i = 0; i < a.length && i < b.length; i++)
    if (compare(a[i], b[i]) !== 0) return compare(a[i], b[i]);
  return a.length - b.length;
}

const PATTERNS = `
shape({}) = 0
shape({_}) = 1
shape(_) = 2
only({x}) = x
`;

function poseSets(sample) {
  const { a, b } = sample;
  const { cells, partial, ascending } = universeOf(sample);
  const inA = cells.filter((_, i) => a.holds[i]);
  const inB = cells.filter((_, i) => b.holds[i]);
  const within = inA.every((cell) => inB.includes(cell));
  const same = within && inA.length === inB.length;
  const isInfinite = inA.some(({ size }) => size === Infinity);
  const size = isInfinite ? Infinity : inA.reduce((sum, cell) => sum + cell.size, 0n);
  const truths = [
    ['A == B', same],
    ['A <= B', within],
    ['A < B', within && !same],
    ['member(A, {B})', same],
    ['card({A, B}) == 1', same],
    ['member((0, <A>), {(0, <B>)})', same],
    ['mapMember((| A => 0 |), B)', same],
    ['(| 0 => A |) == (| 0 => B |)', same],
    ['member(A, Set(B))', within],
    ['empty(A)', inA.length === 0],
    ...cells.map(({ text }, i) => [`member(${text}, A)`, a.holds[i]]),
    ...cells.map(({ text }, i) => [`member(${text}, only({B}))`, b.holds[i]]),
  ];
  if (size === 1n) truths.push([`only(A) == (${inA[0].text})`, true]);
  if (size <= 50) truths.push([`set(seq(A)) == A and length(seq(A)) == ${size}`, true]);
  if (ascending && !a.holds[0] && !b.holds[0]) {
    const side = compareLists(inA, inB, (x, y) => x.n - y.n);
    truths.push(['(A, 0) < (B, 0)', side < 0], ['head(seq({A, B})) == A', side <= 0]);
  }
  const questions = [
    // One question at a time costs a parse each, but lets an undecided one spare the others.
    ...(partial ? truths.slice(0, 10) : []),
    together(partial ? truths.slice(10) : truths),
    ['shape(A)', size < 2 ? size : 2].map(String),
    ['card(A)', isInfinite ? { code: 'infinite' } : exact(size)],
  ];
  const declarations = `${DECLARATIONS}${PATTERNS}A = ${a.text}\nB = ${b.text}`;
  return { declarations, questions, mayBeUndecided: partial };
}

function together(questions) {
  return [
    `(${questions.map(([text]) => text).join(', ')})`,
    `(${questions.map(([, value]) => value).join(', ')})`,
  ];
}

/** A comprehension over an infinite set has no normal form. It may get an error, but never a wrong answer. */
function poseComprehensions([from, step, other]) {
  const rule = `{x + ${step} | x <- {${from}..}}`;
  const same = from + step === other;
  const questions = [
    [`member(${rule}, {{${other}..}})`, same],
    [`card({${rule}, {${other}..}})`, same ? 1 : 2],
    [`mapMember((| {${other}..} => 0 |), ${rule})`, same],
    [`shape(${rule})`, 2],
    [`{4..${other + 9}} <= Union({${rule}, {0}})`, true],
    [`${rule} <= {0..${other}}`, false],
  ];
  return { declarations: PATTERNS, questions, mayBeUndecided: true };
}

/** A pool of members that are taken out and put back has one state for each choice of them. */
function poolScript({ input: { a, b, singles } }) {
  const steps = singles.map(
    ({ text }, i) => `get.${i} -> Pool(diff(S, {${text}})) [] put.${i} -> Pool(union(S, {${text}}))`,
  );
  return `${DECLARATIONS}channel get, put, start : {0, 1}
Pool(S) = ${steps.join(' [] ')}
assert start.0 -> Pool(${a.text}) [] start.1 -> Pool(${b.text}) :[deadlock free [F]]`;
}

const pools = {
  name: 'equal sets are one parameter',
  runs: 60,
  arbitrary: fc.record({
    input: setPairs.filter((sample) => !universeOf(sample).partial),
    tuning: tunings(['sets']),
  }),
  check(sample) {
    const { a, b, singles } = sample.input;
    const { cells } = universeOf(sample.input);
    const alike = cells.every((cell, i) => singles.includes(cell) || a.holds[i] === b.holds[i]);
    const options = { reductions: false, maxStates: 100, timeout: 5 };
    const [{ verdict, states }] = tuned(sample.tuning, () => check(poolScript(sample), options));
    assert.deepEqual(
      { verdict, states },
      { verdict: 'pass', states: 1 + (alike ? 1 : 2) * 2 ** singles.length },
    );
  },
  show: (sample) => `${tuningNote(sample.tuning)}\n${poolScript(sample)}`,
};

const familyPools = {
  ...pools,
  name: 'a set of sets, sequences or maps comes back when its members are put back',
  runs: 20,
  arbitrary: fc.record({
    input: setPairs
      .filter((sample) => universeOf(sample).partial && /^(Set|Seq|Map)\(/.test(sample.a.text))
      .map((sample) => ({ ...sample, b: sample.a })),
    tuning: tunings(['sets']),
  }),
  check(sample) {
    const options = { reductions: false, maxStates: 100, timeout: 5 };
    assert.equal(tuned(sample.tuning, () => check(poolScript(sample), options))[0].verdict, 'pass');
  },
};

const nearLimits = fc
  .tuple(
    fc.constantFrom(0n, MAX, MAX, MAX / 2n, MAX / 3n, 2n ** 31n, 94906266n),
    fc.bigInt(-7n, 7n),
    fc.boolean(),
  )
  .map(([base, offset, isNegative]) => {
    const n = base + offset > MAX ? base - offset : base + offset;
    return isNegative ? -n : n;
  });

function poseArithmetic([a, b, small, exponent]) {
  const floor = (x, y) => x / y - (x % y !== 0n && x < 0n !== y < 0n ? 1n : 0n);
  const dividing = (y) => [
    [`${literal(a)} / ${literal(y)}`, y === 0n ? { code: 'division-by-zero' } : exact(floor(a, y))],
    [`${literal(a)} % ${literal(y)}`, y === 0n ? { code: 'division-by-zero' } : exact(a - y * floor(a, y))],
  ];
  const range = `{${literal(a)}..${literal(b)}}`;
  const count = b < a ? 0n : b - a + 1n;
  const few = small < 0n ? -small : small;
  const questions = [
    [`${literal(a)} + ${literal(b)}`, exact(a + b)],
    [`${literal(a)} - ${literal(b)}`, exact(a - b)],
    [`${literal(a)} * ${literal(b)}`, exact(a * b)],
    ...dividing(b),
    ...dividing(small),
    [`card(${range})`, exact(count)],
    [`card(union(${range}, {0}))`, exact(count + (a <= 0n && b >= 0n ? 0n : 1n))],
    ['card(Grid)', exact(count * few)],
    ['card({| c |})', exact(count * few)],
    [`card(Set({1..${exponent}}))`, exact(2n ** exponent)],
    [`card(Map({1..${exponent}}, {1..${few}}))`, exact((few + 1n) ** exponent)],
    [`head(tail(tail(<${literal(a)}..>)))`, exact(a + 2n)],
    [`head(tail(tail(seq({${literal(a)}..}))))`, exact(a + 2n)],
  ];
  return {
    declarations: `nametype Grid = (${range}, {1..${few}})\nchannel c : ${range}.{1..${few}}`,
    questions,
  };
}

const digit = fc.nat(2);
const ascending = (numbers) => [...new Set(numbers)].sort((a, b) => a - b);
const entries = fc.array(fc.tuple(digit, digit), { maxLength: 4 });
const showPairs = (pairs) => pairs.map(([a, b]) => `(${a}, ${b})`).join(', ');
const inOrder = (map) => [...map].sort(([a], [b]) => a - b);

function poseMaps([first, second, key]) {
  const map = new Map(first);
  const updated = new Map(first);
  for (const [k] of second) updated.set(k, second.find(([other]) => other === k)[1]);
  const other = new Map(second);
  const isBelow = [...map].every(([k, value]) => other.has(k) && value <= other.get(k));
  const m = `mapFromList(<${showPairs(first)}>)`;
  const listing = (pairs) => `<${showPairs(inOrder(pairs))}>`;
  const flags = (pairs) => `mapFromList(<${showPairs(pairs.map(([k, value]) => [k, value > 0]))}>)`;
  const questions = [
    [`mapToList(${m})`, listing(map)],
    [`mapToList(mapUpdateMultiple(${m}, <${showPairs(second)}>))`, listing(updated)],
    [`mapToList(mapUpdate(${m}, ${key}, 9))`, listing(new Map([...map, [key, 9]]))],
    [`mapToList(mapDelete(${m}, ${key}))`, listing([...map].filter(([k]) => k !== key))],
    [`${m} <= mapFromList(<${showPairs(second)}>)`, isBelow],
    [
      `${flags(first)} <= ${flags(second)}`,
      [...map].every(([k, v]) => other.has(k) && (v === 0 || other.get(k) > 0)),
    ],
  ];
  return { questions: [together(questions)] };
}

/** Values of one random type. `rank` is a number, or a list of ranks that compares lexicographically. */
const compareRanks = (a, b) => (Array.isArray(a) ? compareLists(a, b, compareRanks) : a - b);
const texts = (items) => items.map(({ text }) => text).join(', ');
const ranks = (items) => items.map(({ rank }) => rank);
const distinctRanks = (all) =>
  all.sort(compareRanks).filter((rank, i) => i === 0 || compareRanks(all[i - 1], rank) !== 0);

const TYPE_FORMERS = {
  sequence: (item) =>
    fc.array(item, { maxLength: 3 }).map((items) => ({ text: `< ${texts(items)} >`, rank: ranks(items) })),
  set: (item) =>
    fc
      .array(item, { maxLength: 4 })
      .map((items) => ({ text: `{${texts(items)}}`, rank: distinctRanks(ranks(items)) })),
  tuple: (item) => fc.tuple(item, item).map((items) => ({ text: `(${texts(items)})`, rank: ranks(items) })),
  map: (item) =>
    fc.array(fc.tuple(digit, item), { maxLength: 2 }).map((pairs) => ({
      text: `mapFromList(<${showPairs(pairs.map(([key, { text }]) => [key, text]))}>)`,
      rank: inOrder(new Map(pairs)).map(([key, { rank }]) => [key, rank]),
    })),
};

const comparables = fc
  .array(fc.constantFrom(...Object.keys(TYPE_FORMERS)), { maxLength: 2 })
  .chain((formers) => {
    const numbers = fc.nat(4).map((n) => ({ text: `${n}`, rank: n }));
    const values = formers.reduce((item, former) => TYPE_FORMERS[former](item), numbers);
    return fc.tuple(values, values);
  });

function poseOrders([a, b]) {
  const side = compareRanks(a.rank, b.rank);
  const questions = [
    ['(A, 0) < (B, 0)', side < 0],
    ['(A, 1) <= (B, 0)', side < 0],
    ['(0, A) >= (0, B)', side >= 0],
    ['head(seq({B, A})) == A', side <= 0],
    ['head(mapToList((| B => 0, A => 0 |))) == (A, 0)', side <= 0],
  ];
  return { declarations: `A = ${a.text}\nB = ${b.text}`, questions: [together(questions)] };
}

function poseClosures([relation, domain]) {
  const pairs = [];
  const seen = new Set();
  for (const start of ascending(relation.map(([first]) => first))) {
    if (seen.has(start)) continue;
    const reached = new Set([start]);
    for (const n of reached)
      for (const pair of relation) if (pair.includes(n)) pair.forEach((m) => reached.add(m));
    for (const n of ascending(reached)) {
      seen.add(n);
      if (n !== start && domain.includes(n) && domain.includes(start)) pairs.push([start, n]);
    }
  }
  const question = [`mtransclose({${showPairs(relation)}}, {${domain}})`, `{${showPairs(pairs)}}`];
  return { declarations: 'external mtransclose', questions: [question] };
}

function bufferScript([capacity, trace]) {
  return `channel put, take, full, none
assert SIGNAL_BUFFER(${capacity}, full, none, {(put, take)}) :[has trace [T]]: <${trace.join(', ')}>`;
}

const buffers = {
  name: 'a signal buffer tells when it is full and when it is empty',
  runs: 30,
  arbitrary: fc.tuple(
    fc.integer({ min: 1, max: 2 }),
    fc.array(fc.constantFrom('put', 'take', 'full', 'none'), { minLength: 1, maxLength: 3 }),
  ),
  check([capacity, trace]) {
    let held = 0;
    const steps = {
      put: () => ++held <= capacity,
      take: () => --held >= 0,
      full: () => held === capacity,
      none: () => held === 0,
    };
    const expected = trace.every((event) => steps[event]()) ? 'pass' : 'fail';
    assert.equal(check(bufferScript([capacity, trace]))[0].verdict, expected);
  },
  show: bufferScript,
};

const relations = fc.tuple(
  fc.array(fc.tuple(fc.nat(5), fc.nat(5)), { maxLength: 5 }),
  fc.subarray([0, 1, 2, 3, 4, 5], { minLength: 3 }),
);

export const VALUE_PROPERTIES = [
  questioning('equal sets are equal however they were built', 90, setPairs, poseSets),
  questioning(
    'an endless comprehension gets no wrong answer',
    15,
    fc.tuple(digit, digit, digit),
    poseComprehensions,
  ),
  pools,
  familyPools,
  questioning(
    'integers are exact or an error',
    60,
    fc.tuple(nearLimits, nearLimits, fc.bigInt(-7n, 7n), fc.bigInt(0n, 60n)),
    poseArithmetic,
  ),
  questioning('maps agree with those of JavaScript', 40, fc.tuple(entries, entries, digit), poseMaps),
  questioning('tuples compare, and sets are listed, in one total order', 60, comparables, poseOrders),
  questioning('mtransclose pairs each class with its representative', 30, relations, poseClosures),
  buffers,
];
