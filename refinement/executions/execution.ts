/** An execution: what each processor did, with the value that each read returned. */
import { groupBy } from '../../csp/base/grouping.js';
import type { Span } from '../../csp/syntax/source.js';

export interface Dependence {
  /** The index of an earlier read of the same processor. */
  readonly on: number;
  readonly kind: 'data' | 'addr' | 'ctrl';
}

export interface MemoryOperation {
  /** The operation's place in the execution. Only the order within a processor has meaning. */
  readonly index: number;
  /** An atomic operation is both a read and a write, with no write to its address between the halves. */
  readonly kind: 'read' | 'write' | 'atomic' | 'fence';
  /** Whether the operation is an acquire read or a release write. */
  readonly ordered?: boolean;
  readonly processor: string;
  readonly address: string;
  readonly value: string;
  /** What an atomic operation reads. Its `value` is what it writes. */
  readonly old?: string;
  readonly dependences?: readonly Dependence[];
  /** The operation as the user wrote it. */
  readonly text: string;
  /** Where the operation stands, if it comes from a file. */
  readonly at?: Span;
}

export type Filter = (op: MemoryOperation) => boolean;

export const isRead: Filter = ({ kind }) => kind === 'read' || kind === 'atomic';
export const isWrite: Filter = ({ kind }) => kind === 'write' || kind === 'atomic';
export const isAtomic: Filter = ({ kind }) => kind === 'atomic';
export const isFence: Filter = ({ kind }) => kind === 'fence';
export const isAccess: Filter = ({ kind }) => kind !== 'fence';
export const isAny: Filter = () => true;

export function valueRead({ old, value }: MemoryOperation): string {
  return old ?? value;
}

/** The write that a read takes its value from. Null is the initial value. */
export type Origin = MemoryOperation | null;

export class Execution {
  readonly threads: Map<string, MemoryOperation[]>;
  private readonly writes: Map<string, MemoryOperation[]>;

  constructor(
    readonly operations: readonly MemoryOperation[],
    readonly initial = '0',
  ) {
    this.threads = groupBy(operations, (op) => op.processor);
    this.writes = groupBy(operations.filter(isWrite), cellWritten);
  }

  /** Where a read's value may have come from, likeliest first. An atomic operation never reads from itself. */
  originsOf(read: MemoryOperation): Origin[] {
    const writes = this.writes.get(cellRead(read)) ?? [];
    const earlier = writes.filter(({ index }) => index < read.index).reverse();
    return [
      ...earlier,
      ...(valueRead(read) === this.initial ? [null] : []),
      ...writes.filter(({ index }) => index > read.index),
    ];
  }

  /**
   * Keeps some operations, less any read that loses a write which it may have read. If a model forbids what is
   * left, it then forbids the whole.
   */
  subset(kept: readonly MemoryOperation[]): Execution {
    const left = new Set(kept);
    const readers = groupBy(kept.filter(isRead), cellRead);
    const lost = new Set(this.operations.filter((op) => isWrite(op) && !left.has(op)).map(cellWritten));
    // An atomic operation that goes takes its write with it, so the set grows as it is read.
    for (const cell of lost) {
      for (const read of readers.get(cell) ?? []) {
        left.delete(read);
        if (isWrite(read)) lost.add(cellWritten(read));
      }
    }
    return new Execution([...left], this.initial);
  }
}

function cellRead(op: MemoryOperation): string {
  return `${op.address}\n${valueRead(op)}`;
}

function cellWritten({ address, value }: MemoryOperation): string {
  return `${address}\n${value}`;
}
