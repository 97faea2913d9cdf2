/** A litmus test: a few short threads, and a condition on the registers and memory that they leave. */
import type { Diagnostic } from '../../../csp/base/diagnostic.js';
import type { Span } from '../../../csp/syntax/source.js';
import type { IntegerType, Reading, Width, Word } from './words.js';

/** The registers of a thread. Any that is not mentioned holds 0. */
export type Registers = Record<string, Word>;

/** The register through which all memory is read and written. */
export const DATUM = 'datum';

/** Where an instruction that changes the register of its address keeps that address until it writes. */
export const ADDRESS = 'address';

export interface AccessStep {
  readonly location: (registers: Registers) => string;
  /** The location, unless it is reached through a register. */
  readonly named?: string;
  readonly width: Width;
}

/** A step of a thread. Instructions are cut into steps that touch memory at most once. */
export type ThreadStep = { readonly at: Span } & (
  | { readonly kind: 'local'; readonly run: (registers: Registers) => void }
  | { readonly kind: 'jump'; readonly label?: string; readonly when: (registers: Registers) => boolean }
  | { readonly kind: 'fence' }
  | ({ readonly kind: 'read' | 'write' } & AccessStep)
  /** Reads, runs and writes at once. */
  | ({ readonly kind: 'update'; readonly run: (registers: Registers) => void } & AccessStep)
);

export interface Thread {
  readonly registers: Registers;
  readonly steps: ThreadStep[];
  readonly labels: Map<string, number>;
}

/** A register of a thread, or else a location. */
export interface Cell {
  readonly thread?: number;
  readonly name: string;
  readonly text: string;
  readonly at: Span;
  /** Whether the cell is a register under its 32-bit name. */
  readonly isLowHalf?: boolean;
}

export function keyOf({ thread, name }: Pick<Cell, 'thread' | 'name'>): string {
  return thread === undefined ? name : `${thread}:${name}`;
}

export type Condition = (read: (cell: Cell) => Reading) => boolean;

export interface LitmusTest {
  readonly name: string;
  readonly threads: Thread[];
  /** The initial values that are given. */
  readonly memory: Map<string, Word>;
  /** The types that are given, by `keyOf`. */
  readonly types: Map<string, IntegerType>;
  /** The cells that make up an outcome. */
  readonly shown: Cell[];
  /** The condition that an outcome must meet, or else be left out. */
  readonly filter: { readonly holds: Condition; readonly cells: Cell[] };
  readonly quantifier: 'exists' | '~exists' | 'forall';
  readonly condition: Condition;
  readonly conditionText: string;
  readonly warnings: Diagnostic[];
}
