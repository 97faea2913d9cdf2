import test from 'ava';
import fc from 'fast-check';
import { Source } from '../../../dist/csp/syntax/source.js';
import { readExecution } from '../../../dist/refinement/executions/execution-file.js';
import { interleave } from '../../../dist/refinement/executions/interleavings.js';
import { MAIN_MODELS } from '../../../dist/refinement/executions/models/index.js';
import { verdictOn, witnessFor } from '../../../dist/refinement/executions/verdicts.js';
import { Checker } from '../../../dist/refinement/session/checker.js';
import { litmus, run } from '../../support/litmus.js';
import { MACHINES } from '../../support/memory-models.js';
import { forAll } from '../../support/processes.js';
import { open, resources } from '../../support/scripts.js';

const parse = (text) => readExecution(new Source('test', text));
const written = (ops) =>
  ops
    .map(({ kind, p, a, old, v }) => [kind, p, ...({ F: [], X: [a, old, v] }[kind] ?? [a, v])].join('.'))
    .join(' ');

/** Most reads return their own thread's last value or another thread's. Values repeat in half of the executions. */
function executions() {
  const operation = fc.record({
    kind: fc.constantFrom(...'WWWWRRRRXXXF'),
    a: fc.constantFrom(...'xy'),
    pick: fc.nat(59),
  });
  const thread = (maxLength) => fc.array(operation, { minLength: 2, maxLength, size: 'max' });
  const threads = fc.oneof(fc.tuple(thread(4), thread(4)), fc.tuple(thread(3), thread(2), thread(2)));
  return fc.noBias(fc.tuple(threads, fc.boolean())).map(([lists, distinct]) => {
    const ops = lists.flatMap((list, p) => list.map((op, i) => ({ ...op, p, i })));
    const writes = ops.filter(({ kind }) => 'WX'.includes(kind));
    writes.forEach((op, n) => (op.v = distinct ? n + 1 : op.pick % 3));
    for (const op of ops.filter(({ kind }) => 'RX'.includes(kind))) {
      const own = writes.findLast(({ a, p, i }) => a === op.a && p === op.p && i < op.i)?.v ?? 0;
      const others = writes.filter(({ a, p }) => a === op.a && (p !== op.p || op.pick % 7 === 0));
      const values = [own, own, ...others.map(({ v }) => v)];
      op[op.kind === 'X' ? 'old' : 'v'] = values[(op.pick >> 2) % values.length];
    }
    return ops;
  });
}

test('with atomics the solver agrees with the machines, and its evidence stands', (t) => {
  const seen = new Set();
  forAll(t, 500, executions(), (ops) => {
    const execution = parse(written(ops));
    const isSerial = (order) => MACHINES.sc(order.map((index, i) => ({ ...ops[index], p: 0, i })));
    for (const [model, oracle] of Object.entries(MACHINES)) {
      const { allowed, witness, refutation } = verdictOn(model, execution);
      seen.add(`${model} ${allowed}`);
      if (allowed !== oracle(ops)) throw new Error(`${model} says ${allowed} of ${written(ops)}`);
      if (refutation && oracle(refutation.operations.map((i) => ops[i])))
        throw new Error(`${model} allows the core of ${written(ops)}`);
      if (refutation?.cycle?.some(({ to }, i, cycle) => to !== cycle[(i + 1) % cycle.length].from))
        throw new Error(`${model} gives a broken cycle for ${written(ops)}`);
      if (['sc', 'coherence'].includes(model) && witness?.some(({ order }) => !isSerial(order)))
        throw new Error(`${model} gives an illegal order for ${written(ops)}`);
    }
    return (interleave(execution) !== false) === MACHINES.sc(ops);
  });
  t.is(seen.size, 2 * Object.keys(MACHINES).length);
});

test('an atomic operation is indivisible, and orders what each model says', (t) => {
  const all = 'sc tso pso coherence alpha';
  const cases = {
    'X.1.x.0.1 X.2.x.1.2 R.1.x.2': all,
    'X.1.x.0.0 X.2.x.0.1': all,
    'x.1.x.0.On X.2.x.ON.00 r = X.1.x.0.1 W.1.y.1 +data(r)': all,
    'X.1.x.0.1 X.2.x.0.2': '',
    'X.1.x.0.2 W.2.x.1 R.3.x.1 R.3.x.2': '',
    'X.1.x.1.1': '',
    'X.1.x.1.2 X.2.x.2.1': '',
    'W.1.x.1 X.1.x.0.2': '',
    'X.1.x.0.1 R.1.y.0 X.2.y.0.1 R.2.x.0': 'coherence alpha',
    'W.1.x.1 X.1.z.0.1 R.1.y.0 W.2.y.1 X.2.w.0.1 R.2.x.0': 'pso coherence alpha',
    'W.1.x.1 X.1.x.1.2 R.1.y.0 W.2.y.1 X.2.y.1.2 R.2.x.0': 'coherence alpha',
    'W.1.x.1 X.1.y.0.1 R.2.y.1 R.2.x.0': 'pso coherence alpha',
    'X.1.x.0.1 W.1.y.1 R.2.y.1 R.2.x.0': 'coherence alpha',
    'X.1.x.0.1 F.1 W.1.y.1 R.2.y.1 F.2 R.2.x.0': 'coherence',
  };
  for (const [text, allowed] of Object.entries(cases))
    t.is(
      Object.keys(MAIN_MODELS)
        .filter((model) => witnessFor(model, parse(text)))
        .join(' '),
      allowed,
      text,
    );
  t.regex(verdictOn('sc', parse('X.1.x.1.1')).refutation.reason, /nothing else writes/);
  t.regex(verdictOn('sc', parse('X.1.x.2.1')).refutation.reason, /never written/);
  t.deepEqual(verdictOn('tso', parse('W.1.y.1 X.1.x.0.1 R.2.y.1 X.2.x.0.2')).refutation.operations, [1, 3]);
});

test('a subset that loses a write loses the whole chain that follows from it', (t) => {
  const execution = parse('W.1.x.1 X.2.x.1.2 X.1.x.2.3 R.2.x.3 R.2.y.0');
  t.deepEqual(
    execution.subset(execution.operations.slice(1)).operations.map(({ text }) => text),
    ['R.2.y.0'],
  );
});

test('a malformed atomic operation, or a model with none, gets a located message', (t) => {
  for (const [event, model, pattern] of [
    ['X.1.x.1', 'sc', /the old value and the new, as in X.1.x.0.1/],
    ['W.1.x.0.1', 'sc', /an address and a value/],
    ['X.1.x.0.1', 'pram', /pram does not define atomic operations/],
    ['X.1.x.0.1', 'itanium_a', /itanium_a does not define/],
  ]) {
    const { error } = new Checker().execution(resources(), { file: 't', text: `F.1\n  ${event}` }, model);
    t.regex(error.message, pattern);
    t.like(error, { line: 2, column: 3 });
  }
});

const MEMORIES = `
Cpu = {0, 1}
Address = {0, 1}
Value = {0..2}
channel R, W, put : Cpu.Address.Value
channel X, swap : Cpu.Address.Value.Value
channel F : Cpu
Cell(a, v) = R?p!a!v -> Cell(a, v) [] put?p!a?w -> Cell(a, w) [] X?p!a!v?w -> Cell(a, w)
Cells = ||| a : Address @ Cell(a, 0)
Empty(p) = W.p?a?v -> Full(p, a, v) [] R.p?a?v -> Empty(p) [] X.p?a?v?w -> Empty(p) [] F.p -> Empty(p)
Full(p, a, v) = put.p.a.v -> Empty(p) [] R.p?b:diff(Address, {a})?w -> Full(p, a, v)
Buffered = (||| p : Cpu @ Empty(p)) [| {| R, put, X |} |] Cells
Serial = Cells [[put <- W]]
Renamed = Serial [[X <- swap]]
Without = Serial [| {| X |} |] STOP
Torn(a, v, old) = R?p!a!v -> Torn(a, v, old) [] X?p!a?u:{v, old}?w -> Torn(a, w, v)
Broken = ||| a : Address @ Torn(a, 0, 0)
`;
const twice = (code, ending) => litmus([code, code], ending, '0:EBX=1; 1:EBX=1');
const XADD = twice(['lock xadd [x],ebx'], 'locations [0:ebx; 1:ebx] forall x=2');

test('exchanges and locked instructions give on a CSP memory the outcomes of its model', (t) => {
  const { checker } = open(MEMORIES);
  const buffering = (...stores) =>
    litmus(
      ['xy', 'yx'].map(([own, other], p) => [`${stores[p]} [${own}],ebx`, `mov eax,[${other}]`]),
      'exists (0:EAX=0 /\\ 1:EAX=0)',
      '0:EBX=1; 1:EBX=1',
    );
  for (const text of [
    XADD,
    buffering('xchg', 'xchg'),
    buffering('xchg', 'mov'),
    twice(['L: mov eax,1', 'xchg eax,[l]', 'cmp eax,0', 'jne L', 'inc [x]', 'mov [l],0'], 'forall x=2'),
    twice(['mov eax,[x]', 'L: mov ebx,eax', 'inc ebx', 'lock cmpxchg [x],ebx', 'jnz L'], 'forall x=2'),
  ]) {
    t.deepEqual(run(text, 'Serial', checker).outcomes, run(text, 'sc').outcomes, text);
    t.deepEqual(run(text, 'Buffered', checker).outcomes, run(text, 'tso').outcomes, text);
  }
  t.deepEqual(
    run(XADD, 'Broken', checker).outcomes.map(({ values }) => Object.values(values).join('')),
    ['001', '012', '102'],
  );
});

test('the atomic channel can be named, with or without fences, and its absence is explained', (t) => {
  const { checker } = open(MEMORIES);
  const against = (process, channels) => {
    const answer = checker.litmus(resources(), { file: 't', text: XADD }, process, {
      channels: channels.split(','),
    });
    return answer.value?.outcomes.length ?? answer.error.message;
  };
  t.is(against('Renamed', 'R,W,swap'), 2);
  t.is(against('Renamed', 'R,W,F,swap'), 2);
  t.is(against('Serial', 'R,W,F'), 2);
  t.regex(
    against('Serial', 'R,W,F,put'),
    /put must carry a processor, an address, the old value and the new/,
  );
  t.regex(against('Serial', 'R,W,put'), /put must carry a processor, as in/);
  t.regex(against('Without', 'R,W'), /never offers the event of X/);
  const other = open('channel R, W : {0, 1}.{0}.{0..2}\nchannel X : Bool.Bool.Bool.Bool\nP = STOP').checker;
  t.regex(run(XADD, 'P', other).message, /add channel X : Processor.Address.Value.Value/);
});
