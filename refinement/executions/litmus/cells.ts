/** Reads the cells of a litmus test, and their initial values. */
import type { Span } from '../../../csp/syntax/source.js';
import type { Names } from './names.js';
import { registerNamed } from './operands.js';
import { keyOf, type Cell, type LitmusTest, type Thread } from './test.js';
import {
  badLitmus,
  fits,
  readValue,
  typeNamed,
  wordOf,
  type IntegerType,
  type LitmusValue,
  type Width,
} from './words.js';

export function cellOf(written: string, threads: number, at: Span, names: Names): Cell {
  const text = written
    .replace(/[\s%]/g, '')
    .replace(/^\[(.*)\]$/, '$1')
    .replace(/^P(?=\d+:)/i, '');
  const [, thread, name] = /^(?:(\d+):)?([a-z_]\w*)$/i.exec(text) ?? [];
  if (!name)
    throw badLitmus(`expected a location or a register such as 0:EAX, but found ${written || 'nothing'}`, at);
  if (thread === undefined) return { name: names.folded(name, at), text, at };
  if (Number(thread) >= threads) throw badLitmus(`there is no thread P${thread}`, at);
  const register = registerNamed(name);
  if (!register) throw badLitmus(`${name} is not a 32-bit or 64-bit register`, at);
  return { thread: Number(thread), name: register.name, text, at, isLowHalf: register.width === 32 };
}

export interface Initial {
  readonly cell: Cell;
  readonly type?: IntegerType;
  readonly value: LitmusValue;
}

/** Reads `x = 1` or `uint64_t 0:rax`, say. */
export function readInitial(text: string, at: Span, threads: number, names: Names): Initial {
  const [left, right = '0', ...more] = text.split('=');
  if (more.length > 0) throw badLitmus('initial values are separated by ;', at);
  if (/\[\s*\d+\s*\]/.test(left)) throw badLitmus('arrays are not supported', at);
  const declaration = left
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/ ?: ?|\[ | \]/g, (mark) => mark.trim())
    .replace(/(?<=\w)\[/, ' [');
  const start = Math.max(declaration.lastIndexOf(' '), declaration.lastIndexOf('*')) + 1;
  const type = typeNamed(declaration.slice(0, start));
  const cell = cellOf(declaration.slice(start), threads, at, names);
  const bits = Math.min(type?.bits ?? 64, cell.isLowHalf ? 32 : 64);
  const written = right.trim().replace(/^ATOMIC_INIT\s*\((.*)\)$/, '$1');
  return { cell, type, value: names.given(readValue(written.trim(), bits, at), at) };
}

/** The width of a cell. A location with no type is as wide as the code takes it to be. */
function widthOf({ cell, type, value }: Initial, threads: readonly Thread[], names: Names): Width {
  if (cell.thread !== undefined) return cell.isLowHalf ? 32 : 64;
  if (type) return type.bits === 64 ? 64 : 32;
  if (!fits(value, 32)) return 64;
  if (typeof value === 'string' || (value >= 0n && value < 1n << 31n)) return 32;
  const accesses = threads.flatMap(({ steps }) => steps.filter((step) => 'location' in step));
  const direct = accesses.filter(({ named }) => named === cell.name);
  if (direct.length > 0 || !names.pointedAt.has(cell.name))
    return direct.some(({ width }) => width === 64) ? 64 : 32;
  const widths = new Set(accesses.filter(({ named }) => !named).map(({ width }) => width));
  if (widths.size > 1 && value < 0n)
    throw badLitmus(`${cell.text} may have 32 bits or 64: give it a type, int or int64_t`, cell.at);
  return widths.has(64) ? 64 : 32;
}

/** Sets the registers of the threads, and gives the rest of the initial state. */
export function initialise(
  initials: readonly Initial[],
  threads: readonly Thread[],
  names: Names,
): Pick<LitmusTest, 'memory' | 'types'> {
  const memory: LitmusTest['memory'] = new Map();
  const types: LitmusTest['types'] = new Map();
  for (const { cell, type } of initials) if (type) types.set(keyOf(cell), type);
  for (const { cell, value } of initials) {
    const type = types.get(keyOf(cell));
    const isUnsigned = type && !type.isSigned && typeof value === 'bigint' && fits(value, type.bits);
    const word = wordOf(
      isUnsigned ? BigInt.asUintN(type.bits, value) : value,
      widthOf({ cell, type, value }, threads, names),
    );
    if (cell.thread === undefined) memory.set(cell.name, word);
    else threads[cell.thread].registers[cell.name] = word;
  }
  return { memory, types };
}
