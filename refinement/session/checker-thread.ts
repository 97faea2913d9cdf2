/** The entry point of the thread in which a script is evaluated and checked. */
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { rankPool } from '../explicit/sharing/ranks.js';
import { threadPool } from '../explicit/sharing/threads.js';
import type { WorkerPool } from '../explicit/sharing/transport.js';
import { Budget } from '../budget/budget.js';
import { defaultWorkers } from '../budget/machine.js';
import { Ledger } from '../scheduler/ledger.js';
import type { Resources } from '../strategy/resources.js';
import { Checker } from './checker.js';
import type { Reply, Request } from './protocol.js';

const { cancelled, answers } = workerData as { cancelled: Int32Array; answers: MessagePort };
const checker = new Checker();
const reply = (message: Reply, transfer?: MessagePort[]): void => parentPort!.postMessage(message, transfer);
let ranks: WorkerPool | undefined;
const pools = new Map<number, WorkerPool>();

function poolOf(size: number): WorkerPool | undefined {
  // A pool that had no room to start may have it this time.
  if (pools.get(size)?.threshold === Infinity) pools.delete(size);
  if (size > 1 && !pools.has(size))
    pools.set(
      size,
      threadPool(size, (endpoint) => reply({ endpoint }, endpoint.ports)),
    );
  return pools.get(size);
}

parentPort!.on('message', ({ method, args, options, leadsRanks, spentMs }: Request) => {
  const { workers = defaultWorkers(), reductions = true, engine } = options;
  const isCancelled = (): boolean => Atomics.load(cancelled, 0) !== 0;
  const ledger = new Ledger(new Budget(options, isCancelled, spentMs), (progress, notes) =>
    reply({ progress, notes }),
  );
  const call = checker[method] as (resources: Resources, ...args: unknown[]) => unknown;
  const answer = call.call(
    checker,
    { ledger, reductions, engine, pool: leadsRanks ? (ranks ??= rankPool()) : poolOf(workers) },
    ...args,
  );
  answers.postMessage(answer);
  reply({ spent: ledger.cutOff, overflowed: ledger.overflowed, ranShort: ledger.ranShort });
});
