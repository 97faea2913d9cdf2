/** The operands of x86 instructions. */
import type { Span } from '../../../csp/syntax/source.js';
import type { Names } from './names.js';
import { DATUM, type AccessStep, type Registers } from './test.js';
import { badLitmus, readValue, valueIn, type LitmusValue, type Width } from './words.js';

export interface Operand {
  /** The register that holds the operand. A memory operand passes through DATUM. */
  readonly register?: string;
  readonly constant?: LitmusValue;
  readonly memory?: Omit<AccessStep, 'width'>;
  /** The operand's width, if the way that it is written gives one. */
  readonly width?: Width;
}

/** The register that a text names. A 32-bit one has the same name as the 64-bit one that it is part of. */
export function registerNamed(text: string): { name: string; width: Width } | undefined {
  const [, prefix, old, numbered, suffix] =
    /^%?(?:([er])([a-d]x|[sd]i|[sb]p)|(r(?:[89]|1[0-5]))(d?))$/.exec(text.toLowerCase()) ?? [];
  const name = old ?? numbered;
  return name ? { name, width: prefix === 'e' || suffix ? 32 : 64 } : undefined;
}

const NARROW_REGISTER = /^([a-d][xlh]|([sd]i|[sb]p)l?|r\d+[bw])$/i;

/** Reads an operand from a text with no white space. */
export function operandOf(text: string, at: Span, thread: number, names: Names): Operand {
  const [, size, bracketed, relative, parenthesised] =
    /^(?:([dq])wordptr)?(?:\[(.*)\]|(\w+)\(%rip\)|\((.*)\))$/i.exec(text) ?? [];
  const inner: string | undefined = bracketed ?? relative ?? parenthesised;
  const register = registerNamed(inner ?? text);
  if (register) names.use(register.name, thread);
  else if (!/^[$\w-]+$/.test(inner ?? text) || NARROW_REGISTER.test(text))
    throw badLitmus(
      `the operand ${text} is not supported: only 32 or 64 bits of a register or a named location are`,
      at,
    );
  if (inner === undefined) {
    if (register) return { register: register.name, width: register.width };
    if (/^[a-z_]/i.test(text))
      throw badLitmus(`${text} is not a register; for the location, write [${text}] or (${text})`, at);
    return { constant: names.given(readValue(text, 64, at), at) };
  }

  const requireAddress = (value: LitmusValue): string => {
    if (typeof value !== 'string') throw badLitmus(`${value} is not the address of a location`, at);
    return value;
  };
  const width = size ? (size.toLowerCase() === 'q' ? 64 : 32) : undefined;
  if (register) {
    const location = (registers: Registers): string => requireAddress(valueIn(registers[register.name] ?? 0));
    return { register: DATUM, memory: { location }, width };
  }
  const named = names.folded(requireAddress(readValue(inner, 64, at)), at);
  names.use(named);
  return { register: DATUM, memory: { location: () => named, named }, width };
}
