/** The entry point of the thread in which a script is evaluated and checked. */
import { parentPort, workerData } from 'node:worker_threads';
import { Budget } from '../search/budget.js';
import type { Resources } from '../search/search.js';
import { Checker } from './checker.js';
import type { Reply, Request } from './protocol.js';

const { cancelled } = workerData as { cancelled: Int32Array };
const checker = new Checker();
const reply = (message: Reply): void => parentPort!.postMessage(message);

parentPort!.on('message', ({ method, args, options }: Request) => {
  const budget = new Budget(
    options,
    () => Atomics.load(cancelled, 0) !== 0,
    (progress) => reply({ progress }),
  );
  const resources: Resources = { budget };
  const answer = (checker[method] as (resources: Resources, ...args: unknown[]) => unknown)(
    resources,
    ...args,
  );
  reply({ answer, spent: budget.cutOff });
});
