/** A litmus test: a few short threads, and a condition on the registers and memory that they leave. */
import type { Span } from '../../../csp/syntax/source.js';

/** A number, or the address of the location with this name. */
export type Word = number | string;

/** Any that is not mentioned holds 0. */
export type Registers = Record<string, Word>;

/** The register through which all memory is read and written. */
export const DATUM = 'datum';

/** Instructions are cut into steps that touch memory at most once. */
export type Step = { readonly at: Span } & (
  | { readonly kind: 'local'; readonly run: (registers: Registers) => void }
  | { readonly kind: 'jump'; readonly label?: string; readonly when: (registers: Registers) => boolean }
  | { readonly kind: 'fence' }
  | { readonly kind: 'read' | 'write'; readonly location: (registers: Registers) => string }
  /** Reads, runs and writes at once. */
  | {
      readonly kind: 'update';
      readonly location: (registers: Registers) => string;
      readonly run: (registers: Registers) => void;
    }
);

export interface Thread {
  readonly registers: Registers;
  readonly steps: Step[];
  readonly labels: Map<string, number>;
}

/** A register of a thread, or else a location. */
export interface Cell {
  readonly thread?: number;
  readonly name: string;
  readonly text: string;
}

export type Condition = (valueOf: (cell: Cell) => Word) => boolean;

export interface LitmusTest {
  readonly name: string;
  readonly threads: Thread[];
  /** The initial values that are given. */
  readonly memory: Map<string, Word>;
  /** The cells that make up an outcome. */
  readonly shown: Cell[];
  /** Outcomes that do not meet it are left out. */
  readonly filter: { readonly holds: Condition; readonly cells: Cell[] };
  readonly quantifier: 'exists' | '~exists' | 'forall';
  readonly condition: Condition;
  readonly conditionText: string;
}
