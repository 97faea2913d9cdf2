/** What earlier releases stored must keep opening. */
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { readRecording } from '../../../dist/csp/simulation/recording.js';
import { simulate } from '../../../dist/csp/simulation/simulation.js';
import { ROOT, check, open, resources } from '../../support/scripts.js';

const FOLDER = join(ROOT, 'test/fixtures/version-1');
const read = (name) => readFileSync(join(FOLDER, name), 'utf8');

async function replayed(script, recording) {
  const { checker } = open(script);
  const { process } = recording;
  const simulation = await simulate(
    process,
    async (request) => checker.simulate(resources(), process, request).value,
  );
  return simulation.replay(recording);
}

/** Version 1 may have a hidden step for each side of a parallel that terminates. */
const labels = (steps) =>
  steps.filter(({ event, hidden }) => !(hidden && event === '✓')).map(({ event, hidden }) => [event, hidden]);

const recordings = [
  ...readdirSync(FOLDER)
    .filter((name) => name.startsWith('run-'))
    .map((name) => [name, readRecording(read(name), name)]),
  ...JSON.parse(read('results.json')).results.map(({ process, counterexample }) => [
    `the ${counterexample.kind} of ${process}`,
    readRecording(read('results.json'), 'results.json', process),
  ]),
];

for (const [title, recording] of recordings) {
  test(`${title}, in version 1, replays step for step`, async (t) => {
    const { trace, steps, loopStart, status } = await replayed(read('jobs.csp'), recording);
    t.deepEqual(trace.slice(0, recording.trace.length), recording.trace);
    t.deepEqual(labels(steps), labels(recording.steps));
    t.is(loopStart === undefined, recording.loopStart === undefined);
    t.deepEqual(labels(steps.slice(loopStart)), labels(recording.steps.slice(recording.loopStart)));
    if (trace.at(-1) === '✓') t.is(status, 'terminated');
    // Stalled could deadlock only if one side ended alone.
    else if (title.includes('deadlock')) t.is(status, title.includes('Stalled') ? 'running' : 'deadlocked');
  });
}

test('a counterexample to LTL replays, though it has steps that the short form of CHAOS lacks', async (t) => {
  const script = 'channel a, b\nP = CHAOS({a}) [| {a} |] RUN({a})\nassert P |= LTL: "F deadlock"';
  const [{ counterexample }] = check(script);
  const { steps, loopStart } = await replayed(script, { ...counterexample, process: 'P' });
  t.deepEqual(
    steps.map(({ event }) => event),
    ['τ', 'a'],
  );
  t.is(loopStart, 0);
});
