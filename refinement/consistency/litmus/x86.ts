/** The x86 instructions of litmus tests, in Intel or AT&T syntax, on whole words. */
import { ScriptError } from '../../../csp/diagnostic.js';
import { textOf, type Span } from '../../../csp/syntax/source.js';
import { DATUM, type Registers, type Step, type Word } from './test.js';

export const badLitmus = (message: string, at: Span): ScriptError =>
  new ScriptError('bad-litmus', message, at);

/** The one name of a 32-bit register and of the 64-bit one that it is part of. */
export function registerNamed(text: string): string | undefined {
  const [, old, numbered] =
    /^%?(?:[er]([a-d]x|[sd]i|[sb]p)|(r(?:[89]|1[0-5]))d?)$/.exec(text.toLowerCase()) ?? [];
  return old ?? numbered;
}

export function wordOf(text: string, at: Span): Word {
  const [, sign, digits] = /^\$?(-?)(\d+|0x[\da-f]+)$/i.exec(text) ?? [];
  const [, location] = /^[$&]?([a-z_]\w*)$/i.exec(text) ?? [];
  if (location) return location.toLowerCase();
  if (!digits || Number(digits) >= 2 ** 32)
    throw badLitmus(`expected a 32-bit number or a location, but found ${text || 'nothing'}`, at);
  return (Number(digits) * (sign ? -1 : 1)) | 0;
}

const JUMPS: Record<string, (sign: number) => boolean> = {
  jmp: () => true,
  'je jz': (sign) => sign === 0,
  'jne jnz': (sign) => sign !== 0,
  jl: (sign) => sign < 0,
  jle: (sign) => sign <= 0,
  jg: (sign) => sign > 0,
  jge: (sign) => sign >= 0,
};
const ARITHMETIC = new Map<string, (a: number, b: number) => number>([
  ['add', (a, b) => a + b],
  ['xadd', (a, b) => a + b],
  ['inc', (a) => a + 1],
  ['sub', (a, b) => a - b],
  ['cmp', (a, b) => a - b],
  ['dec', (a) => a - 1],
  ['and', (a, b) => a & b],
  ['test', (a, b) => a & b],
  ['or', (a, b) => a | b],
  ['xor', (a, b) => a ^ b],
]);
/** TSO orders loads with loads and stores with stores already, so the lesser fences do nothing. */
const IDLE = ['nop', 'pause', 'lfence', 'sfence'];
const WITH_OPERANDS = ['mov', 'xchg', 'cmpxchg', ...ARITHMETIC.keys()];

interface Operand {
  /** A memory operand passes through DATUM. */
  readonly register?: string;
  readonly constant?: Word;
  readonly location?: (registers: Registers) => string;
}

function operandOf(text: string, at: Span): Operand {
  const [, inner] =
    /^(?:[dq]wordptr)?(?:\[(.*)\]|(?:(\w+)\(%rip\)|\((.*)\)))$/i.exec(text)?.filter(Boolean) ?? [];
  const register = registerNamed(inner ?? text);
  if (!register && (!/^[$\w-]+$/.test(inner ?? text) || /^([a-d][xlh]|[sd]il?)$/i.test(inner ? '' : text)))
    throw badLitmus(
      `the operand ${text} is not supported: only whole words in registers and named locations are`,
      at,
    );
  if (inner === undefined) {
    if (!register && /^[a-z_]/i.test(text))
      throw badLitmus(`${text} is not a register; for the location, write [${text}] or (${text})`, at);
    return register ? { register } : { constant: wordOf(text, at) };
  }
  const location = (registers: Registers): string => {
    const address = register ? (registers[register] ?? 0) : wordOf(inner, at);
    if (typeof address === 'number') throw badLitmus(`${address} is not the address of a location`, at);
    return address;
  };
  return { register: DATUM, location };
}

/** What an instruction does to its operands, the destination first. The flags are kept as a sign. */
function effectOf(name: string, [to, from = {}]: Operand[], at: Span): (registers: Registers) => void {
  return (registers) => {
    const [a, b] = [to, from].map(
      ({ register, constant }) => (register ? registers[register] : constant) ?? 0,
    );
    if (name === 'xchg' || name === 'xadd') registers[from.register!] = a;
    if (name === 'mov' || name === 'xchg') registers[to.register!] = b;
    else if (name === 'cmpxchg') {
      const expected = registers.ax ?? 0;
      registers.flags = a === expected ? 0 : expected < a ? -1 : 1;
      registers[a === expected ? to.register! : 'ax'] = a === expected ? b : a;
    } else if (typeof a === 'number' && typeof b === 'number') {
      const result = ARITHMETIC.get(name)!(a, b);
      registers.flags = Math.sign(result) | 0;
      if (name !== 'cmp' && name !== 'test') registers[to.register!] = result | 0;
    } else if (name === 'cmp') registers.flags = Number(a !== b);
    else throw badLitmus('arithmetic on an address is not supported', at);
  };
}

export function stepsOf(at: Span, text = textOf(at)): Step[] {
  const [, lock, written, rest] = /^(lock[\s;]+)?([\w.]*)\s*([^]*)$/i.exec(text)!;
  const mnemonic = written.toLowerCase();
  const name = WITH_OPERANDS.find((each) => [each, `${each}l`, `${each}q`].includes(mnemonic)) ?? mnemonic;
  const texts = rest === '' ? [] : rest.replace(/\s/g, '').split(',');
  const requireOperands = (count: number): void => {
    if (texts.length !== count)
      throw badLitmus(`${written} takes ${['no operand', 'one operand', 'two operands'][count]}`, at);
  };

  const jump = Object.entries(JUMPS).find(([names]) => names.split(' ').includes(name))?.[1];
  if (jump)
    return (
      requireOperands(1),
      [{ kind: 'jump', at, label: texts[0].toLowerCase(), when: ({ flags = 0 }) => jump(flags as number) }]
    );
  if (/^retq?$/.test(name)) return (requireOperands(0), [{ kind: 'jump', at, when: () => true }]);
  if (name === 'mfence' || IDLE.includes(name))
    return (requireOperands(0), name === 'mfence' ? [{ kind: 'fence', at }] : []);
  if (!WITH_OPERANDS.includes(name))
    throw new ScriptError(
      'unsupported-instruction',
      `the instruction ${written || text} is not supported`,
      at,
    );

  requireOperands(name === 'inc' || name === 'dec' ? 1 : 2);
  const operands = texts.map((each) => operandOf(each, at));
  if (/[%(]|^\$/.test(rest)) operands.reverse();
  const [to, from] = operands;
  const compares = name === 'cmp' || name === 'test';
  if (to.location && from?.location) throw badLitmus('only one operand can be in memory', at);
  if ((!to.register && !compares) || (name.startsWith('x') && name !== 'xor' && !from.register))
    throw badLitmus(`${written} cannot write to a constant`, at);

  const run = effectOf(name, operands, at);
  const location = to.location ?? from?.location;
  if (location && (name === 'xchg' || (lock && to.location && name !== 'mov' && !compares)))
    return [{ kind: 'update', at, location, run }];
  if (lock) throw badLitmus('only an instruction that reads and writes memory can be locked', at);
  const steps: Step[] = [{ kind: 'local', at, run }];
  if (location && !(name === 'mov' && to.location)) steps.unshift({ kind: 'read', at, location });
  if (to.location && !compares) steps.push({ kind: 'write', at, location: to.location });
  return steps;
}
