import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { cspmc, folderWith } from '../../support/scripts.js';

const script =
  'channel a, undo\nchannel c : {0..2}\nP(k) = a -> undo -> c.k -> P(k)\nQ = a -> STOP\nBoth = P(1) [| {a} |] Q\nassert Both :[deadlock free]';

test('piped commands drive the simulator, and a saved trace is never overwritten', (t) => {
  const cwd = folderWith(t, { 'm.csp': script, kept: 'mine' });
  const input = [
    '1',
    'undo',
    ':undo',
    'redo',
    'a',
    'eval 6 * 7',
    'save kept',
    'save new.json',
    'trace',
    'help',
    'hidden skip',
    'reset',
    'undo x',
    'replay new.json',
    'quit',
    'eval 99',
  ].join('\n');
  const { status, stdout, stderr } = cspmc(['simulate', 'm.csp', 'Both'], { cwd, input });
  t.regex(
    stdout,
    /^At the start:\n {2}P\(1\) P\(1\)\n {2}Q {4}Q\nOffered:\n {2}a {2}\[1\] a\n1\. {2}a {2}P\(1\), Q \[Q → STOP\]\n/,
  );
  t.regex(stdout, /^42\nSaved 2 steps[^]*^Trace: <a, undo>$[^]*After step 2:[^]*c\.1\n$/m);
  t.regex(stderr, /Q refuses it in the state STOP[^]*kept: it exists already[^]*whole number/);
  t.is(readFileSync(join(cwd, 'kept'), 'utf8'), 'mine');
  t.is(status, 2);
});

test('the JSON of check replays, and names its own process', (t) => {
  const cwd = folderWith(t, { 'm.csp': script });
  writeFileSync(join(cwd, 'out.json'), cspmc(['check', 'm.csp', '--format', 'json'], { cwd }).stdout);
  const { status, stdout } = cspmc(['simulate', 'm.csp', '--replay', 'out.json'], { cwd });
  t.regex(stdout, /^3\. {2}c\.1 [^]*^Deadlock/m);
  t.is(status, 0);
  t.regex(
    cspmc(['simulate', 'm.csp', 'P(2)', '--random', '6', '--seed', '1'], { cwd }).stdout,
    /^6\. {2}c\.2$/m,
  );
});
