/** Keeps track of the compression that is being built. */
import type { UnfinishedCompression } from './growth.js';
import { Halt } from './halt.js';

let underWay: UnfinishedCompression | undefined;

export function compressionUnderWay(): UnfinishedCompression | undefined {
  return underWay;
}

/** Makes progress reports, and the notes on a budget that runs out, tell of a compression while it is built. */
export function reporting<T>(compression: UnfinishedCompression, work: () => T): T {
  const outer = underWay;
  underWay = compression;
  try {
    return work();
  } catch (error) {
    if (error instanceof Halt) error.compression ??= compression;
    throw error;
  } finally {
    underWay = outer;
  }
}
