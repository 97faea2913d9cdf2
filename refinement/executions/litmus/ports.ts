/** Finds the channels through which a litmus test uses a process. */
import { ScriptError } from '../../../csp/base/diagnostic.js';
import type { Data } from '../../../csp/values/dots.js';
import { fieldsOf, MemoryInterface, overlap } from '../memory-interface.js';

function hasAtomicShape(channel: Data): boolean {
  try {
    fieldsOf(channel, 'atomic');
    return true;
  } catch (error) {
    if (error instanceof ScriptError) return false;
    throw error;
  }
}

/**
 * The ports of a memory. `named` are the channels of reads and writes, then any of fences, then any of atomic operations. The last two
 * differ in shape, so either may be left out. The defaults are R, W and, if they fit, F and X.
 */
export function portsOf(
  named: readonly Data[] | undefined,
  declared: readonly Data[],
): { ports: MemoryInterface; fence?: Data } {
  const [R, W, F, X] = ['R', 'W', 'F', 'X'].map((name) => declared.find(({ head }) => head.name === name));
  const [read, write, third, fourth] = named ?? [R, W, F?.head.fields.length === 1 ? F : undefined];
  if (!read || !write)
    throw new ScriptError(
      'bad-memory-channel',
      'name the channels of reads and of writes, as in --channels load,store',
    );
  const [fence, given] = third && hasAtomicShape(third) ? [fourth, third] : [third, fourth];
  if (named && fence) fieldsOf(fence, 'fence');
  const plain = new MemoryInterface(read, write);
  /** Whether a channel can be that of atomic operations. One that only happens to have the name stays the memory's own. */
  const fits = (channel: Data): boolean =>
    ![read, write, fence].some((other) => other && overlap(channel, other)) &&
    hasAtomicShape(channel) &&
    plain.accessesOf(channel, 'atomic').length > 0;
  const atomic = given ?? (X && fits(X) ? X : undefined);
  return { ports: atomic ? new MemoryInterface(read, write, undefined, { atomic }) : plain, fence };
}
