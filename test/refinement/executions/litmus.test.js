import test from 'ava';
import fc from 'fast-check';
import { holds, litmus, run } from '../../support/litmus.js';
import { BRUTE_FORCE } from '../../support/memory-models.js';
import { forAll } from '../../support/processes.js';
import { model, open } from '../../support/scripts.js';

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
    SB.replace('{', '"two\n{ lines }"\nNote=a {x} (* " <<\n}\n{'),
    SB.replace('MOV EAX,[y]', 'A: Final: MOV EAX,[y]').replace('exists', 'locations [x int; y *;]'),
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
    [SB.replace('MOV EAX,[y]', 'movl (y),%eax'), 5, /AT&T syntax, but MOV \[x\],\$1 on line 4/],
    [SB.replace('$1', '$0x100000000'), 4, /does not fit in the 32 bits/],
    [SB.replace('0:EBX=1', 'int x=-2147483649'), 2, /does not fit in 32 bits/],
    [SB.replace('0:EBX=1', 'int x[2]'), 2, /arrays/],
    [SB.replace('EAX=0', 'EAX=18446744073709551616'), 6, /does not fit in 64 bits/],
    [SB.replace('exists', `exists ${'('.repeat(5000)}`), 6, /nests more deeply/],
    [litmus([['movq (x),%eax']], '', 'x=0x100000000'), 4, /operand of 32/],
    [litmus([['cmp eax,5', 'L: jl L']], '', '0:eax=x'), 5, /no order/],
    [litmus([['inc eax']], '', '0:eax=x'), 4, /arithmetic on an address/],
    ['', 1, /starts with/],
  ];
  for (const [text, line, pattern] of cases) {
    t.regex(run(text, 'sc').message, pattern);
    t.is(run(text, 'sc').line, line, String(pattern));
  }
  t.regex(
    run(litmus([['L: inc [x]', 'jmp L']], 'exists x=1'), 'tso', undefined, { maxStates: 200 }).reason,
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

test('one order of operands holds for a whole test', (t) => {
  const copies = (architecture, code) =>
    run(litmus([code], 'forall y=1', 'x=1; 0:esi=y', architecture), 'sc');
  t.true(copies('X86_64', ['movl (x),eax', 'movl eax,ebx', 'movl ebx,(y)']).holds);
  t.true(copies('X86_64', ['movl [x],eax', 'movl eax,[y]']).holds);
  t.true(copies('X86_64', ['mov eax,[x]', 'add eax,0', 'mov [y],eax']).holds);
  t.true(copies('X86_64', ['movl $1,%ebx', 'lock cmpxchgl (y),%ebx']).holds);
  t.true(copies('X86', ['MOV EAX,[x]', 'MOV (ESI),EAX']).holds);
  t.true(copies('X86', ['movl (x),%eax', 'movl eax,ebx', 'movl ebx,(y)']).holds);
  t.like(copies('X86_64', ['mov eax,[x]']), { holds: false, warnings: [{ code: 'operand-order', line: 4 }] });
  t.like(copies('X86', ['MOV (x),EAX', 'MOV EAX,(y)']), {
    holds: true,
    warnings: [{ code: 'operand-order', line: 4 }],
  });
  t.falsy(copies('X86', ['MOV (x),EAX', 'MOV %EAX,(y)']).warnings?.length);
});

test('a pointer can be tested for null, and can carry a dependency', (t) => {
  for (const check of [
    'testq %rax,%rax',
    'cmpq $0,%rax',
    'orq %rax,%rax',
    'andq %rax,%rax',
    'addq $0,%rax',
  ]) {
    const code = [
      ['movl $1,(d)', 'movq %rbx,(p)'],
      [
        'movq (p),%rax',
        check,
        'je Out',
        'movq %rax,%rdx',
        'xorq %rdx,%rdx',
        'addq %rax,%rdx',
        'movl (%rdx),%ecx',
        'Out:',
      ],
    ];
    t.deepEqual(
      run(litmus(code, 'locations [1:rax; 1:rcx]', '0:rbx=d', 'X86_64'), 'tso').outcomes.map(
        ({ values }) => values,
      ),
      [
        { '1:rax': 'd', '1:rcx': 1 },
        { '1:rax': 0, '1:rcx': 0 },
      ],
    );
  }
  t.deepEqual(holds(litmus([['xadd [ebx],ebx']], 'forall x=x /\\ 0:ebx=0', '0:ebx=x')), [true, true]);
});

test('a value is as wide as its type, or else as the instruction that wrote it', (t) => {
  for (const [start, code, condition] of [
    ['uint64_t w=0xffffffff', ['incq (w)'], 'w=4294967296 /\\ w!=0'],
    ['w=0xffffffff', ['incq (w)'], 'w=4294967296'],
    ['w=0xffffffff', ['incl (w)'], 'w=0 /\\ w!=4294967296'],
    ['w=-1', ['incq (w)'], 'w=0'],
    ['w=-1; 0:rbx=w', ['movl $1,(%rbx)', 'movq $1,(v)'], 'w=1 /\\ [w]=[v]'],
    ['', ['movl $-1,%eax'], '0:rax=-1 /\\ 0:rax=0xffffffff'],
    ['uint64_t 0:rax', ['movl $-1,%eax'], '0:rax!=-1 /\\ 0:rax=0xffffffff /\\ 0:eax=-1'],
    ['', ['movq $-1,%rax'], '0:rax=-1 /\\ 0:rax!=0xffffffff /\\ 0:rax=0xffffffffffffffff'],
    ['uint32_t w=-1', ['movl (w),%eax'], 'w=0:rax /\\ 0:rax=*w /\\ w=4294967295'],
  ])
    t.deepEqual(holds(litmus([code], `exists ${condition}`, start, 'X86_64')), [true, true], condition);
  const wide = litmus(
    [['decq (a)', 'decq (b)', 'movq $0x100000000,(c)']],
    'locations [a uint64_t; b; c int]',
  );
  t.like(run(wide, 'sc'), {
    outcomes: [{ values: { a: '18446744073709551615', b: -1, c: 0 } }],
    warnings: [{ code: 'cut-value', line: 7 }],
  });
  const { checker } = open(undefined, { file: model('lazy-caching/protocol.csp') });
  t.regex(
    run(litmus([['movl $1,(w)']], 'exists w=1', 'int64_t w=-1'), 'Quiet', checker).message,
    /32 bits in w/,
  );
});

test('names that differ only in case, or that nothing uses, get warnings', (t) => {
  const warnings = (text) => run(text, 'sc').warnings?.map(({ code, line }) => `${code} ${line}`);
  t.is(warnings(SB), undefined);
  t.is(warnings(litmus([['mov eax,[p]', 'cmpxchg [eax],ebx']], 'exists x=0 /\\ 0:EAX=x', 'p=x')), undefined);
  t.deepEqual(warnings(SB.replace('EAX,[x]', 'eax,[X]')), ['name-case 5']);
  t.deepEqual(warnings(litmus([['jmp end', 'End:']], '')), ['name-case 5']);
  for (const part of ['z=0', '[x]=[z]', '0:ECX=0', '0:EAX=z'])
    for (const keyword of ['exists', 'filter'])
      t.deepEqual(warnings(SB.replace('exists', `${keyword} ${part} /\\`)), ['unused-name 6'], part);
  t.deepEqual(warnings(SB.replace('exists', 'locations [x y] exists')), ['unknown-type 6']);
});

test('a retry loop with a store is decided by the outcomes found, if they suffice', (t) => {
  const code = ['xy', 'yx'].map(([own, other]) => [
    `L: mov [${own}],1`,
    `cmp [${other}],0`,
    'je In',
    `mov [${own}],0`,
    'jmp L',
    'In: inc [n]',
    `mov [${own}],0`,
  ]);
  for (const [ending, verdict] of [
    ['exists n=1', true],
    ['~exists n=1', false],
    ['forall n=2', false],
  ]) {
    const result = run(litmus(code, ending), 'tso', undefined, { maxStates: 3000 });
    t.like(result, {
      holds: verdict,
      incomplete: true,
      outcomes: [{ values: { n: 1 } }, { values: { n: 2 } }],
    });
    t.regex(result.notes[0], /may be incomplete/);
  }
  const waiting = (ending) =>
    run(litmus([['mov [f],1'], ['L: mov [x],1', 'cmp [f],0', 'je L']], ending), 'tso');
  t.regex(waiting('exists x=1').notes[0], /store buffer of P1 .* stopped/);
  const undecided = waiting('forall x=1');
  t.like(undecided, { holds: null, outcomes: [{ values: { x: 1 } }] });
  t.regex(undecided.reason, /store buffer of P1 .* stopped/);
  const counted = run(litmus([['L: mov [x],eax', 'inc eax', 'cmp eax,70', 'jl L']], 'forall x=69'), 'tso');
  t.like(counted, { holds: true, incomplete: undefined });
});
