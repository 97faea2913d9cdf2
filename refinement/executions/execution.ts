/** An execution: what each processor did, with the value that each read returned. */
import { groupBy } from '../../csp/base/grouping.js';

export interface Dependence {
  /** The index of an earlier read of the same processor. */
  readonly on: number;
  readonly kind: 'data' | 'addr' | 'ctrl';
}

export interface Operation {
  /** Its place in the execution. Only the order within a processor has meaning. */
  readonly index: number;
  readonly kind: 'read' | 'write' | 'fence';
  /** An acquire read, or a release write. */
  readonly ordered?: boolean;
  readonly processor: string;
  readonly address: string;
  readonly value: string;
  readonly dependences?: readonly Dependence[];
  /** As the user wrote it. */
  readonly text: string;
}

export type Filter = (op: Operation) => boolean;

export const isRead: Filter = ({ kind }) => kind === 'read';
export const isWrite: Filter = ({ kind }) => kind === 'write';
export const isFence: Filter = ({ kind }) => kind === 'fence';
export const isAccess: Filter = ({ kind }) => kind !== 'fence';
export const isAny: Filter = () => true;

/** The write that a read takes its value from. Null is the initial value. */
export type Origin = Operation | null;

export class Execution {
  readonly threads: Map<string, Operation[]>;
  private readonly writes: Map<string, Operation[]>;

  constructor(
    readonly operations: readonly Operation[],
    readonly initial = '0',
  ) {
    this.threads = groupBy(operations, (op) => op.processor);
    this.writes = groupBy(operations.filter(isWrite), cellOf);
  }

  /** Where a read's value may have come from, likeliest first. */
  originsOf(read: Operation): Origin[] {
    const writes = this.writes.get(cellOf(read)) ?? [];
    const earlier = writes.filter(({ index }) => index < read.index).reverse();
    return [
      ...earlier,
      ...(read.value === this.initial ? [null] : []),
      ...writes.filter(({ index }) => index > read.index),
    ];
  }

  /**
   * Keeps some operations, less any read that loses a write which it may have read. If a model forbids what is
   * left, it then forbids the whole.
   */
  subset(kept: readonly Operation[]): Execution {
    const counts = groupBy(kept.filter(isWrite), cellOf);
    const isIntact = (op: Operation): boolean =>
      !isRead(op) || counts.get(cellOf(op))?.length === this.writes.get(cellOf(op))?.length;
    return new Execution(kept.filter(isIntact), this.initial);
  }
}

function cellOf({ address, value }: Operation): string {
  return `${address}\n${value}`;
}
