/** Processes with a few executions, whose every prefix brute force can test. The tests run this briefly, and the soak at length. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { allows } from './memory-oracles.js';
import { check } from './scripts.js';

const bit = fc.nat(1);
const access = fc.tuple(fc.constantFrom('R', 'W'), fc.nat(2), bit, bit).map((fields) => fields.join('.'));
/** Processor 1 reads a write that only a later one can explain, so that no log and no window fits what follows. */
const PROPHETIC = ['W.0.1.1', 'W.0.0.1', 'R.1.0.1', 'W.2.0.1', 'R.1.1.0'];
const execution = fc
  .tuple(fc.constantFrom([], PROPHETIC, PROPHETIC), fc.array(access, { maxLength: 3 }))
  .map((parts) => parts.flat());

const textOf = ({ executions, model }) => `channel R, W : {0..2}.{0, 1}.{0, 1}
Runs = ${executions.map((events) => [...events, 'STOP'].join(' -> ')).join(' |~| ')}
assert Runs :[consistent [${model}]]: (R, W)
`;

export const FINITE_PROPERTIES = [
  {
    name: 'a process with a few executions has the verdict that brute force gives',
    runs: 15,
    arbitrary: fc.record({
      executions: fc.array(execution, { minLength: 1, maxLength: 2 }),
      model: fc.constantFrom('SC', 'SC', 'TSO', 'PSO', 'coherence'),
      engine: fc.constantFrom('auto', 'symbolic'),
    }),
    show: textOf,
    check(sample) {
      const { executions, model, engine } = sample;
      const holds = executions.every((events) =>
        events.every((_, i) => allows(model, events.slice(0, i + 1))),
      );
      assert.equal(check(textOf(sample), { engine })[0].verdict, holds ? 'pass' : 'fail');
    },
  },
];
