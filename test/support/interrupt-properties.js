/** Evaluation that is cut off at polls and tried again, against evaluation that is left alone. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ScriptError } from '../../dist/csp/base/diagnostic.js';
import { within } from '../../dist/csp/base/interrupts.js';
import { Program } from '../../dist/csp/program/program.js';
import { derivations } from '../../dist/csp/semantics/derivation.js';
import { eventName } from '../../dist/csp/semantics/events.js';
import { initialsOf } from '../../dist/csp/semantics/initials.js';
import { asProcess, settle, STOP, transitionsOf } from '../../dist/csp/semantics/process.js';
import { ComponentNames } from '../../dist/csp/simulation/explanation.js';
import { Source } from '../../dist/csp/syntax/source.js';
import { show } from '../../dist/csp/values/value.js';
import { ARGUMENTS, BODIES, scriptOf } from './evaluator-properties.js';
import { scripts, scriptText, withoutCompressions } from './grammar.js';
import { DECLARATIONS, setPairs, universeOf } from './set-universes.js';
import { tuned, tunings } from './tuning.js';

const MOST_STATES = 12;
/** A sample is passed over if one of its questions takes more work than this when it is left alone. */
const MOST_WORK = 300_000;
const UNFINISHED = 'unfinished';

/** How many cuts were made, and how many samples were compared or passed over. It shows that the properties are not idle. */
export const tally = { cuts: 0, compared: 0, passedOver: 0 };

function orFault(question) {
  try {
    return question();
  } catch (error) {
    // A random definition may recur without end, and a test has a small stack.
    if (error instanceof RangeError && /call stack/.test(error.message)) return UNFINISHED;
    if (!(error instanceof ScriptError)) throw error;
    return `${error.code} at ${error.at?.start}-${error.at?.end}: ${error.message}`;
  }
}

const attempt = (allowance, question) => within(allowance, () => orFault(question));
const leftAlone = (question) => (attempt(MOST_WORK, question) ?? { value: UNFINISHED }).value;

/** Asks a question with one allowance after another. With `isSteady` they go up by a poll at a time, and else at random. */
function cutting({ seed, isSteady, interleaves }) {
  const random = (count) =>
    Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * count);
  return (question, others) => {
    for (let most = 1; most < 20 * MOST_WORK; most += most < 100 ? (isSteady ? 1 : 4) : most >> 2) {
      const ended = attempt(isSteady || most > MOST_WORK ? most : 1 + random(most), question);
      if (ended) return ended.value;
      tally.cuts++;
      if (interleaves && random(3) === 0) attempt(1 + random(4 * most), others[random(others.length)]);
    }
    return UNFINISHED;
  };
}

/** The answers to some expressions, the first few states of some processes, and the places of the warnings. */
function observe({ text, expressions = [], processes = [], observation = 'failures' }, ask) {
  const program = new Program(new Source('test.csp', text));
  assert.deepEqual(program.errors, []);
  const evaluator = program.evaluatorFor(observation);
  const evaluation = (convert) => (source) => {
    const expression = program.expression(source, 'expression');
    return () => evaluator.evaluate(expression, convert);
  };
  const questions = expressions.map(evaluation(show));
  const starts = processes.map(evaluation((value) => settle(asProcess(value))));
  const others = [...questions, ...starts];
  const seen = questions.map((question) => ask(question, others));

  const states = [];
  const numberOf = (state) => (states.includes(state) ? states.indexOf(state) : states.push(state) - 1);
  const steps = (all) =>
    Array.isArray(all) ? all.map((step) => [eventName(step.event), numberOf(step.target)]) : all;
  for (const start of starts) {
    const state = ask(start, others);
    seen.push(typeof state === 'string' ? state : numberOf(state));
  }
  for (let i = 0; i < states.length && i < MOST_STATES && !seen.includes(UNFINISHED); i++) {
    const state = states[i];
    const naming = new ComponentNames(STOP);
    const own = [
      () => state.isStable(),
      () => [...initialsOf(state)].map(eventName),
      () => transitionsOf(state),
      () => derivations(state),
      () => naming.statesIn(state).map(({ component }) => [component, component in naming.names]),
    ];
    others.push(...own);
    const [isStable, initials, transitions, derived, components] = own.map((question) =>
      ask(question, others),
    );
    seen.push(isStable, initials, steps(transitions), steps(derived), components);
  }
  const warnings = program.lateWarnings.of({}).map(({ at }) => at.start);
  return [...seen, warnings.sort()];
}

function surviving(name, runs, areas, input, pose) {
  const cuts = fc.record({ seed: fc.nat(), isSteady: fc.boolean(), interleaves: fc.boolean() });
  return {
    name: `${name} come out the same when they are cut off and tried again`,
    runs,
    arbitrary: fc.record({ input, cuts, tuning: tunings(areas) }),
    check({ input, cuts, tuning }) {
      // The run with cuts goes first, since a value polls only when it is first interned.
      const [found, expected] = [cutting(cuts), leftAlone].map((ask) =>
        tuned(tuning, () => observe(pose(input), ask)),
      );
      if (expected.includes(UNFINISHED)) return void tally.passedOver++;
      tally.compared++;
      assert.deepEqual(found, expected);
    },
    show({ input, cuts, tuning }) {
      const { text, expressions = [], observation } = pose(input);
      const prints = expressions.map((expression) => `print ${expression}`);
      return [`-- ${JSON.stringify({ cuts, tuning, observation })}`, text, ...prints].join('\n');
    },
  };
}

const TAKE = 'take(n, s) = if n == 0 or null(s) then <> else <head(s)> ^ take(n - 1, tail(s))\n';

/** A value is given a name, so that what one attempt leaves of it is there for the next. */
function poseProgram([bodies, args]) {
  const { integer, sequence } = bodies;
  const values = [
    ...['f', 'g', 'h'].map((name) => `${name}(${args})`),
    ...['ranges', 'matched', 'endless', 'strays'].map((name) => `${name}(${args})`),
  ];
  const text = `${scriptOf(bodies)}${TAKE}channel pair : {(0, 0)}
ranges(x, y, s) = <first(x % 2, y)..nth(<2, 1>, y % 2) | x <- ${sequence}>
matched(x, y, s) = <first(a, b) | (1, a, b) <- <(first(x % 2, y), x, y) | x <- <0..4> ^ ${sequence}>>
endless(x, y, s) = take(4, seq({first(x, y), first(x + ${integer}, y) | x <- diff({0..}, {1})}))
strays(x, y, s) = {pair.(x, ${integer})}
${values.map((value, i) => `v${i} = ${value}`).join('\n')}`;
  return { text, expressions: values.map((_, i) => `v${i}`), processes: [`P(${args})`] };
}

function poseSets(sample) {
  const { a, b } = sample;
  const { cells } = universeOf(sample);
  const sizes = cells.filter((_, i) => a.holds[i]).map(({ size }) => size);
  const isListed = sizes.includes(Infinity) || sizes.every((size) => size < 50);
  return {
    text: `${DECLARATIONS}${TAKE}A = ${a.text}\nB = ${b.text}\nlisted = seq(A)`,
    expressions: [
      ...['A == B', 'B <= A', 'card(A)', 'empty(B)', 'card({A, B})'],
      ...(isListed ? ['take(6, listed)'] : []),
      `(${cells.map(({ text }) => `member(${text}, B)`).join(', ')})`,
    ],
  };
}

export const INTERRUPT_PROPERTIES = [
  surviving(
    'values',
    40,
    ['evaluator'],
    fc.tuple(fc.record(BODIES), fc.constantFrom(...ARGUMENTS)),
    poseProgram,
  ),
  surviving('sets', 25, ['sets'], setPairs, poseSets),
  surviving(
    'transitions',
    60,
    ['evaluator', 'search'],
    fc.tuple(scripts({ withChase: true }), fc.constantFrom('failures', 'priority')),
    ([script, observation]) => ({
      text: scriptText(withoutCompressions(script)),
      processes: ['Impl(0)', 'Spec(0)'],
      observation,
    }),
  ),
];
