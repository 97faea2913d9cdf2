/** Random scripts against the independent semantics. The tests run these briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ScriptError } from '../../dist/csp/base/diagnostic.js';
import { Program } from '../../dist/csp/program/program.js';
import { eventName } from '../../dist/csp/semantics/events.js';
import { asProcess, failed, settle } from '../../dist/csp/semantics/process.js';
import { derive } from '../../dist/csp/semantics/derivation.js';
import { Source } from '../../dist/csp/syntax/source.js';
import { ProcessLts } from '../../dist/refinement/network/process-lts.js';
import { eventSets, plainEvents, scriptText, scripts, setText, withoutCompressions } from './grammar.js';
import { FAULT, TooLarge, membersOf, systemOf } from './operational.js';
import * as reference from './reference.js';
import { check } from './scripts.js';
import { poolOf } from './pools.js';
import { SMALL_PARTS, tuned, tunings } from './tuning.js';

/** How many checks ended in each way, which shows that the properties are not idle. */
export const outcomes = new Map();
const count = (outcome) => outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);

function orFault(work, fault = () => FAULT) {
  try {
    return work();
  } catch (error) {
    if (error instanceof ScriptError) return fault(error);
    throw error;
  }
}

function unlessTooLarge(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}

/** The product's own state for a name, with every step kept. */
function stateOf(script, name, observation = 'steps') {
  const program = new Program(new Source('test.csp', scriptText(script)));
  assert.deepEqual(program.errors, []);
  const expression = program.expression(`${name}(0)`, 'process');
  return orFault(
    () => program.evaluatorFor(observation).evaluate(expression, (value) => settle(asProcess(value))),
    failed,
  );
}

const byTerms = (initial) => ({
  initial,
  steps: (state) => orFault(() => state.transitions().map(({ event, target }) => [eventName(event), target])),
});

function byTables(initial) {
  const lts = new ProcessLts(initial);
  const steps = (state) => {
    const all = [];
    lts.forEachEdge(state, (event, target) => {
      // Any step may be part of a counterexample, so each must replay.
      derive({ states: [lts.processAt(state), lts.processAt(target)], events: [event] });
      all.push([eventName(event), target]);
    });
    return all;
  };
  return { initial: 0, steps: (state) => orFault(() => steps(state)) };
}

const TUNINGS = tunings(['search', 'symbolic', 'scheduler']).map((tuning) => ({
  ...SMALL_PARTS,
  ...tuning,
}));
const heading = (settings) => `-- ${JSON.stringify(settings)}\n`;

const transitions = {
  name: 'the terms and the tables have the transitions of the independent semantics',
  runs: [40, 300],
  arbitrary: fc.record({
    script: fc.oneof(
      { weight: 5, arbitrary: scripts() },
      scripts({ frame: 'abandoned' }),
      scripts({ frame: 'misnamed' }),
      scripts({ frame: 'ranked', networks: 1 }),
    ),
    tuning: TUNINGS,
    observation: fc.constantFrom('steps', 'priority'),
  }),
  show: ({ script, tuning }) => heading(tuning) + scriptText(script),
  check({ script, tuning, observation }) {
    // A system that is infinite is compared as deep as it stays small.
    const oracle = systemOf(script, 'Impl');
    const depth = [12, 6, 3].find((each) => unlessTooLarge(() => reference.unfoldings([oracle], each)));
    if (!depth) return;
    tuned(tuning, () => {
      // Under priority only the compressions may change the steps.
      const state = stateOf(
        observation === 'steps' ? script : withoutCompressions(script),
        'Impl',
        observation,
      );
      const numbers = unlessTooLarge(() =>
        reference.unfoldings([oracle, byTerms(state), byTables(state)], depth),
      );
      if (!numbers) return;
      assert.equal(numbers[1], numbers[0], `the terms differ within ${depth} steps`);
      assert.equal(numbers[2], numbers[0], `the tables differ within ${depth} steps`);
      count(`depth ${depth}`);
    });
  },
};

/** Each assertion, with the function that gives its right verdicts from the two graphs. */
function claimsOf({ atoms: [x, y], urgent, reorders }) {
  const options =
    (urgent ? ` :[tau priority]: ${setText(urgent)}` : '') + (reorders ? ' :[partial order reduce]' : '');
  const claims = [
    ...['T', 'F', 'FD'].map((model) => [
      `Spec(0) [${model}= Impl(0)`,
      (impl, spec) => reference.refinement(spec, impl, model),
    ]),
    ['Impl(0) [F= Spec(0)', (impl, spec) => reference.refinement(impl, spec, 'F')],
    ...['F', 'FD'].flatMap((model) => [
      [`Impl(0) :[deadlock free [${model}]]`, (impl) => reference.deadlockFreedom(impl, model)],
      [`Impl(0) :[deterministic [${model}]]`, (impl) => reference.determinism(impl, model)],
    ]),
    ['Impl(0) :[divergence free]', reference.divergenceFreedom],
    [`Impl(0) |= LTL: "G not (e(${x}) & e(${y}))"`, (impl) => reference.neverBothEnabled(impl, x, y)],
    [`Impl(0) |= LTL: "G ([${x}] => X not e(${y}))"`, (impl) => reference.neverEnabledAfter(impl, x, y)],
  ];
  return claims.map(([text, decide]) => ({ text: text + options, decide }));
}

const ENGINES = ['auto', 'explicit', 'explicit'];

const textOf = (sample) =>
  scriptText(sample.script) +
  claimsOf(sample)
    .map(({ text }) => `assert ${text}\n`)
    .join('');

function verdicts(
  name,
  runs,
  arbitrary,
  { systemFor = systemOf, isComparable = () => true, engines = ENGINES } = {},
) {
  return {
    name,
    runs,
    arbitrary: fc.record({
      script: arbitrary,
      tuning: TUNINGS,
      atoms: fc.tuple(plainEvents, plainEvents),
      urgent: fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, eventSets),
      reorders: fc.constantFrom(false, false, true),
      reductions: fc.constantFrom(true, true, true, false),
      engine: fc.constantFrom(...engines),
      workers: fc.constantFrom(...Array(12).fill(1), 2, 3),
    }),
    show: (sample) =>
      heading({
        ...sample.tuning,
        reductions: sample.reductions,
        workers: sample.workers,
        engine: sample.engine,
      }) + textOf(sample),
    check(sample) {
      const { script, tuning, urgent, reductions, workers, engine } = sample;
      const graphFor = (process) => {
        const graph = reference.graphOf(systemFor(script, process));
        return urgent ? reference.withTauPriority(graph, membersOf(urgent)) : graph;
      };
      const [impl, spec] =
        (isComparable(script) && unlessTooLarge(() => ['Impl', 'Spec'].map(graphFor))) || [];
      if (!spec) return;
      const results = tuned(tuning, () =>
        check(textOf(sample), { reductions, engine, pool: poolOf(workers), timeout: 20 }),
      );
      claimsOf(sample).forEach(({ text, decide }, i) => {
        const { verdict, reason = '', counterexample } = results[i];
        const right = unlessTooLarge(() => decide(impl, spec)) ?? [verdict];
        assert.ok(right.includes(verdict), `${text} gives ${verdict}, not ${right.join(' or ')}. ${reason}`);
        const subject = text.startsWith('Impl(0) [F=') ? spec : impl;
        if (counterexample)
          assert.ok(reference.hasTrace(subject, counterexample.trace), `${text} has a false trace`);
        count(counterexample?.kind ?? verdict);
      });
    },
  };
}

/** Without its chases a script must be finite, since a chase through endless hidden steps never ends. */
function canBeChased(script) {
  const text = scriptText(script);
  const plain = JSON.parse(JSON.stringify(script).replaceAll('"chase"', '"compress"'));
  // What chase picks depends on the form of a process, which compressions and short forms change.
  const isExact =
    !/(CHAOS|normal|lazynorm|diamond|compress|bisim|factor|explicate)\(|(\w+\([^()]*\)) \[\] \2/.test(text);
  return (
    isExact &&
    ['Impl', 'Spec'].every((name) => unlessTooLarge(() => reference.graphOf(systemOf(plain, name))))
  );
}

export const PROCESS_PROPERTIES = [
  transitions,
  verdicts(
    'every verdict is that of the independent semantics',
    [45, 330],
    fc.oneof({ weight: 5, arbitrary: scripts() }, scripts({ frame: 'ranked', networks: 1 })),
  ),
  verdicts(
    'no compression changes a verdict under priority',
    [25, 180],
    scripts({ frame: 'compressed', relations: ['uncompressed'], networks: 1, faults: 0 }),
  ),
  verdicts(
    'no verdict depends on whether a compression is left out',
    [20, 150],
    fc.oneof(
      scripts({ frame: 'recompressed', priority: 0, networks: 1, faults: 0 }),
      scripts({ frame: 'compressedMisnamed', priority: 0, networks: 1 }),
    ),
  ),
  verdicts(
    'with chase, every verdict is that of the terms',
    [45, 330],
    fc.oneof(scripts({ withChase: true }), {
      weight: 4,
      arbitrary: scripts({ frame: 'chased', compression: 0, priority: 0, networks: 1, sequences: 1 }),
    }),
    { systemFor: (script, name) => byTerms(stateOf(script, name)), isComparable: canBeChased },
  ),
  verdicts(
    'every verdict of the symbolic engine is that of the independent semantics',
    [25, 180],
    fc.oneof(scripts(), scripts({ networks: 1, priority: 0 }), scripts({ frame: 'misnamed', priority: 0 })),
    { engines: ['symbolic'] },
  ),
];
