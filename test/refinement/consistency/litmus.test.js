import test from 'ava';
import fc from 'fast-check';
import { Checker } from '../../../dist/refinement/session/checker.js';
import { BRUTE_FORCE } from '../../support/memory-models.js';
import { forAll } from '../../support/processes.js';
import { model, open, resources } from '../../support/scripts.js';

/** Each thread is a list of instructions. */
function litmus(threads, ending, start = '') {
  const rows = Array.from({ length: Math.max(...threads.map(({ length }) => length)) }, (_, i) =>
    threads.map((thread) => thread[i] ?? ''),
  );
  return `X86 T\n{ ${start} }\n${[threads.map((_, p) => `P${p}`), ...rows].map((row) => `${row.join(' | ')} ;\n`).join('')}${ending}\n`;
}

function run(text, name, checker, options) {
  const answer = (checker ?? new Checker()).litmus(
    resources(options),
    { file: 't', text },
    name,
    checker && {},
  );
  return answer.value ?? answer.error ?? answer;
}
const holds = (text) => ['sc', 'tso'].map((name) => run(text, name).holds ?? run(text, name));

const buffering = (store, between = []) =>
  litmus(
    ['xy', 'yx'].map(([own, other]) => [store(own), ...between, `MOV EAX,[${other}]`]),
    'exists (0:EAX=0 /\\ 1:EAX=0)',
    '0:EBX=1; 1:EBX=1',
  );
const SB = buffering((a) => `MOV [${a}],$1`);
const FENCED = buffering((a) => `MOV [${a}],$1`, ['MFENCE']);
const MP = litmus(
  [
    ['movl $1,(x)', 'movl $1,(y)'],
    ['movl (y),%eax', 'movl (x),%ebx'],
  ],
  'exists (1:rax=1 /\\ 1:rbx=0)',
);
const TWO_WRITERS = litmus(
  [
    ['mov [x],1', 'mov [y],2'],
    ['mov [y],1', 'mov [x],2'],
  ],
  'exists (x=1 /\\ y=1)',
);

test("the examples of Intel's manual get its verdicts", (t) => {
  t.deepEqual(holds(SB), [false, true]);
  t.deepEqual(holds(buffering((a) => `MOV [${a}],$1`, ['SFENCE'])), [false, true]);
  for (const text of [
    FENCED,
    MP,
    TWO_WRITERS,
    buffering((a) => `XCHG [${a}],EBX`),
    buffering((a) => `LOCK INC [${a}]`),
  ])
    t.deepEqual(holds(text), [false, false], text);
});

test('only a locked increment is atomic, and a spin lock ends', (t) => {
  const twice = (code) => litmus([code, code], 'forall x=2', '0:EBX=1; 1:EBX=1');
  t.deepEqual(holds(twice(['incl (x)'])), [false, false]);
  t.deepEqual(holds(twice(['lock; xaddl %ebx,(x)'])), [true, true]);
  t.deepEqual(
    holds(twice(['L: mov eax,1', 'xchg eax,[l]', 'cmp eax,0', 'jne L', 'add dword ptr [x],1', 'mov [l],0'])),
    [true, true],
  );
  t.deepEqual(
    holds(twice(['mov eax,[x]', 'L:', 'mov ebx,eax', 'inc ebx', 'lock cmpxchg [x],ebx', 'jnz L'])),
    [true, true],
  );
});

test('pointers, filters, listed locations and each quantifier work', (t) => {
  const code = [
    ['mov ebx,[p]', 'mov eax,[ebx]', 'cmp eax,5', 'jl E', 'mov [z],-1', 'E: ret', 'mov [z],9'],
    ['mov [p],$y'],
  ];
  const start = 'int *p = &x; x = 3; uint64_t y = 0x7';
  t.deepEqual(run(litmus(code, 'locations [z;]\nforall 0:ebx=y => 0:eax=7', start), 'sc'), {
    model: 'sc',
    holds: true,
    outcomes: [
      { z: -1, '0:ebx': 'y', '0:eax': 7 },
      { z: 0, '0:ebx': 'x', '0:eax': 3 },
    ].map((values) => ({ values, satisfies: true })),
  });
  t.deepEqual(
    ['~exists z=0', 'filter 0:eax != 3\n~ exists (z=0 \\/ not true)'].map(
      (ending) => run(litmus(code, ending, start), 'sc').holds,
    ),
    [false, true],
  );
});

test('outcomes are those that the axioms allow, on random programs', (t) => {
  const thread = fc.array(fc.record({ kind: fc.constantFrom(...'WWWRRRF'), a: fc.constantFrom(...'xy') }), {
    minLength: 2,
    maxLength: 3,
  });
  forAll(t, 60, fc.tuple(thread, thread), (threads) => {
    const ops = threads.flatMap((list, p) =>
      list.map((op, i) => ({ ...op, p, i, v: p + 1, register: `${p}:E${'ABC'[i]}X` })),
    );
    const code = [0, 1].map((p) =>
      ops
        .filter((op) => op.p === p)
        .map(
          ({ kind, a, v, register }) =>
            ({ W: `MOV [${a}],$${v}`, R: `MOV ${register.slice(2)},[${a}]`, F: 'MFENCE' })[kind],
        ),
    );
    const reads = ops.filter(({ kind }) => kind === 'R');
    const guesses = reads.reduce((all) => all.flatMap((head) => [0, 1, 2].map((v) => [...head, v])), [[]]);
    for (const name of ['sc', 'tso']) {
      const { outcomes } = run(
        litmus(code, `locations [${reads.map(({ register }) => `${register};`).join('')}]`),
        name,
      );
      const allowed = guesses.filter((values) =>
        BRUTE_FORCE[name](ops.map((op) => ({ ...op, v: values[reads.indexOf(op)] ?? op.v }))),
      );
      t.deepEqual(
        outcomes.map(({ values }) => Object.values(values)),
        allowed,
      );
    }
  });
});

test('letter case, spacing, line ends and comments change nothing', (t) => {
  const forms = [
    SB.toLowerCase(),
    SB.toUpperCase(),
    SB.replace('[x]', '[X]').replace('[y]', '[Y]'),
    SB.replaceAll('\n', '\r\n'),
    SB.replaceAll('\n', '\r'),
    SB.replace(/[,[\]:=]/g, ' \t$&\u00a0'),
    `\n\n${SB.replace('{', '"a { b"\nKey=v\n(* { (* ; *) *) {')}<< exists >>`,
  ];
  for (const text of forms) t.deepEqual(holds(text), [false, true], text);
});

test('what is wrong or unknown is refused by name and line', (t) => {
  const cases = [
    [SB.replace('X86', 'AArch64'), 1, /architecture AArch64/],
    [SB.replace('MOV EAX', 'CLFLUSH EAX'), 5, /instruction CLFLUSH/],
    [SB.replace('EAX,[y]', 'AL,[y]'), 5, /operand AL/],
    [SB.replace('EAX,[y]', '[x],[y]'), 5, /only one operand/],
    [SB.replace('MOV EAX,[y]', 'JMP far'), 5, /no label far/],
    [SB.replace('$1 ;', '$1'), 4, /3 columns/],
    [SB.replace('1:EAX=0', '2:EAX=0'), 6, /no thread P2/],
    [SB.replace(')', ''), 6, /expected \)/],
    [SB.replace('}', ''), 2, /no matching/],
    [SB.replace('[y] |', '[ECX] |'), 5, /0 is not the address/],
    ['', 1, /starts with/],
  ];
  for (const [text, line, pattern] of cases) {
    t.regex(run(text, 'sc').message, pattern);
    t.is(run(text, 'sc').line, line, String(pattern));
  }
  t.regex(
    run(litmus([['L: inc [x]', 'jmp L']], 'exists x=1'), 'tso', undefined, { maxStates: 200 }).halt,
    /budget/,
  );
});

test('a test runs on a CSP memory, and final values are read once it has settled', (t) => {
  const { checker } = open(undefined, { file: model('memory-models/hierarchy.csp'), set: { D: '3' } });
  const verdicts = (machine) =>
    [SB, FENCED, MP, TWO_WRITERS].map((text) => run(text, `Blocking(${machine})`, checker).holds);
  t.deepEqual(['Serial', 'Tso', 'Pso', 'Coherence'].map(verdicts), [
    [false, false, false, false],
    [true, false, false, false],
    [true, false, true, true],
    [true, true, true, true],
  ]);
  const small = open(undefined, { file: model('lazy-caching/protocol.csp') }).checker;
  t.like(run(FENCED, 'Quiet', small), {
    holds: false,
    notes: ['The memory has no channel of fences, so they did nothing.'],
  });
  t.like(run(TWO_WRITERS, 'Quiet', small), { code: 'memory-too-small' });
  t.like(
    run(
      buffering((a) => `XCHG [${a}],EBX`),
      'Quiet',
      small,
    ),
    { code: 'unsupported-instruction', line: 4 },
  );
});
