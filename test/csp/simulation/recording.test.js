import test from 'ava';
import { readRecording } from '../../../dist/csp/simulation/recording.js';

const SAVED = JSON.stringify({ version: 1, process: 'P', trace: ['a', 'b'], steps: [] }, null, 2);

test('an empty or damaged run is named as the cause', (t) => {
  for (const [text, cause] of [
    ['', /is empty/],
    ['\ufeff \r\n', /is empty/],
    ['-- nothing\n', /is empty/],
    ['\0\0\0\0', /damaged/],
    [SAVED.slice(0, 30), /cut short/],
    [SAVED.slice(1), /damaged/],
    ['<a, b', /brackets do not match/],
    ['a, b>', /brackets do not match/],
    ['<say."he>', /quotes do not match/],
    ['{"trace": [], "loopStart": -1}', /loop is damaged/],
  ])
    t.regex(t.throws(() => readRecording(text, 'run'), { any: true }).message, cause, text);
});

test('the empty trace is a run, and brackets within an event are no damage', (t) => {
  for (const text of ['<>', '< >\n', '[]', '{"trace": []}'])
    t.deepEqual(readRecording(text, 'run').trace, []);
  const events = ["c.'('", 'm.(| 1 => <2> |)', 's."a\\": >"', "a'", "b'"];
  t.deepEqual(readRecording(`<${events.join(',')}>`, 'run').trace, events);
});
