/** What the machine lets this process have. */
import { availableParallelism, freemem, totalmem } from 'node:os';
import { cgroupCores, cgroupMemory, kernelFile } from './cgroups.js';

export const MB = 2 ** 20;

let groupMemory: number | undefined;
let groupCores: number | undefined;

export function defaultMemory(limit = (groupMemory ??= cgroupMemory())): number {
  const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity, limit);
  return Math.floor(0.85 * Math.min(machine, Math.max(freemem() + process.memoryUsage.rss(), machine / 4)));
}

export function defaultWorkers(quota = (groupCores ??= cgroupCores())): number {
  return Math.min(availableParallelism(), Math.ceil(quota));
}

/** The limits of `ulimit -v` and `ulimit -d`, each with the figure that the kernel holds against it. */
const MAPPINGS = [
  { limit: /^Max address space +(\d+)/m, use: /^VmSize:\s+(\d+) kB/m },
  { limit: /^Max data size +(\d+)/m, use: /^VmData:\s+(\d+) kB/m },
];

let limits: string | undefined;

/** How many more bytes the process may map. V8 aborts the process if it is refused any, so ask before it does. */
export function addressSpaceLeft(): number {
  limits ??= kernelFile('/proc/self/limits');
  let left = Infinity;
  for (const { limit, use } of MAPPINGS) {
    const most = limit.exec(limits);
    const used = most && use.exec(kernelFile('/proc/self/status'));
    if (used) left = Math.min(left, Number(most[1]) - 1024 * Number(used[1]));
  }
  return left;
}
