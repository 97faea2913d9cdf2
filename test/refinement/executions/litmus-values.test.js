import test from 'ava';
import fc from 'fast-check';
import { litmus, run } from '../../support/litmus.js';
import { forAll } from '../../support/processes.js';

/** The oracle keeps words as arrays of bits, the lowest first, and follows the pseudocode of Intel's manual. */
const bitsOf = (value) => Array.from({ length: 64 }, (_, i) => Number((value >> BigInt(i)) & 1n));
const numberOf = (bits) => BigInt(`0b${bits.toReversed().join('')}`);

function adder(a, b, carry) {
  let intoTop;
  const bits = a.map((bit, i) => {
    const sum = bit + b[i] + carry;
    intoTop = carry;
    carry = sum >> 1;
    return sum & 1;
  });
  return { bits, overflow: intoTop ^ carry };
}
const plus = (a, b) => adder(a, b, 0);
const minus = (a, b) =>
  adder(
    a,
    b.map((bit) => 1 - bit),
    1,
  );
const gate = (join) => (a, b) => ({ bits: a.map((bit, i) => join(bit, b[i])), overflow: 0 });
const UNITS = {
  add: plus,
  xadd: plus,
  inc: plus,
  sub: minus,
  cmp: minus,
  dec: minus,
  and: gate((a, b) => a & b),
  test: gate((a, b) => a & b),
  or: gate((a, b) => a | b),
  xor: gate((a, b) => a ^ b),
};
const JUMPS = {
  je: ({ zero }) => zero,
  jne: ({ zero }) => !zero,
  js: ({ sign }) => sign,
  jns: ({ sign }) => !sign,
  jl: ({ sign, overflow }) => sign !== overflow,
  jge: ({ sign, overflow }) => sign === overflow,
  jle: ({ zero, sign, overflow }) => zero || sign !== overflow,
  jg: ({ zero, sign, overflow }) => !zero && sign === overflow,
};
const CELLS = ['ax', 'bx', 'x'];
const isUnary = (name) => name === 'inc' || name === 'dec';

function execute(cells, flags, { name, width, to, from }) {
  const get = (operand) => (cells[operand] ?? bitsOf(operand)).slice(0, width);
  const set = (cell, bits) => {
    cells[cell] = [...bits, ...(cell === 'x' ? cells.x : bitsOf(0n)).slice(width)];
  };
  const flagged = ({ bits, overflow }) => {
    Object.assign(flags, { zero: !bits.includes(1), sign: bits.at(-1), overflow });
    return bits;
  };
  const a = get(to);
  const b = get(isUnary(name) ? 1n : from);
  if (name === 'xchg' || name === 'xadd') set(from, a);
  if (name === 'mov' || name === 'xchg') set(to, b);
  else if (name === 'cmp' || name === 'test') flagged(UNITS[name](a, b));
  else if (name !== 'cmpxchg') set(to, flagged(UNITS[name](a, b)));
  else if (flagged(minus(get('ax'), a)).includes(1)) set('ax', a);
  else set(to, b);
}

function written({ name, width, to, from, isLocked }, isIntel) {
  const operand = (each) => {
    if (each === 'x') return isIntel ? `${width === 64 ? 'q' : 'd'}word ptr [x]` : '(x)';
    if (typeof each === 'bigint') return `${isIntel ? '' : '$'}${BigInt.asIntN(width, each)}`;
    return `${isIntel ? '' : '%'}${width === 64 ? 'r' : 'e'}${each}`;
  };
  const operands = (isUnary(name) ? [to] : [to, from]).map(operand);
  const lock = isLocked && to === 'x' && !['mov', 'cmp', 'test'].includes(name) ? 'lock ' : '';
  return (
    lock + (isIntel ? `${name} ${operands}` : `${name}${width === 64 ? 'q' : 'l'} ${operands.reverse()}`)
  );
}

const word = fc
  .tuple(
    fc.constantFrom(0n, 1n << 31n, -(1n << 31n), 1n << 32n, 1n << 53n, 1n << 63n),
    fc.constantFrom(0n, 1n, -1n),
  )
  .map(([edge, offset]) => BigInt.asUintN(64, edge + offset));
const instruction = fc
  .record({
    name: fc.constantFrom('mov', 'xchg', 'cmpxchg', ...Object.keys(UNITS)),
    width: fc.constantFrom(32, 64),
    to: fc.constantFrom(...CELLS),
    from: fc.oneof(fc.constantFrom(...CELLS), word),
    isLocked: fc.boolean(),
  })
  .filter(({ name, to, from }) =>
    ['xchg', 'cmpxchg', 'xadd'].includes(name) ? from === 'ax' || from === 'bx' : to !== 'x' || from !== 'x',
  );

test('arithmetic and flags agree with a ripple adder, in both widths and both syntaxes', (t) => {
  const program = fc.array(instruction, { minLength: 1, maxLength: 4 });
  forAll(t, 400, fc.tuple(word, word, word), program, fc.boolean(), (values, instructions, isIntel) => {
    const cells = Object.fromEntries(CELLS.map((cell, i) => [cell, bitsOf(values[i])]));
    const flags = { zero: false, sign: 0, overflow: 0 };
    for (const each of instructions) execute(cells, flags, each);
    const jumps = Object.keys(JUMPS);
    const code = [
      ...instructions.map((each) => written(each, isIntel)),
      ...jumps.flatMap((jump) => [
        `${jump} ${jump}_end`,
        isIntel ? `mov [${jump}],1` : `movl $1,(${jump})`,
        `${jump}_end:`,
      ]),
    ];
    const names = ['0:rax', '0:rbx', 'x'];
    const start = names.map((name, i) => `uint64_t ${name}=${values[i]};`).join('');
    const text = litmus([code], `locations [${[...names, ...jumps].join(';')}]`, start, 'X86_64');
    t.deepEqual(
      run(text, 'tso').outcomes.map((outcome) => Object.values(outcome.values).map(BigInt)),
      [
        [
          ...CELLS.map((cell) => numberOf(cells[cell])),
          ...jumps.map((jump) => (JUMPS[jump](flags) ? 0n : 1n)),
        ],
      ],
      text,
    );
  });
});

test('a condition with the fewest brackets means what its tree does', (t) => {
  const bracketed = ({ text, level }, least) => (level < least ? `(${text})` : text);
  const joined =
    (symbol, level, truth) =>
    ([a, b]) => ({
      text: `${bracketed(a, symbol === '=>' ? level + 1 : level)} ${symbol} ${bracketed(b, level)}`,
      level,
      isTrue: truth(a.isTrue, b.isTrue),
    });
  const atoms = [
    ...['x=1', 'y!=1', '[x]=0:EAX', '[x]<>[y]', 'true'].map((text) => ({ text, level: 3, isTrue: true })),
    ...['x==0', '0:EAX=-1', '[x]=[y]', 'x=y', 'false'].map((text) => ({ text, level: 3, isTrue: false })),
  ];
  const { tree } = fc.letrec((tie) => ({
    pair: fc.tuple(tie('tree'), tie('tree')),
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...atoms),
      tie('tree').map((inner) => ({ text: `~${bracketed(inner, 3)}`, level: 3, isTrue: !inner.isTrue })),
      tie('pair').map(joined('\\/', 0, (a, b) => a || b)),
      tie('pair').map(joined('/\\', 1, (a, b) => a && b)),
      tie('pair').map(joined('=>', 2, (a, b) => !a || b)),
    ),
  }));
  forAll(t, 200, tree, fc.constantFrom('exists %', 'filter % exists true'), ({ text, isTrue }, ending) => {
    t.is(run(litmus([['MOV EAX,[x]']], ending.replace('%', text), 'x=1'), 'sc').holds, isTrue, text);
  });
});
