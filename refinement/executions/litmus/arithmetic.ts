/** What x86 instructions do to registers and flags. */
import type { Span } from '../../../csp/syntax/source.js';
import type { Operand } from './operands.js';
import type { Registers } from './test.js';
import { badLitmus, valueIn, wordOf, type LitmusValue, type Width } from './words.js';

const ZERO = 1;
const SIGN = 2;
/** The sign flag differs from the overflow flag. */
const LESS = 4;
/** An address was compared with something else, so only the zero flag is known. */
const UNORDERED = 8;

/** Each jump looks at some flags, and is taken if any of them is set, or else if none is. */
const JUMPS: readonly [names: string, flags: number, ifSet: boolean][] = [
  ['jmp', 0, false],
  ['je jz', ZERO, true],
  ['jne jnz', ZERO, false],
  ['jl jlt', LESS, true],
  ['jge', LESS, false],
  ['jle', LESS | ZERO, true],
  ['jg jgt', LESS | ZERO, false],
  ['js', SIGN, true],
  ['jns', SIGN, false],
];

export function jumpNamed(name: string, at: Span): ((registers: Registers) => boolean) | undefined {
  const jump = JUMPS.find(([names]) => names.split(' ').includes(name));
  if (!jump) return undefined;
  const [, wanted, ifSet] = jump;
  return (registers) => {
    const flags = (registers.flags ?? 0) as number;
    if (flags & UNORDERED && wanted & ~ZERO)
      throw badLitmus(`${name} follows a comparison with an address, and addresses have no order`, at);
    return ((flags & wanted) !== 0) === ifSet;
  };
}

export const ARITHMETIC = new Map<string, (a: bigint, b: bigint) => bigint>([
  ['add', (a, b) => a + b],
  ['xadd', (a, b) => a + b],
  ['inc', (a) => a + 1n],
  ['sub', (a, b) => a - b],
  ['cmp', (a, b) => a - b],
  ['dec', (a) => a - 1n],
  ['and', (a, b) => a & b],
  ['test', (a, b) => a & b],
  ['or', (a, b) => a | b],
  ['xor', (a, b) => a ^ b],
]);

/** The result before it is cut to a width, or nothing if it depends on where a location lies. */
function resultOf(name: string, a: LitmusValue, b: LitmusValue): LitmusValue | undefined {
  if (typeof a === 'bigint' && typeof b === 'bigint') return ARITHMETIC.get(name)!(a, b);
  const withZero = a === 0n ? b : b === 0n ? a : undefined;
  switch (name) {
    case 'add':
    case 'xadd':
      return withZero;
    case 'sub':
    case 'cmp':
      return a === b ? 0n : b === 0n ? a : undefined;
    case 'and':
    case 'test':
      return a === b ? a : withZero && 0n;
    case 'or':
      return a === b ? a : withZero;
    case 'xor':
      return a === b ? 0n : withZero;
    default:
      return undefined;
  }
}

/** The flags that a result sets. An address is above zero. */
function flagsOf(result: LitmusValue | undefined, width: Width): number {
  if (typeof result !== 'bigint') return result === undefined ? UNORDERED : 0;
  const kept = BigInt.asIntN(width, result);
  return (kept === 0n ? ZERO : 0) | (kept < 0n ? SIGN : 0) | (result < 0n ? LESS : 0);
}

/** What an instruction does to its operands, the destination first. */
export function effectOf(
  name: string,
  [to, from = {}]: Operand[],
  width: Width,
  at: Span,
): (registers: Registers) => void {
  /** herd lets a 64-bit instruction name a 32-bit register, which is harmless while the upper half is zero. */
  const checked = (operand: Operand, value: LitmusValue): LitmusValue => {
    if (typeof value === 'string') return value;
    if (operand.width === 32 && BigInt.asUintN(width, value) >> 32n !== 0n)
      throw badLitmus(`this instruction has 64 bits, but an operand of 32, too few for ${value}`, at);
    return BigInt.asIntN(width, value);
  };
  const get = (registers: Registers, operand: Operand): LitmusValue =>
    checked(operand, operand.register ? valueIn(registers[operand.register] ?? 0) : (operand.constant ?? 0n));
  const set = (registers: Registers, operand: Operand, value: LitmusValue): void => {
    registers[operand.register!] = wordOf(checked(operand, value), width);
  };
  if (name === 'mov') return (registers) => set(registers, to, get(registers, from));

  return (registers) => {
    const a = get(registers, to);
    const b = get(registers, from);
    if (name === 'xchg') {
      set(registers, from, a);
      set(registers, to, b);
    } else if (name === 'cmpxchg') {
      const accumulator = { register: 'ax' };
      const expected = get(registers, accumulator);
      registers.flags = flagsOf(resultOf('cmp', expected, a), width);
      if (a === expected) set(registers, to, b);
      else set(registers, accumulator, a);
      // A comparison that fails still writes back to memory what it read.
      if (a !== expected && to.memory) set(registers, to, a);
    } else {
      const result = resultOf(name, a, b);
      registers.flags = flagsOf(result, width);
      if (name === 'cmp') return;
      if (result === undefined)
        throw badLitmus('arithmetic on an address is not supported, except with itself or with 0', at);
      if (name === 'xadd') set(registers, from, a);
      if (name !== 'test') set(registers, to, result);
    }
  };
}
