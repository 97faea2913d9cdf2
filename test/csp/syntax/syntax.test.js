import { join } from 'node:path';
import test from 'ava';
import { decode } from '../../../dist/csp/syntax/files.js';
import { check, errorsOf, evaluator, folderWith, verdicts } from '../../support/scripts.js';

test('operators on data bind as in FDR4', (t) => {
  const value = evaluator('channel c : {0..9}');
  const cases = {
    '1 + 2 * 3': '7',
    '-7 / 2': '-3',
    '(-7) / 2': '-4',
    '-1 % 3': '-1',
    '7 % (-2)': '-1',
    '#<1> ^ <2, 3>': '3',
    'c.1 + 1': 'c.2',
    'not 1 == 2 and false or true': 'true',
    '<n | n <- <0, 1, 2>, (n > 0)>': '<1, 2>',
    '10 - 3 - 2': '5',
    'if true then 1 else 2 + 5': '1',
    '{- a {- nested -} comment -} 4 -- and another': '4',
  };
  for (const [text, expected] of Object.entries(cases)) t.is(value(text), expected, text);
});

test('process operators bind as in FDR4', (t) => {
  const same = [
    ['a -> STOP [] b -> STOP |~| c -> STOP', '((a -> STOP) [] (b -> STOP)) |~| (c -> STOP)'],
    ['a -> SKIP ; b -> STOP [] c -> STOP', '((a -> SKIP) ; (b -> STOP)) [] (c -> STOP)'],
    ['a -> STOP ||| a -> b -> STOP \\ {a}', 'b -> STOP'],
    ['a -> STOP \\ {a} ||| a -> STOP', 'a -> STOP'],
    ['false & a -> STOP [] b -> STOP', 'b -> STOP'],
    ['a -> STOP [| {a} |] STOP ||| a -> STOP', 'a -> STOP'],
    ['a -> STOP [[a <- b]]', 'a -> STOP'],
  ];
  const script = same.map(([p, q]) => `assert (${p}) [FD= (${q})\nassert (${q}) [FD= (${p})\n`).join('');
  t.deepEqual(new Set(verdicts(`channel a, b, c\n${script}`)), new Set(['pass']));
});

test('a line break ends a declaration unless a neighbouring token absorbs it', (t) => {
  t.is(evaluator('x = 1 +\n2\n* 3\ny = let\n a = 1\n b = 2\n within\n a + b')('(x, y)'), '(7, 3)');
  t.regex(errorsOf('x = 1\n- 2')[0].message, /does not continue the one above/);
});

test('each syntax error is located, and several are found in one run', (t) => {
  const errors = errorsOf(
    'P = a ->\nchannel a\nQ = (STOP\nR = STOP [] [] STOP\nx = if true then 1\nS = a?x\nf(x + 1) = 2\ny = 1 == 2 == 3',
  );
  t.deepEqual(
    errors.map(({ line }) => line),
    [1, 3, 4, 5, 6, 7, 8],
  );
  t.true(errors.every(({ code, column }) => code === 'syntax' && column >= 1));
});

test('syntax errors name their cause', (t) => {
  const cases = {
    'P = a → STOP': /write ->/,
    'P = STOP □ STOP': /write \[\]/,
    'P = STOP ⊓ STOP': /write \|~\|/,
    'assert STOP ⊑ STOP': /\[T=/,
    'include “a.csp”': /write "/,
    'x = {-1..1}': /write \{ -/,
    'x = "abc': /not closed/,
    'P = STOP || STOP': /needs alphabets/,
    'P = STOP | STOP': /\[\] or \|~\|/,
    'x = if 1 = 2 then 1 else 2': /write ==/,
    'assert STOP': /needs a claim/,
    'assert STOP :[deadlok free]': /did you mean deadlock free/,
    'assert STOP :[deadlock free [T]]': /takes \[F\] or \[FD\]/,
    'assert STOP :[has trace]': /write it as/,
    'channel if': /keyword/,
    '// a note': /comment starts with --/,
    'x = 1 /* a note */': /comment starts with --/,
    '# a note': /comment starts with --/,
    'x = true && false': /write and/,
    'x = !(1 == 2)': /write not/,
    'x := 1': /written with =/,
    'const x = 1': /no keyword/,
    'x = let y = 1 in y': /within/,
    'P = [] x in {1} @ STOP': /x : S/,
    'x = [0..1]': /in braces/,
    'channel c : Bool, Bool': /joined by dots/,
    'channel c(Bool)': /joined by dots/,
    'datatype D = A, B': /separated by \|/,
    'assert STOP :[sequentially consistent]: R, W': /parentheses/,
    'assert STOP [= STOP': /reads like/,
    'assert STOP [deadlock free]': /reads like/,
    'assert STOP |= "G true"': /after LTL:/,
    'STOP [T= STOP': /starts with assert/,
    'assert STOP :[SC]': /the properties are .*sequentially consistent/,
    'x = (1))': /closes nothing/,
    'module M\nx = 1': /no 'endmodule'/,
    'x = let channel c within 1': /inside a 'let'/,
    'x = _': /only be used in a pattern/,
    'x = 99999999999999999999': /too large/,
    [`x = ${'('.repeat(30000)}`]: /limit of 20000/,
  };
  for (const [text, pattern] of Object.entries(cases))
    t.regex(errorsOf(text)[0]?.message ?? '', pattern, text.slice(0, 50));
});

test('a script means the same however it was saved', (t) => {
  const text = '-- café “quoted”\nchannel a\nP = a -> P\nassert STOP [T= P\n';
  const utf16 = Buffer.from(text, 'utf16le');
  const forms = {
    marked: `\ufeff${text}`,
    utf16le: Buffer.from(`\ufeff${text}`, 'utf16le'),
    utf16be: Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    unmarked: utf16,
    windows: Buffer.from(text.replace('“', '\x93').replace('”', '\x94'), 'latin1'),
    crlf: text.replaceAll('\n', '\r\n'),
    cr: text.replaceAll('\n', '\r'),
    tabs: text.replaceAll(' ', '\t'),
    noBreak: text.replaceAll(' ', '\u00a0'),
    unended: text.trimEnd(),
  };
  const folder = folderWith(t, forms);
  for (const name of Object.keys(forms)) {
    t.like(
      check(undefined, { file: join(folder, name) })[0],
      { assertion: 'STOP [T= P', line: 4, counterexample: { trace: ['a'] } },
      name,
    );
  }
  t.is(decode(forms.windows), text);
});

test('includes are relative to the root script, and a cycle or a missing file is named', (t) => {
  const folder = folderWith(t, {
    'main.csp': 'include "lib/a.csp"',
    'lib/a.csp': 'include "lib/b.csp"\nx = y + 1',
    'lib/b.csp': 'y = 1',
    'loop.csp': 'include "back.csp"',
    'back.csp': '\ninclude "loop.csp"',
    'lost.csp': 'x = 1\ninclude "nowhere.csp"',
  });
  const at = (name) => ({ file: join(folder, name) });
  t.is(evaluator(undefined, at('main.csp'))('x'), '2');
  t.is(evaluator(undefined, { ...at('main.csp'), set: { y: '10' } })('x'), '11');
  t.regex(errorsOf(undefined, at('loop.csp'))[0].message, /loop.csp includes .*back.csp includes .*loop.csp/);
  t.like(errorsOf(undefined, at('lost.csp'))[0], { code: 'unreadable-file', line: 2, column: 9 });
  t.regex(errorsOf(undefined, { file: folder })[0].message, /it is a folder/);
  t.is(errorsOf('N = 1', { set: { M: '2' } })[0].code, 'unknown-setting');
});

test('the comment directly above an assertion is its label', (t) => {
  const results = check(
    '-- Far.\n\n-- One,\n-- two.\nassert STOP [T= STOP\n-- assert old\nassert SKIP [T= STOP',
  );
  t.deepEqual(
    results.map(({ label }) => label),
    ['One, two.', undefined],
  );
});
