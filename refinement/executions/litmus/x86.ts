/** The x86 instructions of litmus tests, on words of 32 or 64 bits. */
import { ScriptError } from '../../../csp/base/diagnostic.js';
import type { Span } from '../../../csp/syntax/source.js';
import { ARITHMETIC, effectOf, jumpNamed } from './arithmetic.js';
import type { Names } from './names.js';
import { operandOf, type Operand } from './operands.js';
import { ADDRESS, type Registers, type ThreadStep } from './test.js';
import { badLitmus, fits, type Width } from './words.js';

/** The instructions that do nothing. TSO orders loads with loads and stores with stores, so the lesser fences are among them. */
const IDLE = ['nop', 'pause', 'lfence', 'sfence'];
const WITH_OPERANDS = ['mov', 'xchg', 'cmpxchg', ...ARITHMETIC.keys()];
const WITHOUT_OPERANDS = ['mfence', 'ret', 'retq', ...IDLE];

export interface Instruction {
  readonly at: Span;
  readonly isLocked: boolean;
  readonly name: string;
  /** The width that the end of the mnemonic gives. */
  readonly suffix?: Width;
  /** The operands in the order in which they are written, and without white space. */
  readonly operands: readonly string[];
}

/** What holds for all the instructions of a test. */
export interface Dialect {
  readonly isDestinationLast: boolean;
  /** The width of an instruction that gives none. */
  readonly width: Width;
}

export function readInstruction(at: Span, text: string): Instruction {
  const [, lock, written, rest] = /^(lock[\s;]+)?([\w.]*)\s*([^]*)$/i.exec(text)!;
  const mnemonic = written.toLowerCase();
  const name = WITH_OPERANDS.find((each) => [each, `${each}l`, `${each}q`].includes(mnemonic)) ?? mnemonic;
  const operands = rest === '' ? [] : rest.replace(/\s/g, '').split(',');
  const isJump = jumpNamed(name, at) !== undefined;
  if (!isJump && !WITH_OPERANDS.includes(name) && !WITHOUT_OPERANDS.includes(name))
    throw new ScriptError(
      'unsupported-instruction',
      `the instruction ${written || text} is not supported`,
      at,
    );
  const count = WITHOUT_OPERANDS.includes(name) ? 0 : isJump || name === 'inc' || name === 'dec' ? 1 : 2;
  if (operands.length !== count)
    throw badLitmus(`${written} takes ${['no operand', 'one operand', 'two operands'][count]}`, at);
  const suffix = name === mnemonic ? undefined : mnemonic.endsWith('q') ? 64 : 32;
  return { at, isLocked: lock !== undefined, name, suffix, operands };
}

function widthOf({ suffix, at }: Instruction, operands: readonly Operand[], usual: Width): Width {
  const sized = operands.find(({ memory }) => memory)?.width;
  if (suffix && sized && suffix !== sized)
    throw badLitmus(`this instruction has ${suffix} bits, but an operand of ${sized}`, at);
  const widths = operands.map(({ width }) => width);
  const width = suffix ?? sized ?? (widths.includes(64) ? 64 : widths.includes(32) ? 32 : usual);
  for (const { constant = 0n } of operands)
    if (!fits(constant, width))
      throw badLitmus(`${constant} does not fit in the ${width} bits of this instruction`, at);
  return width;
}

export function stepsOf(
  instruction: Instruction,
  dialect: Dialect,
  thread: number,
  names: Names,
): ThreadStep[] {
  const { at, name, isLocked } = instruction;
  const when = jumpNamed(name, at);
  if (when) return [{ kind: 'jump', at, label: names.folded(instruction.operands[0], at, thread), when }];
  if (name.startsWith('ret')) return [{ kind: 'jump', at, when: () => true }];
  if (WITHOUT_OPERANDS.includes(name)) return name === 'mfence' ? [{ kind: 'fence', at }] : [];

  const operands = instruction.operands.map((each) => operandOf(each, at, thread, names));
  if (dialect.isDestinationLast) operands.reverse();
  if (name === 'cmpxchg') names.use('ax', thread);
  // These have memory only as their destination, and herd writes cmpxchg's first in either syntax.
  if (['xchg', 'cmpxchg', 'xadd'].includes(name) && operands[1].memory) operands.reverse();
  const [to, from] = operands;
  const compares = name === 'cmp' || name === 'test';
  const exchanges = name === 'xchg' || name === 'xadd';
  if (to.memory && from?.memory) throw badLitmus('only one operand can be in memory', at);
  if ((!to.register && !compares) || (exchanges && !from.register))
    throw badLitmus(`${name} cannot write to a constant`, at);

  const width = widthOf(instruction, operands, dialect.width);
  const run = effectOf(name, operands, width, at);
  const memory = to.memory ?? from?.memory;
  const writes = to.memory !== undefined && !compares;
  if (isLocked && (!writes || name === 'mov'))
    throw badLitmus('only an instruction that reads and writes memory can be locked', at);
  const local: ThreadStep = { kind: 'local', at, run };
  if (!memory) return [local];
  const access = { at, width, ...memory };
  const read: ThreadStep = { kind: 'read', ...access };
  const write: ThreadStep = { kind: 'write', ...access };
  if (isLocked || name === 'xchg') return [{ kind: 'update', ...access, run }];
  if (!writes) return [read, local];
  if (name === 'mov') return [local, write];
  if (name !== 'xadd' && name !== 'cmpxchg') return [read, local, write];
  const keepAddress = (registers: Registers): void => void (registers[ADDRESS] = memory.location(registers));
  return [
    read,
    { kind: 'local', at, run: keepAddress },
    local,
    { kind: 'write', ...access, location: (registers) => registers[ADDRESS] as string },
  ];
}
