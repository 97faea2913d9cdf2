import test from 'ava';
import { FINER_PROPERTIES, outcomes } from '../../support/finer-properties.js';
import { holds } from '../../support/processes.js';
import { check, cspmc, folderWith, verdicts } from '../../support/scripts.js';

for (const property of FINER_PROPERTIES) test.serial(property.name, (t) => holds(t, property));

test.serial(
  'each model passes, fails in each way, and parts a pair that the next coarser one does not',
  (t) => {
    const wanted = Object.entries({ V: 'F', R: 'V', VD: 'FD', RD: 'VD' }).flatMap(([model, coarser]) =>
      [
        'pass',
        'trace',
        'refusal',
        'revival',
        `parts more than ${coarser}`,
        ...(model.endsWith('D') ? ['divergence'] : []),
      ].map((outcome) => `${model} ${outcome}`),
    );
    t.deepEqual(
      wanted.filter((outcome) => !outcomes.has(outcome)),
      [],
    );
  },
);

const PAIR = `channel a, b, c
Hasty = (a -> b -> STOP) [> (a -> c -> STOP)
Calm = (a -> c -> STOP) [> (a -> b -> STOP)
`;

test('a counterexample shows what was offered along the way', (t) => {
  const { status, stdout } = cspmc(['check', '-'], { input: `${PAIR}assert c -> Hasty [R= c -> Calm` });
  t.is(status, 1);
  t.regex(
    stdout,
    /offered +did\s+\{c\} +c\s+\{a\} +a\s+the implementation may offer only \{b\}, but it must offer all of \{c\}/,
  );
  t.like(check(`${PAIR}assert a -> STOP [> STOP [V= a -> STOP`)[0].counterexample, {
    kind: 'revival',
    trace: ['a'],
    offers: [['a']],
    offered: ['a'],
    allowed: [],
  });
});

test('a compression that would lose the model is replaced, with a note', (t) => {
  const [result] = check(`${PAIR}transparent normal\nassert normal(Hasty) [R= normal(Calm)`);
  t.like(result, {
    verdict: 'fail',
    notes: ['[R= sees more than normal keeps, so wbisim was used in its place.'],
  });
});

test('recursion through a choice stays finite', (t) => {
  const claims = ['V', 'R', 'VD', 'RD'].map((model) => `assert P [${model}= P\n`);
  const script = `channel a\nP = (STOP |~| a -> STOP) [] (P |~| STOP)\n${claims.join('')}`;
  t.deepEqual(verdicts(script, { maxStates: 1000 }), ['pass', 'pass', 'pass', 'pass']);
});

test('priority in a finer check sees two copies of a branch choose differently', (t) => {
  const script = `channel a, b, c, d
external prioritisepo
Q = (a -> STOP [] b -> STOP) |~| (c -> STOP [] d -> STOP)
Crossed(R) = prioritisepo(R, {a, b, c, d}, {(a, c), (d, b)}, {a, d})
assert Q [R= Q [] Q
assert Crossed(Q) [V= Crossed(Q [] Q)`;
  t.deepEqual(verdicts(script), ['pass', 'fail']);
});

test('a property takes the tag of a finer model', (t) => {
  const claims = ['V', 'R', 'VD', 'RD'].map((model) => `assert DIV :[deadlock free [${model}]]\n`);
  t.deepEqual(verdicts(claims.join('')), ['pass', 'pass', 'fail', 'fail']);
});

test('a budget makes a finer check inconclusive, on either side', (t) => {
  const script = 'channel a\nUp(n) = a -> Up(n + 1)\nassert RUN({a}) [R= Up(0)\nassert Up(0) \\ {a} [V= STOP';
  t.deepEqual(verdicts(script, { maxStates: 100 }), ['inconclusive', 'inconclusive']);
});

test('compare takes the finer models', (t) => {
  const cwd = folderWith(t, {
    slides: 'des (0, 2, 2)\n(0, a, 1)\n(0, tau, 1)\n',
    waits: 'des (0, 1, 2)\n(0, a, 1)\n',
  });
  t.deepEqual(
    ['F', 'V'].map((model) => cspmc(['compare', 'slides', 'waits', '--model', model], { cwd }).status),
    [0, 1],
  );
});
