/** The values of litmus tests: numbers of 32 or 64 bits, and addresses. */
import { ScriptError } from '../../../csp/base/diagnostic.js';
import type { Span } from '../../../csp/syntax/source.js';

/**
 * What a register or a location holds. A number is a signed 32-bit value, with zeros above it. A string of digits is a signed 64-bit value that is negative
 * or needs 32 bits or more. Any other string is the address of the location with that name.
 */
export type Word = number | string;

/** A number as it is written or computed, or an address. */
export type LitmusValue = bigint | string;

export type Width = 32 | 64;

export interface IntegerType {
  readonly bits: number;
  readonly isSigned: boolean;
}

export const badLitmus = (message: string, at: Span): ScriptError =>
  new ScriptError('bad-litmus', message, at);

export function valueIn(word: Word): LitmusValue {
  if (typeof word === 'number') return BigInt(word >>> 0);
  return /^[-\d]/.test(word) ? BigInt(word) : word;
}

/** The low bits of a value. An address fits in any width. */
export function wordOf(value: LitmusValue, width: Width): Word {
  if (typeof value === 'string') return value;
  const signed = BigInt.asIntN(width, value);
  return width === 32 || (signed >= 0n && signed < 1n << 31n) ? Number(signed) : String(signed);
}

/** Whether so many bits hold a value, with or without a sign. */
export function fits(value: LitmusValue, bits: number): boolean {
  return (
    typeof value === 'string' || BigInt.asIntN(bits, value) === value || BigInt.asUintN(bits, value) === value
  );
}

export function upperHalf(word: Word): bigint {
  const value = valueIn(word);
  return typeof value === 'string' ? 0n : value >> 32n;
}

/** What a location holds after a store. One of 32 bits leaves the upper half alone. */
export function overwritten(old: Word, word: Word, width: Width): Word {
  if (width === 64 || typeof old === 'number' || typeof word === 'string' || upperHalf(old) === 0n)
    return word;
  return wordOf((upperHalf(old) << 32n) | BigInt(word >>> 0), 64);
}

/** Reads a number or the name of a location. */
export function readValue(text: string, bits: number, at: Span): LitmusValue {
  const [, location] = /^[$&]?([a-z_]\w*)$/i.exec(text) ?? [];
  if (location) return location;
  const [, sign, digits] = /^\$?(-?)(\d+|0x[\da-f]+)$/i.exec(text) ?? [];
  if (!digits) throw badLitmus(`expected a number or a location, but found ${text || 'nothing'}`, at);
  const value = sign ? -BigInt(digits) : BigInt(digits);
  if (!fits(value, bits)) throw badLitmus(`${text} does not fit in ${bits} bits`, at);
  return value;
}

const C_TYPES: readonly [RegExp, number][] = [
  [/\b(char|u?int8_t)\b/, 8],
  [/\b(short|u?int16_t)\b/, 16],
  [/\b(long|u?int64_t|u?intptr_t|s?size_t)\b/, 64],
  [/\b(int|signed|unsigned|u?int32_t)\b/, 32],
];

/** The integer type with some name. Nothing for a pointer, or for a type that is not one of C's integers. */
export function typeNamed(written: string): IntegerType | undefined {
  const text = written.toLowerCase();
  const bits = C_TYPES.find(([pattern]) => pattern.test(text))?.[1];
  return bits && !text.includes('*') ? { bits, isSigned: !/\b(unsigned|uint|size_t)/.test(text) } : undefined;
}

/** A final value, as the type of its cell shows it. */
export interface Reading {
  readonly value: LitmusValue;
  readonly bits: number;
}

/** A word as a type shows it. With no type, a value is signed, and as wide as the instruction that wrote it. */
export function readingOf(word: Word, type: IntegerType | undefined): Reading {
  const { bits, isSigned } = type ?? { bits: typeof word === 'number' ? 32 : 64, isSigned: true };
  const value = valueIn(word);
  if (typeof value === 'string') return { value, bits };
  return { value: isSigned ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value), bits };
}

/** Whether two readings have the same bits, so that -1 and 0xffffffff are one in 32 bits. */
export function areEqual(a: Reading, b: Reading): boolean {
  if (typeof a.value === 'string' || typeof b.value === 'string' || a.value === b.value)
    return a.value === b.value;
  return BigInt.asUintN(a.bits, a.value) === BigInt.asUintN(b.bits, b.value);
}
