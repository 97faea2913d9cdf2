/** The finer models against their definitions. The tests run this briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { finerRefinement, following } from './finer-models.js';
import { scriptText, scripts } from './grammar.js';
import { TooLarge, systemOf } from './operational.js';
import * as reference from './reference.js';
import { check } from './scripts.js';
import { SMALL_PARTS, tuned } from './tuning.js';

export const outcomes = new Set();

/** Each finer model follows the next coarser one. */
const MODELS = ['F', 'V', 'R', 'FD', 'VD', 'RD'];
const isFiner = (model) => !model.startsWith('F');

const claims = (spec, impl) => MODELS.map((model) => `assert ${spec} [${model}= ${impl}\n`).join('');
const isWithin = (small, large) => small.every((event) => large.includes(event));

function compare(text, graphs) {
  let spec, impl, right;
  try {
    [spec, impl] = graphs();
    right = MODELS.map((model) =>
      (isFiner(model) ? finerRefinement : reference.refinement)(spec, impl, model),
    );
  } catch (error) {
    if (error instanceof TooLarge) return;
    throw error;
  }
  const results = tuned(SMALL_PARTS, () => check(text, { timeout: 20 }));
  results.forEach(({ assertion, verdict, counterexample }, i) => {
    const model = MODELS[i];
    assert.ok(right[i].includes(verdict), `${assertion} gives ${verdict}, not ${right[i].join(' or ')}`);
    if (!isFiner(model)) return;
    outcomes.add(`${model} ${counterexample?.kind ?? verdict}`);
    if (!counterexample) return;
    const { kind, trace, offers } = counterexample;
    if (results[i - 1].verdict === 'pass') outcomes.add(`${model} parts more than ${MODELS[i - 1]}`);
    const isSame = (a, b) => isWithin(a, b) && isWithin(b, a);
    assert.ok(
      following(impl, trace, offers, isSame).length > 0,
      `${assertion}: the implementation lacks the run`,
    );
    if (kind === 'trace' || kind === 'revival')
      assert.deepEqual(
        following(spec, trace, offers, isWithin),
        [],
        `${assertion}: the specification has the run`,
      );
  });
}

/** A graph is a list of each state's steps. Moving one step to another state often keeps the coarser models. */
const SIZE = 4;
const steps = fc.tuple(fc.constantFrom('a', 'a', 'b', 'τ'), fc.nat(SIZE - 1));
const graphs = fc.array(fc.array(steps, { maxLength: 3 }), { minLength: SIZE, maxLength: SIZE });
const nearPairs = fc
  .tuple(graphs, fc.array(fc.tuple(fc.nat(SIZE - 1), fc.nat(2)), { minLength: 1, maxLength: 2 }))
  .map(([graph, moves]) => {
    const other = graph.map((own) => [...own]);
    for (const [state, index] of moves) {
      const hidden = other[state].find(([event]) => event === 'τ');
      if (hidden) other[hidden[1]].push(...other[state].splice(index, 1));
      else other[state].splice(index, 1);
    }
    return [graph, other];
  });

const graphText = (name, graph, compression) =>
  graph
    .map(
      (own, state) =>
        `${name}${state} = ${[...own.map(([event, to]) => `${event === 'τ' ? 'h' : event} -> ${name}${to}`), 'STOP'].join(' [] ')}\n`,
    )
    .join('') + `${name} = ${compression}(${name}0 \\ {h})\n`;
const COMPRESSIONS = ['normal', 'diamond', 'sbisim', 'dbisim', 'wbisim', 'tau_loop_factor', 'model_compress'];
const compressions = fc.oneof(fc.constant(''), fc.constantFrom(...COMPRESSIONS));
const pairText = ({ pair, by }) =>
  `channel a, b, h\ntransparent ${COMPRESSIONS}\n${graphText('S', pair[0], by[0])}${graphText('I', pair[1], by[1])}${claims('S', 'I')}`;
const wholeText = (script) => scriptText(script) + claims('Spec(0)', 'Impl(0)');

export const FINER_PROPERTIES = [
  {
    name: 'in the finer models, graphs that are nearly alike get the verdicts of the definitions',
    runs: [120, 660],
    arbitrary: fc.record({ pair: nearPairs, by: fc.tuple(compressions, compressions) }),
    show: pairText,
    check: (sample) => compare(pairText(sample), () => sample.pair),
  },
  {
    name: 'in the finer models, scripts from the whole grammar get the verdicts of the definitions',
    runs: [20, 120],
    arbitrary: scripts(),
    show: wholeText,
    check: (script) =>
      compare(wholeText(script), () =>
        ['Spec', 'Impl'].map((name) => reference.graphOf(systemOf(script, name))),
      ),
  },
];
