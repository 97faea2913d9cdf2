import test from 'ava';
import { errorsOf, evaluator, verdicts } from '../../support/scripts.js';

test('modules hide what they do not export, and each instance is separate', (t) => {
  const script = `
    module Counter(limit)
      step(n) = (n + 1) % limit
    exports
      channel show : {0..limit - 1}
      From(n) = show.n -> From(step(n))
    endmodule
    instance Two = Counter(2)
    instance Three = Counter(3)
    assert Two::From(0) :[has trace]: <Two::show.0, Two::show.1, Two::show.0>
    assert Two::From(0) [T= Three::From(0)`;
  t.deepEqual(verdicts(script), ['pass', 'fail']);
  t.regex(errorsOf(`${script}\nx = Two::step(1)`)[0].message, /does not export step/);
});

test('an inner name shadows an outer one, built-ins included', (t) => {
  t.is(evaluator('union = 2\nf(union) = let g(x) = x + union within g')('f(10)(union)'), '12');
});

test('faults in names are explained', (t) => {
  const cases = {
    'Buffer = STOP\nP = Bufer': /did you mean Buffer/,
    'P = sbisim(STOP)': /declare 'transparent sbisim'/,
    'P = WAIT(1)': /outside a timed section/,
    'transparent diamnd': /did you mean diamond/,
    'f(0) = 1\ng = 2\nf(1) = 2': /must be next to each other/,
    'f(x, x) = 1': /defined twice/,
    'f(x) = 1\nf(x, y) = 2': /takes 2 arguments/,
    'f :: Int': /no definition/,
    'module M(x)\nexports\ny = x\nendmodule\nz = M::y': /use it through an instance/,
    'module M(x)\nexports\nendmodule\ninstance I = M(1, 2)': /takes 1 argument, not 2/,
    'module M\nexports\nendmodule\nx = M': /is a module/,
    'instance I = Nothing(1)': /no module Nothing/,
  };
  for (const [text, pattern] of Object.entries(cases))
    t.regex(errorsOf(text)[0]?.message ?? '', pattern, text);
});

test('an undeclared event is told from an undefined value', (t) => {
  t.regex(errorsOf('P = request.1?x -> STOP')[0].message, /write channel request with its fields/);
  t.is(errorsOf('n = request + 1')[0].message, 'request is not defined');
});

test('nothing else that is named like a module hides its members', (t) => {
  const value = evaluator(`
    module M
    exports
      x = 1
      y = 2
      M = M::x + 10
    endmodule
    module Sized(n)
    exports
      size = n
    endmodule
    module Outer(Sized)
      module M
      exports
        x = 100
      endmodule
      instance Five = Sized(5)
    exports
      sum = M::x + M::y + Five::size + Sized
    endmodule
    instance O = Outer(1000)
    f(M) = M + M::x`);
  t.deepEqual(['f(5)', 'let M = 7 within M + M::y', '{M + M::x | M <- {3}}', 'M::M', 'O::sum'].map(value), [
    '6',
    '9',
    '{4}',
    '11',
    '1107',
  ]);
  t.regex(value('\\ M @ M::z').message, /module M has no z/);
  t.regex(value('\\ v @ v::x').message, /v is not a module/);
});

test('an assertion in a timed section has the timed meaning', (t) => {
  const script = (inside, outside = '') =>
    `channel tock, a\nClock = tock -> Clock\nTimed(\\ _ @ 2) {\n${inside}\n}\n${outside}`;
  const claims = `
    assert Clock [T= STOP
    assert STOP [T= Clock
    assert a -> SKIP :[has trace [T]]: <tock, a, tock>
    assert a -> a -> STOP :[has trace [T]]: <a, a>`;
  t.deepEqual(verdicts(script(claims, claims)), [
    ...['pass', 'pass', 'pass', 'fail'],
    ...['pass', 'fail', 'fail', 'pass'],
  ]);
  t.deepEqual(
    verdicts(
      script(`
        assert WAIT(1) ; a -> STOP :[has trace [T]]: <a>
        assert (a -> STOP) \\ {a} |= LTL: "[tau]"
        assert timed_priority((a -> STOP) \\ {a}) |= LTL: "[tau]"`),
    ),
    ['fail', 'fail', 'pass'],
  );
  t.like(errorsOf(script('assert STOP [a <-> a] STOP [T= STOP')), [{ code: 'untimed-operator' }]);
  t.like(errorsOf(script('assert WAIT(1) [T= STOP', 'assert WAIT(1) [T= STOP')), [{ line: 6 }]);
});
