import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { coverageOf } from '../../../dist/refinement/coverage/report.js';
import { Program } from '../../../dist/csp/program/program.js';
import { derivations } from '../../../dist/csp/semantics/derivation.js';
import { prefixesTaken } from '../../../dist/csp/semantics/origins.js';
import { Source } from '../../../dist/csp/syntax/source.js';
import { scriptText, scripts, withoutCompressions } from '../../support/grammar.js';
import { FAULT, TooLarge, systemOf } from '../../support/operational.js';
import { holds } from '../../support/processes.js';
import { open, resources } from '../../support/scripts.js';
import { tuned, tunings } from '../../support/tuning.js';

const PREFIXES = ['prefix', 'output', 'input', 'pick'];
const FAULTY = { op: 'output', value: '3', args: [{ op: 'stop', args: [] }] };
const MOST_STATES = 300;

function meetsFault(script) {
  const { initial, steps } = systemOf(script, 'Impl');
  const states = new Set([initial]);
  for (const state of states) {
    if (steps(state) === FAULT) return true;
    for (const [, next] of steps(state)) states.add(next);
    if (states.size > MOST_STATES) throw new TooLarge();
  }
  return false;
}

/** By the independent semantics: a prefix is taken if a fault that is put after it is met. */
function byPlanting(script, name, position) {
  let left = position;
  const plant = (term) =>
    PREFIXES.includes(term.op) && left-- === 0
      ? { ...term, args: [FAULTY] }
      : { ...term, args: term.args.map(plant) };
  return meetsFault({ ...script, [name]: { ...script[name], body: plant(script[name].body) } });
}

/** By a walk over whole terms, with no table and no diagram. Compressions leave the prefixes in their order. */
function byTerms(script, prefixes) {
  const program = new Program(new Source('test.csp', scriptText(withoutCompressions(script))));
  const states = new Set([program.process('Impl(0)').process]);
  const taken = new Set();
  for (const state of states) {
    for (const { target, moves } of derivations(state)) {
      states.add(target);
      for (const { from, event } of moves)
        for (const { start } of prefixesTaken(from, event)) taken.add(start);
    }
    if (states.size > 10 * MOST_STATES) throw new TooLarge();
  }
  const { text } = program.declarations[0].at.source;
  const starts = Array.from(
    text.matchAll(/\b(\w+|d!\(\(n \+ 1\) % 3\)|d!\(.\)|\w[?$]n) ->/g),
    ({ index }) => index,
  );
  assert.equal(starts.length, prefixes.length);
  return starts.map((start) => taken.has(start));
}

const seen = { taken: 0, untaken: 0 };

function compare({ script, tuning }) {
  if (meetsFault(script)) return;
  const text = `${scriptText(script)}assert Impl(0) :[deadlock free]`;
  const [explicit, ...others] = ['explicit', 'symbolic', 'auto'].map((engine) =>
    tuned(tuning, () => {
      const { checker } = open(text);
      return coverageOf(
        checker.prefixes(),
        checker.coverage(resources({ engine, maxStates: 20 * MOST_STATES }), 0),
      );
    }),
  );
  const { prefixes, partial } = explicit;
  const walked = byTerms(script, prefixes);
  assert.equal(partial, undefined);
  for (const other of others) assert.deepEqual(other, explicit);
  assert.deepEqual(
    prefixes.map(({ taken }) => taken),
    walked,
  );
  // An exception discards what follows its event, and time may not pass to reach it.
  const isExact = !text.includes('|>') && !text.includes('Timed');
  for (const prefix of prefixes.filter(({ used }) => used)) {
    const [name] = /\w+/.exec(text.split('\n')[prefix.line - 1]);
    const position = prefixes.filter(({ line }) => line === prefix.line).indexOf(prefix);
    const isMet = byPlanting(script, name, position);
    if (isExact || isMet) assert.equal(prefix.taken, isMet, `${prefix.line}:${prefix.column}`);
    seen[prefix.taken ? 'taken' : 'untaken']++;
  }
}

test('both engines take the prefixes that a walk over terms and the independent semantics take', (t) => {
  holds(t, {
    runs: 50,
    arbitrary: fc.record({
      script: fc.oneof(
        ...[undefined, undefined, 'ranked', 'recompressed', 'abandoned'].map((frame) =>
          scripts({ faults: 0, frame, relations: ['finished'] }),
        ),
      ),
      tuning: tunings(['symbolic', 'scheduler']),
    }),
    check(sample) {
      try {
        compare(sample);
      } catch (error) {
        if (!(error instanceof TooLarge)) throw error;
      }
    },
    show: ({ script, tuning }) => `${scriptText(script)}${JSON.stringify(tuning)}`,
  });
  t.true(seen.taken > 50 && seen.untaken > 15, JSON.stringify(seen));
});
