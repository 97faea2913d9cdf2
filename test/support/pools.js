import { startThread, threadPool } from '../../dist/refinement/explicit/sharing/threads.js';

const pools = new Map([[1, undefined]]);

/** Threads that share even the smallest search. They do not keep a test running. */
export function poolOf(size) {
  if (!pools.has(size)) pools.set(size, { ...threadPool(size, startThread), threshold: 4 });
  return pools.get(size);
}
